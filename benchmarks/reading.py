"""Loading a plain CSV: time against pyarrow's own, peak memory against the array, and scaling.

Run with `python -m benchmarks.reading [MINUTES]`. Each load is a process of its own.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.tables import print_table

RATE_HZ = 2000
CHANNELS = 16
MINUTES = 10.0
REPEATS = 5


def write_table(path: Path, minutes: float) -> int:
    """Write time and noise with six decimals, and return the size of their array in bytes."""
    rows = round(60 * minutes * RATE_HZ)
    noise = np.random.default_rng(0).normal(0, 0.1, (CHANNELS, rows)).round(6)
    columns = {f"emg{index} (mV)": values for index, values in enumerate(noise)}
    pyarrow.csv.write_csv(pa.table({"time_s": np.arange(rows) / RATE_HZ, **columns}), path)
    return 8 * rows * (CHANNELS + 1)


def peak_bytes() -> int | None:
    """The most memory that this process has held. Only Linux tells it apart from its parent's."""
    status = Path("/proc/self/status")
    if not status.exists():
        return None
    line = next(line for line in status.read_text("ascii").splitlines() if "VmHWM" in line)
    return 1024 * int(line.split()[1])


def load(reader: str, path: str, warm_up: str) -> None:
    """Print the cost of one load, after a small one has paid for the imports."""
    from semgx.recordings.reading import read

    function = read if reader == "semgx" else pyarrow.csv.read_csv
    function(warm_up)
    before, wall, cpu = peak_bytes(), time.perf_counter(), time.process_time()
    function(path)
    cost = {"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}
    print(json.dumps({**cost, "peak": before and (peak_bytes() or 0) - before}))


def measure(runs: dict[str, tuple[str, Path]], warm_up: Path) -> dict[str, dict[str, float]]:
    """The best of several loads, taken in turns so that a busy machine slows all alike."""
    costs: dict[str, list[dict[str, float]]] = {name: [] for name in runs}
    for _ in range(REPEATS):
        for name, (reader, path) in runs.items():
            command = [sys.executable, "-m", "benchmarks.reading", reader, path, warm_up]
            costs[name].append(json.loads(subprocess.check_output(command)))
    return {
        name: {
            "wall": min(cost["wall"] for cost in each),
            "cpu": min(cost["cpu"] for cost in each),
            "peak": max(cost["peak"] or np.nan for cost in each),
        }
        for name, each in costs.items()
    }


def main(minutes: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tiny, short, long = (Path(folder, f"{name}.csv") for name in ("tiny", "short", "long"))
        write_table(tiny, 0.001)
        write_table(short, minutes / 10)
        array_bytes = write_table(long, minutes)
        runs = {"arrow": ("pyarrow", long), "long": ("semgx", long), "short": ("semgx", short)}
        arrow, ours, tenth = measure(runs, tiny).values()
        print(
            f"{minutes:g} minutes of {CHANNELS} channels at {RATE_HZ} Hz, "
            f"{long.stat().st_size / 1e6:.0f} MB: semgx {ours['wall']:.2f} s, "
            f"pyarrow {arrow['wall']:.2f} s.\n"
        )
    ratios = (
        ("Time to pyarrow's", ours["wall"] / arrow["wall"], 1.5),
        ("CPU time to pyarrow's", ours["cpu"] / arrow["cpu"], 1.5),
        ("Peak memory to the array", ours["peak"] / array_bytes, 3),
        ("Time to that of a tenth of the file", ours["wall"] / tenth["wall"], 10),
        ("CPU time to that of a tenth of the file", ours["cpu"] / tenth["cpu"], 10),
        ("Peak memory to that of a tenth of the file", ours["peak"] / tenth["peak"], 10),
    )
    print_table(
        {"Ratio": name, "Measured": f"{ratio:.2f}", "At most": f"{target}"}
        for name, ratio, target in ratios
    )


if __name__ == "__main__":
    if len(sys.argv) == 4:
        load(*sys.argv[1:])
    else:
        main(float(sys.argv[1]) if len(sys.argv) > 1 else MINUTES)
