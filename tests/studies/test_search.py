"""`semgx search`: what it selects on, what it reports, and how it resumes."""

import math
import re
import statistics

import pytest

from semgx.studies.search.attempts import Attempt, best_of, pareto_front, smallest_of
from tests.support.searches import (
    RIDGES,
    metrics_in,
    optuna_study,
    rows_of,
    runs_of_kind,
    states,
    trial_rows,
)
from tests.support.sweeps import add_store, make_study, write_trial

NETWORK = ["model=mlp", "trainer=levenberg_marquardt", "trainer.epochs=4"]


@pytest.fixture
def study(cli, tmp_path):
    return add_store(make_study(tmp_path, trials=6))


@pytest.fixture
def search(cli):
    def run(*words, name="s"):
        done = cli("search", f"search.name={name}", *words)
        assert done.status == 0, done.err
        return done

    return run


def rmse_by_trial(folder):
    squares = {}
    for row in rows_of(folder / "predictions.csv"):
        error = float(row["estimated"]) - float(row["measured"])
        squares.setdefault(row["trial"], []).append(error**2)
    return {trial: math.sqrt(statistics.fmean(values)) for trial, values in squares.items()}


def unseen(done):
    return re.search("never saw: (.*)", done.out)[1].split(", ")


def test_selection_never_sees_the_test_trials(cli, study, search):
    (tested,) = unseen(search(RIDGES))
    before = trial_rows(study)
    write_trial(study / "trials" / f"{tested}.csv", seed=99)
    assert unseen(search(RIDGES, name="changed")) == [tested]

    assert trial_rows(study, "changed") == before
    first, second = (metrics_in(study / "outputs" / "searches" / n) for n in ("s", "changed"))
    assert first["validation_rmse"] == second["validation_rmse"]
    assert first["rmse"] != pytest.approx(second["rmse"], rel=0.01)

    (study / "trials" / f"{tested}.csv").unlink()
    assert cli("run", "model.ridge=0.3", "hydra.run.dir=without").status == 0
    folds = sorted(rmse_by_trial(study / "without").values())
    (row,) = (row for row in before if row["model.ridge"] == "0.3")
    assert sorted(float(row[f"fold_{n}"]) for n in range(1, 6)) == pytest.approx(folds, rel=1e-4)
    assert float(row["validation_rmse_se"]) == pytest.approx(
        statistics.stdev(folds) / math.sqrt(5), rel=1e-3
    )


def test_across_subjects_the_winner_is_tested_on_a_subject_set_aside(study, search):
    for number in range(4):
        write_trial(study / "trials" / f"s{2 + number // 2}" / f"t{number}.csv", 10 + number)
    words = ["search.space.model.ridge=[0,1]", "split=leave_one_subject_out"]
    tested = unseen(search(*words))
    (subject,) = {place.partition("/")[0] for place in tested}
    assert len(tested) == len(list((study / "trials" / subject).iterdir()))

    for place in tested:
        write_trial(study / "trials" / f"{place}.csv", seed=99)
    search(*words, name="changed")
    assert trial_rows(study, "changed") == trial_rows(study)


def test_hidden_nodes_ends_with_figures_children_and_a_yaml_that_runs(cli, study, search):
    done = search("search=hidden_nodes", "search.space.model.hidden.high=4", *NETWORK)

    folder, rows = study / "outputs" / "searches" / "s", trial_rows(study)
    assert sorted((r["topology"], r["model_size"]) for r in rows) == [
        ("2-2-1", "9"),
        ("2-3-1", "13"),
        ("2-4-1", "17"),
    ]
    best = min(rows, key=lambda row: float(row["validation_rmse"]))
    assert f"Winner: model.hidden={best['model.hidden']}\n" in done.out
    assert "Smallest within one standard error: model.hidden=" in done.out
    figures = {path.stem for path in folder.glob("figures/*.svg")}
    assert figures == {"error_by_model.hidden", "history", "importance"}

    (parent,) = runs_of_kind(study, "search")
    assert (parent.info.status, parent.data.metrics) == ("FINISHED", metrics_in(folder))
    children = runs_of_kind(study, "trial")
    assert {run.data.tags["mlflow.parentRunId"] for run in children} == {parent.info.run_id}
    logged = {r.data.params["model.hidden"]: r.data.metrics["validation_rmse"] for r in children}
    assert logged == pytest.approx({r["model.hidden"]: float(r["validation_rmse"]) for r in rows})

    again = cli("run", folder / "winner.yaml", "hydra.run.dir=again")
    assert again.status == 0, again.err
    (tested,) = unseen(done)
    expected = {tested.partition("/")[2]: metrics_in(folder)["rmse"]}
    assert rmse_by_trial(study / "again") == pytest.approx(expected, rel=1e-4)


def test_the_same_name_resumes_and_trials_is_the_total(cli, study, search):
    search(RIDGES, "search.trials=2")
    first = optuna_study(study).trials
    assert "2 of 4 trials to run" in search(RIDGES, "search.trials=4").err
    beyond = search(RIDGES, "search.trials=9").err
    assert "The grid has 4 points" in beyond and "0 of 4 trials to run" in beyond

    trials = optuna_study(study).trials
    assert trials[:2] == first
    assert sorted(trial.params["model.ridge"] for trial in trials) == [0, 0.3, 1, 3]
    assert len(runs_of_kind(study, "search")) == 1
    assert len(runs_of_kind(study, "trial")) == 4

    assert "features" in cli("search", "search.name=s", RIDGES, "features=rms").err
    write_trial(study / "trials" / "s1" / "trial0.csv", seed=99)
    refused = cli("search", "search.name=s", RIDGES)
    assert (refused.status, "data_checksum was" in refused.err) == (2, True)
    assert states(study) == ["COMPLETE"] * 4


def test_a_search_on_the_simulator_records_once_and_resumes(cli, tmp_path):
    add_store(tmp_path)
    words = ["subjects=[s1]", "acquire.trials=3", "features=mav", "search.name=s"]
    first, second = (cli("search", *words, f"search.trials={total}") for total in (1, 2))

    assert (first.status, second.status) == (0, 0), second.err
    assert "uses trainer=levenberg_marquardt" in first.err
    assert "(simulated data)" in second.out
    assert states(tmp_path) == ["COMPLETE"] * 2
    assert len(list(tmp_path.glob("outputs/**/recordings*"))) == 1


def test_tpe_draws_from_every_kind_of_dimension_and_prunes_by_fold(study, search):
    (study / "conf" / "search").mkdir()
    (study / "conf" / "search" / "own.yaml").write_text(
        "prune: true\nspace:\n"
        "  model.ridge: {low: 0.001, high: 100, log: true}\n"
        "  window.length_ms: {low: 200, high: 300, step: 50}\n"
        "  kalman.end_stop_fraction: {low: 0.1, high: 0.2}\n"
        "  features: [mav, rms]\n",
        encoding="utf-8",
    )
    search("search=own", "search.trials=12")

    rows = trial_rows(study)
    ridges = sorted(float(row["model.ridge"]) for row in rows)
    assert len(set(ridges)) == 12
    assert 0.001 <= ridges[0] < 0.1 and 1 < ridges[-1] <= 100
    assert {row["window.length_ms"] for row in rows} == {"200", "250", "300"}
    assert {row["features"] for row in rows} == {"mav", "rms"}
    assert {row["state"] for row in rows} == {"complete", "pruned"}
    for row in rows:
        assert row["fold_3"] and bool(row["fold_5"]) == (row["state"] == "complete")
    assert (study / "outputs" / "searches" / "s" / "figures" / "importance.svg").is_file()


def test_two_objectives_give_optunas_pareto_front(study, search):
    words = ["search.space.model.hidden=[1,2,6]", "search.space.features=[mav,htd]"]
    done = search("search=error_and_size", "search.sampler=grid", *words, *NETWORK)

    found = optuna_study(study)
    assert [t.values[1] for t in found.trials] == [int(r["model_size"]) for r in trial_rows(study)]
    front = re.findall(r"model.hidden=\d +(\d) ", done.out.partition("Pareto front")[2])
    assert sorted(map(int, front)) == sorted(trial.number for trial in found.best_trials)
    assert 0 < len(front) < 6
    smallest = re.search(r"one standard error: (.*) \(", done.out)[1]
    assert f"Winner: {smallest}\n" in done.out


def test_the_smallest_within_one_standard_error():
    means_and_sizes = [(10, 50), (10.9, 20), (10.5, 30), (11.1, 10), (12, 40)]
    attempts = [  # two folds at ±1 have a standard error of 1
        Attempt(number, "complete", {}, [mean - 1, mean + 1], size)
        for number, (mean, size) in enumerate(means_and_sizes)
    ]
    assert (best_of(attempts).size, smallest_of(attempts).size) == (50, 20)
    assert [each.size for each in pareto_front(attempts)] == [10, 20, 30, 50]
