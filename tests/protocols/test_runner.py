"""Whole runs, through the real MLflow store."""

import json
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import mean_absolute_error, r2_score, root_mean_squared_error

import semgx
from semgx.config.library import BUILT_IN_EXPERIMENTS
from semgx.protocols.stages import Stages
from tests.support.runs import QUICK, made_up_trial, made_up_trials, write_csv, write_folder

SHORT = ["subjects.names=[s1]", "acquire.trials=2", "trainer.epochs=10"]


def client(home):
    return mlflow.MlflowClient(f"sqlite:///{home}/outputs/mlflow.db")


def only_run(home, experiment):
    store = client(home)
    ids = [store.get_experiment_by_name(experiment).experiment_id]
    return store.search_runs(ids, "tags.semgx.kind = 'run'")[0]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """One store for the whole file, since making one takes seconds."""
    return tmp_path_factory.mktemp("home")


@pytest.fixture(autouse=True)
def at_home(home, cli, monkeypatch):
    monkeypatch.chdir(home)


@pytest.fixture(scope="module")
def demo(home):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        return semgx.run(["subjects.names=[s1,s2]", "acquire.trials=3", "trainer.epochs=300"])


def test_the_metrics_are_those_of_the_saved_predictions(demo):
    table = pd.read_csv(demo.folder / "predictions.csv")
    assert list(table) == ["subject", "trial", "time_s", "measured", "estimated"]
    assert len(table.groupby(["subject", "trial"])) == 6
    pair = table.measured, table.estimated
    assert json.loads((demo.folder / "metrics.json").read_text()) == demo.metrics
    assert demo.metrics["rmse"] == pytest.approx(root_mean_squared_error(*pair), rel=1e-5)
    assert demo.metrics["r2"] == pytest.approx(r2_score(*pair), rel=1e-5)
    assert demo.metrics["abs_error"] == pytest.approx(mean_absolute_error(*pair), rel=1e-5)
    assert demo.metrics["r2"] > 0.7 > 0.3 > demo.metrics["control_shifted_r2"]


def test_mlflow_has_the_run_its_subjects_and_its_files(demo, home):
    store = client(home)
    run = store.get_run(demo.run_id)
    assert (run.info.status, run.data.tags["simulated"]) == ("FINISHED", "true")
    assert demo.metrics.items() <= run.data.metrics.items()
    assert {"raw_rmse", "track_rmse", "track_rel_error"} <= set(run.data.metrics)
    wanted = {"topology": "15-6-1", "seed": "0", "window.length_ms": "250", "kalman": "extended"}
    assert wanted.items() <= run.data.params.items()
    assert {"overrides", "data_checksum", "version.torch"} <= set(run.data.params)
    assert len(store.get_metric_history(demo.run_id, "loss")) > 10
    parent = f"tags.mlflow.parentRunId = '{demo.run_id}'"
    children = store.search_runs([run.info.experiment_id], parent)
    assert sorted(child.data.params["subject"] for child in children) == ["s1", "s2"]
    figures = {Path(each.path).stem for each in store.list_artifacts(demo.run_id, "figures")}
    assert figures == {"over_time", "errors", "agreement", "loss"}


def test_the_saved_config_and_the_seed_repeat_a_run(demo):
    def scores(result):
        return {k: v for k, v in result.metrics.items() if "latency" not in k}

    config = str(demo.folder / "config.yaml")
    assert scores(semgx.run([config])) == scores(demo)
    assert semgx.run([config, "seed=1", "protocol=train"]).metrics["rmse"] != demo.metrics["rmse"]


@pytest.mark.parametrize("name", sorted(p.stem for p in BUILT_IN_EXPERIMENTS.glob("*.yaml")))
def test_every_experiment_runs_all_stages_on_the_simulator(name):
    words = [f"experiment={name}", *SHORT, "acquire.cycles=1", "acquire.period_s=2"]
    result = semgx.run(words + ["trainer.swarm.iterations=5"] * (name == "torque_5_3_1"))
    score = "accuracy" if "gesture" in name else "rmse"
    wanted = {score, f"control_constant_{score}", f"control_shifted_{score}", "track_rmse"}
    assert wanted <= set(result.metrics)
    assert np.isfinite(list(result.metrics.values())).all()
    assert "simulated" in result.report.read_text(encoding="utf-8")
    assert semgx.load_decoder(result.models["s1"]).simulated


def test_the_stages_run_one_at_a_time(cli):
    words = ["experiment=elbow_4_3_1", "name=stages", *QUICK]
    together = semgx.run(words)
    assert cli("run", *words, "protocol=acquire").status == 0
    trained = semgx.run([*words, "protocol=train"])
    assert trained.metrics["rmse"] == together.metrics["rmse"]
    assert "track_rmse" not in trained.metrics
    tracked = semgx.run([*words, "protocol=track", f"protocol.model={trained.models['s1']}"])
    assert tracked.metrics["track_r2"] > 0.5
    assert not tracked.models


def test_a_folder_of_files_runs_and_its_decoder_predicts(cli, tmp_path):
    words = write_folder(tmp_path / "data", made_up_trials(3))
    outcome = cli("run", *words, "trainer=levenberg_marquardt", f"hydra.run.dir={tmp_path}/run")
    assert outcome.status == 0
    assert "runs as 9-6-1" in outcome.err
    assert all(text in outcome.out for text in ("trial3", "report.html", "semgx ui"))
    new = made_up_trial(seed=50)
    recording = semgx.read(write_csv(tmp_path / "new.csv", new, with_angle=False))
    estimates = semgx.load_decoder(tmp_path / "run/models/s1").predict(recording)
    assert r2_score(new.angle.interpolated(estimates.time_s), estimates.values) > 0.5


def test_a_gesture_experiment_on_an_angle_is_refused(cli, tmp_path):
    outcome = cli("run", "experiment=gesture_12_14_5", *write_folder(tmp_path, made_up_trials(2)))
    assert outcome.status == 2
    assert "class" in outcome.err


def test_a_trial_shorter_than_a_window_is_refused(cli, tmp_path):
    trials = [*made_up_trials(2), made_up_trial(name="short", seconds=0.1)]
    outcome = cli("run", *write_folder(tmp_path, trials))
    assert outcome.status == 2
    assert "s1/short" in outcome.err


def test_divergence_fails_the_run_and_keeps_no_model(cli, home, tmp_path):
    words = [*QUICK, "name=diverged", "trainer.learning_rate=1000", f"hydra.run.dir={tmp_path}"]
    outcome = cli("run", *words)
    assert outcome.status == 2
    assert "diverged" in outcome.err
    run = only_run(home, "diverged")
    assert run.info.status == "FAILED"
    assert not client(home).search_logged_models([run.info.experiment_id])
    assert not (tmp_path / "models").exists()


def test_ctrl_c_marks_the_run_killed_and_keeps_the_recordings(cli, home, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Stages, "train", interrupt)
    assert cli("run", *QUICK, "name=killed", f"hydra.run.dir={tmp_path}").status == 130
    assert only_run(home, "killed").info.status == "KILLED"
    files = list(tmp_path.glob("recordings/s1/*.csv"))
    assert [len(semgx.read(path).channels) for path in files] == [6, 6, 6]


def test_a_second_run_in_one_folder_moves_the_first_aside(tmp_path):
    words = [*QUICK, "analysis.controls=false", f"hydra.run.dir={tmp_path}"]
    first = semgx.run(words)
    second = semgx.run([*words, "seed=1"])
    assert json.loads((tmp_path / "earlier-1/metrics.json").read_text()) == first.metrics
    assert second.metrics["rmse"] != first.metrics["rmse"]
