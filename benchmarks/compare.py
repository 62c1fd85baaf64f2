"""How `semgx compare` grows with the number of runs: `python -m benchmarks.compare`.

One real run is copied into a store many times, with its parameters, metrics, subjects and
`trials.csv`. Each copy has another `model.hidden` and other scores. Times are the best of two,
in a process that has paid for the imports, since these would flatter the ratio.
"""

import contextlib
import csv
import io
import sqlite3
import tempfile
import time
import uuid
from itertools import product
from pathlib import Path

import numpy as np

import semgx
from benchmarks.acquire import at_most
from benchmarks.tables import print_table
from semgx.cli.main import main as run_command
from semgx.core.files import csv_text, write_atomically
from semgx.protocols.runner import RunResult
from semgx.reporting.run_folder import TRIALS

FEW, MANY, MOST_RATIO, REPEATS = 100, 1000, 10, 2
TEMPLATE = ["subjects=[s1]", "acquire.trials=8", "trainer.epochs=5"]


def add_copy(database: sqlite3.Connection, original: RunResult, number: int) -> None:
    """Copy the rows of the run and its children. Through MLflow's client this takes minutes."""
    generator, artifacts = np.random.default_rng(number), Path(f"copies/{number}").absolute()
    children = database.execute("SELECT run_uuid FROM tags WHERE value = ?", [original.run_id])
    ids = {old: uuid.uuid4().hex for (old,) in [(original.run_id,), *children]}

    def varied(value: float) -> float:
        return value * generator.uniform(0.8, 1.2)

    for table, old in product(("runs", "params", "tags", "latest_metrics"), ids):
        for found in database.execute(
            f"SELECT * FROM {table} WHERE run_uuid = ?", [old]
        ).fetchall():
            row = {column: ids.get(value, value) for column, value in dict(found).items()}
            if table == "runs":
                row["artifact_uri"] = artifacts.as_uri()
            elif table == "latest_metrics":
                row["value"] = varied(row["value"])
            elif row["key"] == "model.hidden":
                row["value"] = str(number + 1)
            marks = ", ".join("?" * len(row))
            database.execute(f"INSERT INTO {table} VALUES ({marks})", list(row.values()))
    header, *rows = csv.reader((original.folder / TRIALS).read_text("utf-8").splitlines())
    rows = [[*row[:2], *(cell and varied(float(cell)) for cell in row[2:])] for row in rows]
    write_atomically(artifacts / TRIALS, csv_text(header, rows))


def compare_s(count: int) -> float:
    with contextlib.redirect_stdout(io.StringIO()) as said, contextlib.redirect_stderr(said):
        start = time.perf_counter()
        status = run_command(["compare", "-o", "comparison"])
        seconds = time.perf_counter() - start
    tested = len(Path("comparison/differences.csv").read_text(encoding="utf-8").splitlines()) - 1
    if status or tested != count - 1:
        raise SystemExit(f"{tested} of {count} runs were tested.\n{said.getvalue()}")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        original, seconds = semgx.run(TEMPLATE), {}
        for first, count in ((1, FEW), (FEW, MANY)):
            with contextlib.closing(sqlite3.connect("outputs/mlflow.db")) as database, database:
                database.row_factory = sqlite3.Row
                for number in range(first, count):
                    add_copy(database, original, number)
            seconds[count] = min(compare_s(count) for _ in range(REPEATS))
    ratio = seconds[MANY] / seconds[FEW]
    row = {f"{count} runs (s)": f"{each:.2f}" for count, each in seconds.items()}
    row |= {"Ratio": f"{ratio:.1f}", "Target": at_most(ratio, MOST_RATIO)}
    print_table([{"Command": "semgx compare"} | row])


if __name__ == "__main__":
    main()
