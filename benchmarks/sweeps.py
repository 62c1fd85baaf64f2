"""Sweeps: `python -m benchmarks.sweeps [overhead] [workers] [memory]`.

Run `semgx data fetch elbow` first, or set SEMGX_DATA.

Times are wall-clock, so the machine must be quiet. Overhead is all of a sweep but its training and
tracking: config, reading, scoring, saving, the report and MLflow. An earlier sweep in the same
process has paid for the imports. The workers' times are whole commands on a new store.
"""

import argparse
import contextlib
import io
import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any
from unittest import mock

from benchmarks.acquire import at_most
from benchmarks.peer import run_module
from benchmarks.tables import print_table, verdict

ELBOW = ["experiment=elbow_4_3_1", "data=elbow"]
CASES = {
    "data=elbow": ELBOW,
    "The default experiment, one simulated subject": ["subjects=[s1]", "trainer.epochs=200"],
}
OVERHEAD_JOBS, MEMORY_JOBS, SETTLED_JOB = 6, 100, 20
MOST_OVERHEAD, LEAST_SPEED_UP, MOST_GROWTH = 0.25, 1.6, 1.05
LEAST_SWEEP_S, PILOT_JOBS = 70, 4


def command_s(*words: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run([sys.executable, *words], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


def sweep_here(*words: str) -> None:
    from semgx.cli.main import main

    with contextlib.redirect_stdout(io.StringIO()) as said, contextlib.redirect_stderr(said):
        status = main(["run", "-m", *words])
    if status:
        sys.exit(said.getvalue())


def measure_overhead(*words: str) -> dict[str, float]:
    """Seconds for each job."""
    from semgx.protocols.stages import Stages

    work_s = 0.0

    def timed(stage: Callable[..., None]) -> Callable[..., None]:
        def run(*arguments: Any) -> None:
            nonlocal work_s
            start = time.perf_counter()
            stage(*arguments)
            work_s += time.perf_counter() - start

        return run

    sweep_here(*words)
    with mock.patch.multiple(Stages, train=timed(Stages.train), track=timed(Stages.track)):
        start = time.perf_counter()
        sweep_here(*words, f"model.hidden=range(2,{2 + OVERHEAD_JOBS})")
        overhead_s = time.perf_counter() - start - work_s
    return {"work": work_s / OVERHEAD_JOBS, "overhead": overhead_s / OVERHEAD_JOBS}


def measure_memory() -> list[float]:
    """The peak resident memory in MB after each job. The windows differ, to fill the caches."""
    from semgx.studies.sweep import jobs

    peaks, run_job = [], jobs.run_job
    per_mb = 1e6 if sys.platform == "darwin" else 1e6 / 1024

    def run_and_look(job: Any) -> Any:
        result = run_job(job)
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_mb)
        return result

    swept = [f"seed=range({MEMORY_JOBS // 10})", "window.length_ms=range(100,300,20)"]
    with mock.patch.object(jobs, "run_job", run_and_look):
        sweep_here(*ELBOW, "protocol=train", "trainer.epochs=1", *swept)
    return peaks


def in_new_process(function: Callable[..., Any], *words: str) -> Any:
    return run_module(sys.executable, "benchmarks.sweeps", "--child", function.__name__, *words)


def overhead() -> list[dict[str, str]]:
    floor_s = min(command_s("-c", "import torch, mlflow") for _ in range(3))
    found = {case: in_new_process(measure_overhead, *words) for case, words in CASES.items()}
    return [
        {
            "Sweep": case,
            "Training and tracking (s/job)": f"{seconds['work']:.2f}",
            "Overhead (s/job)": f"{seconds['overhead']:.2f}",
            "import torch, mlflow (s)": f"{floor_s:.2f}",
            "Ratio": f"{seconds['overhead'] / floor_s:.2f}",
            "Target": at_most(seconds["overhead"] / floor_s, MOST_OVERHEAD),
        }
        for case, seconds in found.items()
    ]


def measure_job_s() -> float:
    sweep_here(*ELBOW)
    start = time.perf_counter()
    sweep_here(*ELBOW, f"seed=range({PILOT_JOBS})")
    return (time.perf_counter() - start) / PILOT_JOBS


def workers() -> list[dict[str, str]]:
    jobs = 2 * math.ceil(LEAST_SWEEP_S / in_new_process(measure_job_s) / 2)
    sweep = ["-m", "semgx", "run", "-m", *ELBOW, f"seed=range({jobs})"]
    one_s = command_s(*sweep)
    two_s = command_s(*sweep, "hydra/launcher=joblib", "hydra.launcher.n_jobs=2")
    return [
        {
            "Sweep": f"{jobs} jobs on data=elbow",
            "In turn (s)": f"{one_s:.1f}",
            "Two workers (s)": f"{two_s:.1f}",
            "Speed-up": f"{one_s / two_s:.2f}",
            "Target": verdict(one_s / two_s, LEAST_SPEED_UP),
        }
    ]


def memory() -> list[dict[str, str]]:
    peaks = in_new_process(measure_memory)
    settled, last = peaks[SETTLED_JOB - 1], peaks[-1]
    return [
        {
            "Sweep": f"{len(peaks)} jobs on data=elbow",
            f"Peak memory after {SETTLED_JOB} (MB)": f"{settled:.0f}",
            "After all (MB)": f"{last:.0f}",
            "Growth": f"{last / settled:.3f}",
            "Target": at_most(last / settled, MOST_GROWTH),
        }
    ]


if __name__ == "__main__":
    parts = {part.__name__: part for part in (overhead, workers, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--child", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    if arguments.child:
        with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
            print(json.dumps(globals()[arguments.child[0]](*arguments.child[1:])))
    else:
        for name in arguments.parts or parts:
            print_table(parts[name]())
