"""A sweep and a search on real Slurm, with the MLflow server and Optuna on real PostgreSQL."""

import json
import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support.cluster import postgres_tools
from tests.support.namespace import in_private_network
from tests.support.needs import ROOT, need, need_tool
from tests.support.sweeps import PASSWORD

pytestmark = [pytest.mark.system, pytest.mark.timeout(1200)]


def a_day_on_the_cluster():
    for tool in ("munged", "slurmctld", "slurmd", "sbatch"):
        need_tool(tool)
    need(postgres_tools(), "PostgreSQL is not installed")
    need(find_spec("submitit") and find_spec("psycopg2"), "semgx[cluster] is not installed")
    need(os.geteuid() == 0, "Slurm's daemons need root")
    with tempfile.TemporaryDirectory() as folder:  # pytest's own is closed to PostgreSQL's user
        Path(folder).chmod(0o755)
        session = [sys.executable, "-m", "tests.studies.cluster_session", folder]
        done = subprocess.run(
            in_private_network(session, ["127.0.0.2"]),
            cwd=ROOT,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        logs = [log.read_text(encoding="utf-8")[-2000:] for log in Path(folder).glob("*.log")]
    assert done.returncode == 0, "\n".join([done.stderr, *logs])
    return json.loads(done.stdout.splitlines()[-1])


def test_sweep_and_search_run_on_slurm_and_postgresql():
    day = a_day_on_the_cluster()
    sweep, search, interrupted = day["sweep"], day["search"], day["interrupted"]

    assert (sweep["status"], sweep["slurm_jobs"]) == (1, 2), sweep["said"]
    for words in ("Ranked by RMSE", "Note: A word from the model.", "RuntimeError: a bug"):
        assert words in sweep["said"]
    assert ["run", "model.act=note", "FINISHED"] in day["runs"]
    assert ["run", "model.act=raise", "FAILED"] in day["runs"]

    assert (search["status"], search["slurm_jobs"]) == (0, 2), search["said"]
    assert "[4/4] model.ridge=" in search["said"]
    assert search["processes"] == 3  # two workers, and the command, which trains the winner
    assert search["states"] == ["COMPLETE"] * 4
    assert [status for kind, _, status in day["runs"] if kind == "trial"] == ["FINISHED"] * 4

    assert ["search", "search wide", "FINISHED"] in day["runs"]

    assert interrupted["status"] == 130, interrupted["said"]
    assert [run[1:] for run in day["runs"] if "seed=" in run[1]] == [["seed=1", "KILLED"]]

    assert "RUNNING" not in [status for _, _, status in day["runs"]]
    assert day["reports"] >= 1
    assert day["sqlite_files"] == day["leaks"] == interrupted["leaks"] == []
    assert PASSWORD not in sweep["said"] + search["said"] + interrupted["said"]
