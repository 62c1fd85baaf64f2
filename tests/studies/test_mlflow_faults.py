"""Many jobs on a new store, a server that is not there or goes away, and passwords."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import pytest

from semgx.core.errors import SemgxError
from semgx.reporting.store import Store
from semgx.studies.launching import local_context
from semgx.studies.mailbox import WORK, Mailbox
from tests.support.mlflow_server import free_port, mlflow_server
from tests.support.needs import need
from tests.support.sweeps import (
    PASSWORD,
    files_with_password,
    logged_runs,
    make_study,
    run_after,
    statuses,
    wait_until,
)


@pytest.fixture
def study(cli, tmp_path):
    return make_study(tmp_path)


@pytest.fixture
def deaf_port():
    """A port of our own on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def test_eight_jobs_starting_at_once_on_a_new_store_lose_no_run(study):
    context = local_context()
    barrier = context.Barrier(8)
    jobs = [context.Process(target=run_after, args=(barrier, study, f"seed={n}")) for n in range(8)]
    for job in jobs:
        job.start()
    for job in jobs:
        job.join()

    assert [job.exitcode for job in jobs] == [0] * 8
    runs = logged_runs(study)
    assert statuses(runs) == [(f"seed={n}", "FINISHED") for n in range(8)]
    assert sum("rmse" in run.data.metrics for run in runs) == 16  # with each subject's child
    assert len(list(study.glob("outputs/tiny/*/metrics.json"))) == 8


@pytest.mark.parametrize(
    ("scheme", "words"), [("http", []), ("postgresql", ["-m", "seed=1,2"])], ids=["run", "sweep"]
)
def test_an_unreachable_store_is_said_before_training(cli, study, deaf_port, scheme, words):
    need(scheme == "http" or find_spec("psycopg2"), "semgx[cluster] is not installed")
    done = cli("run", *words, f"mlflow.uri={scheme}://ann:{PASSWORD}@127.0.0.1:{deaf_port}/db")

    assert done.status == 2
    assert f"ann:***@127.0.0.1:{deaf_port}/db cannot be reached" in done.err
    assert "Training" not in done.err
    assert PASSWORD not in done.out + done.err
    assert not (study / "outputs").exists()


def test_a_server_that_goes_away_leaves_a_whole_folder_to_log_later(cli, study, caplog):
    need(os.name == "posix", "this needs process groups")
    port, folder = free_port(), study / "outputs" / "run"
    (study / "server").mkdir()
    server = study / "server", f"sqlite:///{study}/server/mlflow.db", port
    uri = f"http://ann:{PASSWORD}@127.0.0.1:{port}"
    with ThreadPoolExecutor(1) as pool:
        try:
            with mlflow_server(*server):
                words = ["model.act=wait", f"mlflow.uri={uri}", "hydra.run.dir=outputs/run"]
                run = pool.submit(cli, "run", *words)
                wait_until(lambda: run.done() or any(study.glob("waiting-*")))
        finally:
            (study / "go").touch()
    done = run.result()
    assert done.status == 0, done.err
    assert f'semgx log "{folder}"' in done.err
    metrics = json.loads((folder / "metrics.json").read_text(encoding="utf-8"))

    assert "Give it with --uri" in cli("log", folder).err
    assert "was not saved" in cli("run", folder / "config.yaml").err
    with mlflow_server(*server):
        logged, again = (cli("log", folder, "--uri", uri) for _ in range(2))
        assert (logged.status, again.status) == (0, 0), logged.err
        assert "already has" in again.err
        child, parent = logged_runs(study, uri)
    assert (parent.info.status, child.info.status) == ("FINISHED", "FINISHED")
    assert parent.data.metrics == metrics
    assert parent.info.run_id in (folder / "report.html").read_text(encoding="utf-8")
    assert list(study.glob("server/artifacts/**/report.html"))
    assert files_with_password(folder) == files_with_password(study / "server") == []
    assert PASSWORD not in done.out + done.err + logged.out + logged.err + caplog.text


def test_a_run_folder_can_be_logged_to_another_store(cli, study):
    assert cli("run", "hydra.run.dir=run").status == 0
    assert cli("log", "run", "--uri", "sqlite:///other/mlflow.db").status == 0
    own, other = (logged_runs(study, uri) for uri in (None, "sqlite:///other/mlflow.db"))
    assert [run.data.metrics for run in other] == [run.data.metrics for run in own]
    assert "no run folder" in cli("log", "trials").err


@pytest.mark.parametrize("flags", [["--cfg", "all"], ["--cfg", "job", "--resolve"], ["--info"]])
def test_printed_configs_hide_passwords(cli, study, flags):
    done = cli("run", f"mlflow.uri=postgresql://ann:{PASSWORD}@127.0.0.1/db", *flags)
    assert "ann:***@127.0.0.1/db" in done.out
    assert PASSWORD not in done.out + done.err
    assert "++mlflow" not in done.out


def test_an_unescaped_at_sign_is_refused_before_any_look_up(tmp_path):
    with pytest.raises(SemgxError, match="%40") as refusal:
        Store.open(f"postgresql://ann:x@{PASSWORD}@127.0.0.1/db", tmp_path)
    assert PASSWORD not in str(refusal.value)


def test_passwords_reach_workers_through_the_environment_only(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    mailbox, work = Mailbox(tmp_path), {"deep": [(f"http://ann:{PASSWORD}@127.0.0.1", 1)]}
    mailbox.put(0, WORK, work)
    assert files_with_password(tmp_path) == []
    assert mailbox.get(0, WORK) == work
    os.environ.clear()
    with pytest.raises(SemgxError, match="did not reach this worker"):
        mailbox.get(0, WORK)
