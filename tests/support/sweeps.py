"""A tiny study to sweep over, and ways to see what a sweep left behind."""

import csv
import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np

import semgx
from semgx.reporting.store import Store
from tests.support.shell import SEMGX
from tests.support.trial_files import noise, write_table

PASSWORD = "hunter2"
PATIENCE_S = 400
EXPERIMENT = """\
name: tiny
defaults:
  - override /protocol: train
  - override /data: files
  - override /preprocess: none
  - override /features: mav
  - override /model: scripted
data: {path: trials, target: angle}
"""


def write_trial(path, seed):
    """EMG whose amplitude follows the angle."""
    time_s = np.arange(2000) / 500
    effort = 1.2 + np.sin(2 * time_s + seed)
    columns = {
        "time_s": time_s,
        "biceps (mV)": effort * noise(seed, len(time_s)),
        "triceps (mV)": (2.4 - effort) * noise(seed + 100, len(time_s)),
        "angle (deg)": 40 * effort,
    }
    write_table(path, columns)


def make_study(folder, more="", trials=3):
    """Some trials, an `experiment.yaml`, and `model=scripted` in the user's own `conf/`."""
    for seed in range(trials):
        write_trial(folder / "trials" / "s1" / f"trial{seed}.csv", seed)
    (folder / "experiment.yaml").write_text(EXPERIMENT + more, encoding="utf-8")
    (folder / "conf" / "model").mkdir(parents=True)
    (folder / "conf" / "model" / "scripted.yaml").write_text(
        "name: scripted\n_target_: scripted_model.Scripted\n", encoding="utf-8"
    )
    shutil.copy(Path(__file__).with_name("scripted_model.py"), folder)
    return folder


@cache
def _empty_store():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Store.open(None, Path(folder))
        return Path(folder, "mlflow.db").read_bytes()


def add_store(folder):
    """An empty MLflow store, copied because each new one takes seconds."""
    (folder / "outputs").mkdir()
    (folder / "outputs" / "mlflow.db").write_bytes(_empty_store())
    return folder


def logged_runs(folder, uri=None):
    """Every run in the study's store, children included."""
    client = Store.open(uri, folder / "outputs").client
    return client.search_runs([each.experiment_id for each in client.search_experiments()])


def statuses(runs):
    """The name and status of each job's run."""
    own = (run.info for run in runs if run.data.tags["semgx.kind"] == "run")
    return sorted((info.run_name, info.status) for info in own)


def newest_ranking(folder):
    with max(folder.glob("outputs/sweeps/*/sweep.csv")).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def files_with_password(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return [str(path) for path in files if PASSWORD.encode() in path.read_bytes()]


def wait_until(condition, process=None):
    """Fail if `process` ends first."""
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)


@contextmanager
def running(command, **options):
    """A process with a group of its own, all of which is ended afterwards."""
    process = subprocess.Popen([str(word) for word in command], start_new_session=True, **options)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def running_semgx(folder, *words):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return running([*SEMGX, *words], cwd=folder, **pipes)


def run_after(barrier, folder, overrides):
    os.chdir(folder)
    barrier.wait()
    semgx.run(overrides)
