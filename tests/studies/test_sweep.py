"""`semgx run -m`, one job after the other."""

import json
import shutil
from pathlib import Path

import pytest
import yaml

from semgx.protocols.stages import Stages
from semgx.reporting.store import Store
from semgx.studies.sweep import jobs
from semgx_devices import DeviceError
from tests.support.sweeps import (
    PASSWORD,
    add_store,
    files_with_password,
    logged_runs,
    make_study,
    newest_ranking,
    statuses,
    write_trial,
)

SIMULATED = [
    *("experiment=elbow_4_3_1", "model=linear", "controller=angle"),
    *("subjects=[s1]", "acquire.trials=2"),
]


@pytest.fixture
def study(cli, tmp_path):
    return add_store(make_study(tmp_path))


def column(study, name):
    return [row[name] for row in newest_ranking(study)]


def test_jobs_are_ordinary_runs_named_by_what_differs_and_ranked(cli, study):
    done = cli("run", "-m", "model.ridge=5,0", "features=mav,rms", "seed=3", "model.act=note")

    assert done.status == 0, done.err
    names = [f"model.ridge={r} features={f}" for r in (0, 5) for f in ("mav", "rms")]
    runs = logged_runs(study)
    assert statuses(runs) == [(name, "FINISHED") for name in names]
    (sweep,) = study.glob("outputs/sweeps/*")
    assert [run.data.tags.get("sweep") for run in runs].count(sweep.name) == 4
    rows = newest_ranking(study)
    assert [row["rank"] + row["model.ridge"] for row in rows] == ["10", "20", "35", "45"]
    for row in rows:
        folder = Path(row["folder"])
        assert folder.parent == study / "outputs" / "tiny"
        metrics = json.loads((folder / "metrics.json").read_text(encoding="utf-8"))
        assert float(row["rmse"]) == pytest.approx(metrics["rmse"])
        assert f"{metrics['rmse']:.2f}" in done.out
    assert done.err.count("A word from the model.") == 1
    assert "Training" not in done.err
    assert "++" not in done.out + done.err + str([run.data.params for run in runs])

    alone = ["features=rms", "model.ridge=5", "seed=3", "model.act=note", "hydra.run.dir=alone"]
    assert cli("run", *alone).status == 0
    for name in ("metrics.json", "predictions.csv", "config.yaml"):
        in_sweep = study / "outputs" / "tiny" / f"{sweep.name}_1" / name
        assert (study / "alone" / name).read_bytes() == in_sweep.read_bytes()


def test_a_failing_job_neither_stops_nor_hides_the_others(cli, study):
    done = cli("run", "-m", "model.act=raise,work", "window.step_ms=-1,50")

    assert done.status == 1
    assert column(study, "status") == ["finished", "failed", "failed", "failed"]
    assert [status for _, status in statuses(logged_runs(study))] == ["FAILED", "FINISHED"]
    assert "Failed: model.act=raise window.step_ms=50\n  RuntimeError: a bug" in done.err
    assert "Failed: model.act=raise window.step_ms=-1, model.act=work window.step_ms=-1" in done.err
    (log,) = study.glob("outputs/sweeps/*/error-1.txt")
    assert "scripted_model.py" in log.read_text(encoding="utf-8")
    assert PASSWORD not in done.out + done.err
    assert files_with_password(study / "outputs") == []


def test_a_bad_value_is_the_users_mistake(cli, study):
    done = cli("run", "-m", "window.length_ms=9000,200")
    assert done.status == 2
    assert "shorter than a window" in done.err
    assert column(study, "window.length_ms") == ["200", "9000"]
    assert column(study, "rank") == ["1", ""]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-m", "model.rige=1,2"], "Did you mean 'model.ridge'"),
        (["-m", "kalman=none,extnded"], "Did you mean 'extended'"),
        (["-m", "model=mlp,linear", "model.hidden=4"], "Unknown key 'model.hidden'"),
        (["-m", "seed=-1,-2"], "seed must be 0 or more"),
        (["-m", "seed=interval(1,2)"], "Cannot sweep seed=interval(1,2)"),
        (["-m", "seed=range(0,1000000000)"], "over 10000 jobs"),
        (["-m", "seed=1,2", "hydra.sweep.subdir=same"], "the same folder"),
        (["-m", "seed=1,2", "hydra/launcher=jobib"], "joblib"),
        (["seed=1,2"], "seed=1,2 gives several values. Add -m"),
        (["--resume"], "Add -m"),
        (
            ["-m", "seed=1,2", "protocol=full", "device/actuator=grbl", "hydra/launcher=joblib"],
            "device/actuator=grbl must run one at a time",
        ),
    ],
)
def test_refusals_come_before_anything_is_written(cli, tmp_path, words, cause):
    study = make_study(tmp_path)
    done = cli("run", *words)
    assert done.status == 2
    assert cause in done.err
    assert "++" not in done.err
    assert not (study / "outputs").exists()


def test_resume_skips_only_jobs_with_the_same_config_data_and_folder(cli, study):
    def resumed(*words):
        assert cli("run", "-m", "--resume", *words).status == 0
        return [status == "finished earlier" for status in column(study, "status")]

    assert resumed("model.ridge=0,1") == [False, False]
    scores = column(study, "rmse")
    assert resumed("model.ridge=2,1,0") == [True, True, False]
    assert column(study, "rmse")[:2] == scores
    shutil.rmtree(column(study, "folder")[0])
    assert resumed("model.ridge=0,1") == [False, True]
    assert resumed("model.ridge=0", "seed=1") == [False]
    write_trial(study / "trials" / "s1" / "trial0.csv", seed=7)
    assert resumed("model.ridge=1") == [False]
    assert len(statuses(logged_runs(study))) == 6


def test_resume_repeats_and_closes_a_run_that_was_cut_off(cli, study):
    assert cli("run", "-m", "seed=1").status == 0
    client = Store.open(None, study / "outputs").client
    for run in logged_runs(study):
        client.update_run(run.info.run_id, status="RUNNING")

    assert cli("run", "-m", "seed=1", "--resume").status == 0
    found = sorted(run.info.status for run in logged_runs(study))
    assert found == ["FINISHED", "FINISHED", "KILLED", "KILLED"]


def test_an_experiment_file_can_hold_the_sweep_and_name_its_folders(cli, tmp_path):
    hydra = {
        "mode": "MULTIRUN",
        "sweeper": {"params": {"model.ridge": "0,1"}},
        "sweep": {"dir": "grid", "subdir": "${hydra.job.override_dirname}"},
    }
    make_study(tmp_path, yaml.dump({"hydra": hydra, "seed": "${hydra:job.num}"}))

    assert cli("run").status == 0
    assert (tmp_path / "grid" / "sweep.csv").is_file()
    for number in (0, 1):
        config = tmp_path / "grid" / f"model.ridge={number}" / "config.yaml"
        assert yaml.safe_load(config.read_text(encoding="utf-8"))["seed"] == number


def test_jobs_share_one_recording_and_match_a_single_run(cli, tmp_path):
    done = cli("run", "-m", *SIMULATED, "model.ridge=0,1", "hydra.sweep.dir=grid")
    assert done.status == 0, done.err
    assert "simulated data" in done.out
    assert list(tmp_path.glob("grid/*/recordings")) == [tmp_path / "grid" / "0" / "recordings"]

    assert cli("run", *SIMULATED, "model.ridge=1", "hydra.run.dir=alone").status == 0
    alone, shared = (tmp_path / folder / "metrics.json" for folder in ("alone", "grid/1"))
    assert alone.read_bytes() == shared.read_bytes()


def test_different_seeds_are_recorded_apart_and_not_called_alike(cli, tmp_path):
    done = cli("run", "-m", *SIMULATED, "seed=0,1")
    assert len(list(tmp_path.glob("outputs/*/*/recordings"))) == 2
    assert "differ in their data" in done.out


def test_a_failure_with_a_real_robot_stops_the_sweep(cli, study, monkeypatch):
    def fail(job):
        raise DeviceError("The limit switch was hit.")

    monkeypatch.setattr(jobs, "run_job", fail)
    done = cli("run", "-m", "seed=1,2", "protocol=full", "device/actuator=grbl")
    assert done.status == 2
    assert "limit switch" in done.err
    assert column(study, "status") == ["failed", "not run"]


def test_ctrl_c_keeps_the_finished_jobs_and_leaves_nothing_running(cli, study, monkeypatch):
    def train_until_stopped(stages, train=Stages.train):
        if stages.experiment.seed == 2:
            raise KeyboardInterrupt
        train(stages)

    monkeypatch.setattr(Stages, "train", train_until_stopped)
    done = cli("run", "-m", "seed=1,2,3")

    assert done.status == 130
    assert "Ranked by" in done.out
    assert "--resume" in done.out
    assert column(study, "status") == ["finished", "not run", "not run"]
    assert statuses(logged_runs(study)) == [("seed=1", "FINISHED"), ("seed=2", "KILLED")]
