"""How `semgx compare` grows with the number of runs: `python -m benchmarks.compare`.

One real run is copied into a store many times, with its parameters, metrics, subjects and
`trials.csv`. Each copy has another `model.hidden` and other scores. Times are the best of three,
in a process that has paid for the imports, since these would flatter the ratio.
"""

import contextlib
import csv
import io
import tempfile
import time
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np

import semgx
from benchmarks.acquire import at_most
from benchmarks.tables import print_table
from semgx.cli.main import main as run_command
from semgx.core.files import csv_text, write_atomically
from semgx.reporting.mlflow_log import log_values
from semgx.reporting.record import RunRecord
from semgx.reporting.run_folder import TRIALS, RunFolder
from semgx.reporting.store import OUTPUTS, Store

FEW, MANY, MOST_RATIO, REPEATS = 100, 1000, 10, 3
TEMPLATE = ["subjects=[s1]", "acquire.trials=8", "trainer.epochs=5"]


def add_copy(store: Store, experiment_id: str, folder: RunFolder, number: int) -> None:
    record, generator = RunRecord.read(folder.record), np.random.default_rng(number)

    def logged(params: dict[str, str], metrics: dict[str, float], tags: dict[str, str]) -> str:
        run_id = store.client.create_run(experiment_id, tags=tags).info.run_id
        log_values(store, run_id, params, {k: varied(v) for k, v in metrics.items()}, {})
        store.client.set_terminated(run_id)
        return run_id

    def varied(value: float) -> float:
        return value * generator.uniform(0.8, 1.2)

    run_id = logged(record.params | {"model.hidden": str(number + 1)}, record.metrics, record.tags)
    for subject, metrics in record.subjects.items():
        tags = {"semgx.kind": "subject", "mlflow.parentRunId": run_id}
        logged({"subject": subject}, metrics, tags)
    header, *rows = csv.reader((folder.path / TRIALS).read_text(encoding="utf-8").splitlines())
    rows = [[*row[:2], *(cell and varied(float(cell)) for cell in row[2:])] for row in rows]
    artifacts = url2pathname(urlparse(store.client.get_run(run_id).info.artifact_uri).path)
    write_atomically(Path(artifacts, TRIALS), csv_text(header, rows))


def compare_s(count: int) -> float:
    with contextlib.redirect_stdout(io.StringIO()) as said, contextlib.redirect_stderr(said):
        start = time.perf_counter()
        status = run_command(["compare", "copies", "-o", "comparison"])
        seconds = time.perf_counter() - start
    tested = len(Path("comparison/differences.csv").read_text(encoding="utf-8").splitlines()) - 1
    if status or tested != count - 1:
        raise SystemExit(f"{tested} of {count} runs were tested.\n{said.getvalue()}")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        folder = RunFolder(semgx.run(TEMPLATE).folder)
        store = Store.open(None, Path.cwd() / OUTPUTS)
        experiment_id, seconds = store.experiment_id("copies"), {}
        for first, count in ((0, FEW), (FEW, MANY)):
            for number in range(first, count):
                add_copy(store, experiment_id, folder, number)
            seconds[count] = min(compare_s(count) for _ in range(REPEATS))
    ratio = seconds[MANY] / seconds[FEW]
    row = {f"{count} runs (s)": f"{each:.2f}" for count, each in seconds.items()}
    row |= {"Ratio": f"{ratio:.1f}", "Target": at_most(ratio, MOST_RATIO)}
    print_table([{"Command": "semgx compare"} | row])


if __name__ == "__main__":
    main()
