"""`hydra/launcher=joblib`, with real worker processes."""

import os
import signal

from tests.support.needs import need
from tests.support.sweeps import (
    PASSWORD,
    add_store,
    logged_runs,
    make_study,
    newest_ranking,
    running_semgx,
    statuses,
    wait_until,
)

TWO_WORKERS = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]


def test_a_worker_that_dies_loses_only_its_own_job(tmp_path):
    need(os.name == "posix", "this needs process groups")
    study = add_store(make_study(tmp_path))
    words = [
        "model.act=die,note,work",
        f"data.conditions.source='http://ann:{PASSWORD}@127.0.0.1'",
    ]  # it must reach the workers
    with running_semgx(study, "run", "-m", *words, *TWO_WORKERS) as sweep:
        out, err = sweep.communicate()

    assert sweep.returncode == 1, err
    assert "Failed: model.act=die\n  Its process died." in err
    assert "Note: A word from the model." in err
    assert "Jobs: 1 failed, 2 finished" in out
    assert [row["status"] for row in newest_ranking(study)] == ["finished", "finished", "failed"]
    assert "RUNNING" not in {run.info.status for run in logged_runs(study)}


def test_ctrl_c_stops_the_workers_and_leaves_nothing_running(tmp_path):
    need(os.name == "posix", "this needs process groups")
    study = add_store(make_study(tmp_path))
    with running_semgx(study, "run", "-m", "model.act=wait", "seed=1,2,3", *TWO_WORKERS) as sweep:
        wait_until(lambda: len(list(study.glob("waiting-*"))) == 2, sweep)
        os.killpg(sweep.pid, signal.SIGINT)
        _, err = sweep.communicate()  # which also waits for the workers, as they hold the pipe

    assert sweep.returncode == 130
    assert "Traceback" not in err
    found = statuses(logged_runs(study))
    assert found[:2] == [("seed=1", "KILLED"), ("seed=2", "KILLED")]
    assert {status for _, status in found} == {"KILLED"}
