"""Bad spaces, failing trials, killed processes and several workers."""

import os
import re
import signal
from unittest import mock

import pytest

from semgx.config.library import Library
from semgx.config.request import Request
from semgx.studies.search import worker
from semgx.studies.search.plan import Planner
from semgx.studies.search.study import DEATHS, MOST_DEATHS
from tests.support.needs import need
from tests.support.searches import RIDGES, optuna_study, runs_of_kind, states, trial_rows
from tests.support.sweeps import (
    PASSWORD,
    add_store,
    files_with_password,
    logged_runs,
    make_study,
    running_semgx,
    wait_until,
)

SEARCH = ["search", "search.name=s"]
RIDGE = "search.space.model.ridge"


@pytest.fixture
def study(cli, tmp_path):
    return add_store(make_study(tmp_path))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([f"{RIDGE}={{low:3,high:1}}"], "low (3) is above high (1)"),
        ([f"{RIDGE}={{low:0,high:1,log:true}}"], "low must be above 0"),
        ([f"{RIDGE}={{low:0,hi:1}}"], "Did you mean 'high'"),
        ([f"{RIDGE}={{low:0,high:1.5}}", "search.sampler=grid"], "Give it a step"),
        ([f"{RIDGE}=[]"], "has no choices"),
        ([f"{RIDGE}=4"], "must be a list of choices"),
        ([f"{RIDGE}=[1,nan]"], "must be finite"),
        ([f"{RIDGE}=[1,-1]", "model=linear"], "holds model.ridge=-1, which cannot run"),
        (["model.ridge=1,2"], f"{RIDGE}=[A,B]"),
        (["search.space.model.rige=[1,2]"], "Did you mean 'model.ridge'"),
        (["search.space.features=[mav,rsm]"], "Did you mean 'rms'"),
        (["search.space.window.length_ms=[200,9000]"], "shorter than a window"),
        (["search.space.seed=[1,2]"], "Sweep it instead"),
        ([RIDGES, "model.ridge=1"], "nothing to search"),
        ([RIDGES, "search.trials=0"], "search.trials must be"),
        ([RIDGES, "search.prune=true", "search.objective=error_and_size"], "cannot prune"),
        ([RIDGES, "data.trials=[trial0,trial1]"], "three trials or more"),
        ([RIDGES, f"search.storage=postgresql://a:x@{PASSWORD}@127.0.0.1/db"], "%40"),
    ],
)
def test_a_bad_search_is_refused_before_anything_is_written(cli, tmp_path, words, cause):
    make_study(tmp_path)
    done = cli(*SEARCH, *words)
    assert done.status == 2
    assert cause in done.err
    assert PASSWORD not in done.err
    assert not (tmp_path / "outputs").exists()


@pytest.mark.parametrize("space", ["features_windows", "kalman"])
def test_the_shipped_spaces_fit_the_default_experiment(tmp_path, space):
    planner = Planner(Request([f"search={space}"], Library(tmp_path)))
    assert (planner.options.sampler, len(planner.space.keys)) == ("tpe", 3)


def test_a_nan_or_crashing_trial_is_marked_failed_and_the_search_goes_on(cli, study):
    done = cli(*SEARCH, "search.space.model.act=[diverge,raise,work]")

    assert done.status == 0, done.err
    assert "Winner: model.act=work" in done.out
    rows = {row["model.act"]: row for row in trial_rows(study)}
    assert "not finite" in rows["diverge"]["failure"]
    assert "a bug near postgresql://ann:***@" in rows["raise"]["failure"]
    assert sorted(states(study)) == ["COMPLETE", "FAIL", "FAIL"]
    children = {run.data.params["model.act"]: run.info for run in runs_of_kind(study, "trial")}
    assert [children[act].status for act in sorted(rows)] == ["FAILED", "FAILED", "FINISHED"]
    assert PASSWORD not in done.out + done.err
    assert files_with_password(study / "outputs") == []


def test_a_search_in_which_every_trial_fails_says_why(cli, study):
    done = cli(*SEARCH, RIDGES, "model.act=raise")
    assert done.status == 2
    assert "Every trial of the study s failed" in done.err
    assert [run.info.status for run in runs_of_kind(study, "search")] == ["FAILED"]


def test_a_database_that_cannot_be_used_is_said_before_training(cli, study):
    for url, cause in [
        (f"nosuch://ann:{PASSWORD}@127.0.0.1/db", "nosuch://ann:***@127.0.0.1/db cannot be used"),
        ("sqlite:///outputs/mlflow.db", "cannot share MLflow's database"),
    ]:
        done = cli(*SEARCH, RIDGES, f"search.storage={url}")
        assert (done.status, cause in done.err) == (2, True), done.err
    assert logged_runs(study) == []


def test_after_sigkill_it_resumes_keeps_its_trials_and_leaves_nothing_running(cli, study):
    need(os.name == "posix", "this needs SIGKILL")
    words = [*SEARCH, RIDGES, "model.act=wait_third"]
    with running_semgx(study, *words) as search:
        wait_until(lambda: any(study.glob("waiting-*")), search)
        search.send_signal(signal.SIGKILL)
    assert states(study) == ["COMPLETE", "COMPLETE", "RUNNING", "WAITING"]
    finished = optuna_study(study).trials[:2]

    (study / "go").touch()
    done = cli(*words)
    assert done.status == 0, done.err
    assert states(study) == ["COMPLETE"] * 4
    assert optuna_study(study).trials[:2] == finished
    assert sorted(row["model.ridge"] for row in trial_rows(study)) == ["0", "0.3", "1", "3"]
    assert len(runs_of_kind(study, "trial")) == 4
    assert {run.info.status for run in logged_runs(study)} == {"FINISHED"}


def test_ctrl_c_requeues_but_a_trial_that_keeps_killing_its_process_fails(cli, study, monkeypatch):
    words = [*SEARCH, "search.space.model.act=[work,die]"]
    with monkeypatch.context() as patch:
        patch.setattr(worker, "prepare", mock.Mock(side_effect=KeyboardInterrupt))
        stopped = cli(*words)
    assert (stopped.status, "resumes" in stopped.err) == (130, True)
    assert states(study) == ["WAITING"] * 2
    assert [run.info.status for run in logged_runs(study)] == ["KILLED"]

    found = optuna_study(study)
    for trial in found.trials:  # which spares starting a process for each earlier death
        found._storage.set_trial_user_attr(trial._trial_id, DEATHS, MOST_DEATHS - 1)
    done = cli(*words)
    assert done.status == 0, done.err
    assert f"model.act=die: failed: Its process died {MOST_DEATHS} times." in done.err
    assert sorted(states(study)) == ["COMPLETE", "FAIL"]
    assert sorted(run.info.status for run in runs_of_kind(study, "trial")) == ["FAILED", "FINISHED"]


def test_two_workers_share_the_trials_and_find_what_one_finds(cli, study):
    done = cli(*SEARCH, RIDGES, "model.act=meet", "search.workers=2")  # each waits for the other
    assert done.status == 0, done.err
    assert len(list(study.glob("met-*"))) == 2
    assert re.findall(r"\[(\d)/4\]", done.err) == ["1", "2", "3", "4"]
    assert len(runs_of_kind(study, "trial")) == 4

    assert cli("search", "search.name=alone", RIDGES).status == 0
    assert trial_rows(study) == trial_rows(study, "alone")
