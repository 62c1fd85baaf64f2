"""Running code against LibEMG, which needs NumPy 1 and so has an environment of its own.

Both sides import this module, so it uses only the standard library.
"""

import json
import os
import subprocess
import sys
import time
import tracemalloc
import venv
from collections.abc import Callable
from pathlib import Path
from typing import Any

LIBEMG = "libemg==2.0.3"
ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv-libemg"
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
)


def libemg_python() -> Path:
    """The interpreter that has LibEMG. The first call installs it, which takes a few minutes."""
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    finished = ENVIRONMENT / "installed.txt"
    if not finished.exists() or finished.read_text(encoding="utf-8") != LIBEMG:
        print(f"Installing {LIBEMG} into {ENVIRONMENT}", file=sys.stderr, flush=True)
        venv.create(ENVIRONMENT, clear=True, with_pip=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", LIBEMG], check=True, stdout=sys.stderr
        )
        finished.write_text(LIBEMG, encoding="utf-8")
    return python


def run_module(python: Path | str, module: str, *arguments: object) -> Any:
    """Run `python -m module arguments…` on one thread, and return the JSON on its last line."""
    done = subprocess.run(
        [python, "-m", module, *map(str, arguments)],
        cwd=ROOT,
        env={**os.environ, **ONE_THREAD, "MPLBACKEND": "Agg"},
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])


def run_with_libemg(module: str, *arguments: object) -> Any:
    """`run_module` in LibEMG's environment, where semgx cannot be imported."""
    return run_module(libemg_python(), module, *arguments)


def cpu_seconds(work: Callable[[], object], rounds: int = 3, calls: int = 1) -> float:
    """The CPU time of one call, from the quickest of `rounds` rounds of `calls` calls."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        for _ in range(calls):
            work()
        times.append((time.process_time() - start) / calls)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    """The most memory that Python and NumPy held at once for the call, its result included."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
