"""Ways to see what a search left behind."""

import csv
import json

import optuna

from tests.support.sweeps import logged_runs

RIDGES = "search.space.model.ridge=[0,0.3,1,3]"


def optuna_study(study, name="s"):
    return optuna.load_study(study_name=name, storage=f"sqlite:///{study}/outputs/optuna.db")


def states(study, name="s"):
    return [trial.state.name for trial in optuna_study(study, name).trials]


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def trial_rows(study, name="s"):
    return rows_of(study / "outputs" / "searches" / name / "trials.csv")


def metrics_in(folder):
    return json.loads((folder / "metrics.json").read_text(encoding="utf-8"))


def runs_of_kind(study, kind):
    return [run for run in logged_runs(study) if run.data.tags["semgx.kind"] == kind]
