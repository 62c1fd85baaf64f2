"""The papers' methods on the public recordings, against plain implementations of them."""

import pytest

from semgx.evaluation.scores import estimate_metrics
from semgx.protocols.train import plan_training
from semgx.protocols.trials import trials_of
from tests.support.runs import experiment_of

BETTER = "preprocess=butterworth trainer=levenberg_marquardt"


@pytest.fixture
def score(shared, monkeypatch):
    monkeypatch.setenv("SEMGX_DATA", str(shared / "data"))

    def metrics(words):
        experiment = experiment_of(*words.split(), "analysis.controls=false")
        return estimate_metrics(plan_training(experiment, trials_of(experiment)).run().predictions)

    return metrics


@pytest.mark.parametrize(
    ("words", "plain_rmse"),
    [
        ("experiment=elbow_4_3_1 data=elbow data.where.load_kg=0", 14.68),
        ("experiment=elbow_4_3_1 data=elbow data.where.load_kg=5", 9.66),
        (f"experiment=forearm_15_6_1 data=forearm {BETTER}", 12.83),
        (f"experiment=wrist_15_6_1 data=wrist {BETTER}", 6.03),
    ],
)
def test_angles_are_within_15_percent_of_a_plain_implementation(score, words, plain_rmse):
    found = score(words)
    assert found["rmse"] <= 1.15 * plain_rmse
    assert found["rmse"] <= found["raw_rmse"]


def test_five_gestures_are_within_3_points_of_a_plain_implementation(score):
    found = score("experiment=gesture_12_14_5 data=gestures trainer=adam")
    assert found["argmax_accuracy"] >= 0.786 - 0.03


def test_a_line_predicts_the_force(score):
    assert score("experiment=torque_linear data=force")["r2"] == pytest.approx(0.79, abs=0.02)
