"""`semgx compare` on runs that were really made."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import stats


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rmse_by(column, folder):
    """From the predictions, not from anything that was logged."""
    errors = {}
    for row in rows_of(folder / "predictions.csv"):
        errors.setdefault(row[column], []).append(float(row["estimated"]) - float(row["measured"]))
    return np.array([np.sqrt(np.mean(np.square(errors[name]))) for name in sorted(errors)])


def assert_paired(row, column, folder, baseline):
    own, other = rmse_by(column, folder), rmse_by(column, baseline)
    expected = [np.mean(own - other), *stats.ttest_rel(own, other).confidence_interval()]
    found = [float(row[name]) for name in ("difference", "ci_low", "ci_high")]
    assert (row["paired_by"], int(row["pairs"])) == (column, len(own))
    assert found == pytest.approx(expected, abs=1e-5)
    assert float(row["p"]) == pytest.approx(stats.wilcoxon(own, other).pvalue)


def test_a_sweep_is_ranked_and_paired_by_subject(study, cli):
    done = cli("compare", "tiny", "-o", "out")
    assert done.status == 0, done.err
    assert "Rank Run window.length_ms RMSE (°) By subject" in " ".join(done.out.split())
    assert "differ in" not in done.err
    scores = sorted(json.loads((f / "metrics.json").read_text())["rmse"] for f in study)
    assert [float(row["rmse"]) for row in rows_of("out/runs.csv")] == pytest.approx(scores)
    paired = {row["row"]: row for row in rows_of("out/differences.csv")}
    assert_paired(paired["window.length_ms=240"], "subject", study[2], study[0])
    assert Path("out/comparison.html").read_text(encoding="utf-8").count("<img") == 3


def test_one_subject_is_paired_by_trial_also_after_the_study_has_moved(study, cli, monkeypatch):
    shutil.copytree("trials", "before/trials", ignore=shutil.ignore_patterns("bob"))
    shutil.copy("experiment.yaml", "before")
    monkeypatch.chdir("before")
    assert cli("run", "-m", "window.length_ms=60,240").status == 0
    monkeypatch.chdir("..")
    monkeypatch.chdir(Path("before").rename("after"))
    assert cli("compare", "--sweep", "last").status == 0
    (row,) = rows_of(next(Path("outputs/comparisons").glob("*/differences.csv")))
    assert_paired(row, "trial", *sorted(Path("outputs/tiny").glob("*"), reverse=True))
    next(Path("outputs/mlflow-artifacts").rglob("trials.csv")).unlink()
    done = cli("compare")
    assert done.status == 0
    assert "No test for rank" in done.err


def test_other_data_and_another_split_are_warned_of(study, cli):
    assert cli("run", "split=holdout", "subjects.names=[bob]").status == 0
    done = cli("compare", "-o", "out")
    for text in (
        done.err,
        *(Path("out", n).read_text("utf-8") for n in ("tables.md", "tables.tex")),
    ):
        assert "differ in data (subjects.names" in text
        assert "differ in split (split.name" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["tinny"], "Did you mean 'tiny'?"),
        (["--by", "window.lenght_ms"], "Did you mean 'window.length_ms'?"),
        (["--metric", "rsme"], "Did you mean 'rmse'?"),
        (["--baseline", "window.length_ms=7"], "one of: 60, 120, 240"),
        (["--where", "nonsense"], "neither KEY=VALUE nor the id"),
        (["--uri", "sqlite:///none.db"], "There is no MLflow store"),
    ],
)
def test_mistakes(study, cli, words, message):
    done = cli("compare", *words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert not Path("outputs/comparisons").exists()
