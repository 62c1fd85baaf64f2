"""A test trial, however strange, must leave the decoder that is scored on it unchanged."""

from dataclasses import replace

import numpy as np
import pytest

from semgx.decoding.storage import save_decoder
from semgx.evaluation.scores import estimate_metrics
from tests.support.runs import made_up_trial, made_up_trials, validate

# Scaling, PCA, the swarm, early stopping, Kalman noise, the range and the mains all learn here.
RECIPE = [
    "experiment=torque_5_3_1",
    "trainer.epochs=60",
    "trainer.patience=5",
    "trainer.swarm.iterations=5",
    "kalman=extended",
    "analysis.controls=false",
]


def strange(trial):
    """As long as the others, since padding in a batch of networks changes the rounding."""
    other = made_up_trial(trial.subject, trial.name, seed=99, seconds=3, gain=40)
    hum = 500 * np.sin(2 * np.pi * 60 * other.time_s)[:, None]
    return replace(
        other, emg=other.emg + hum, torque=replace(other.torque, values=-9 * other.torque.values)
    )


def stored_decoder_for(place, trials, overrides, folder):
    predictions = validate(trials, *RECIPE, *overrides).predictions
    save_decoder(next(p.decoder for p in predictions if p.trial.place == place), folder)
    return [path.read_bytes() for path in sorted(folder.iterdir())]


@pytest.mark.parametrize(
    "overrides",
    [
        ["split=leave_one_trial_out"],
        ["split=by_name", "split.test=trial3"],
        ["split=leave_one_subject_out"],
        [
            "split=leave_one_subject_out",
            "split.calibration=trial1",
            "split.train_on_calibration=true",
        ],
    ],
    ids=" ".join,
)
def test_a_test_trial_teaches_its_decoder_nothing(overrides, tmp_path):
    trials = made_up_trials(3, seconds=3) + made_up_trials(3, "s2", 10, seconds=3)

    def with_strange(index):
        changed = [strange(t) if n == index else t for n, t in enumerate(trials)]
        return stored_decoder_for("s1/trial3", changed, overrides, tmp_path / "model")

    usual = with_strange(None)
    assert with_strange(2) == usual
    assert with_strange(4 if "subject" in overrides[0] else 1) != usual  # a training trial does


@pytest.mark.parametrize("level", ["mean", "max"])
def test_calibration_carries_a_decoder_to_a_subject_with_another_gain(level):
    trials = made_up_trials(3) + made_up_trials(3, "s2", 10, gain=8)
    recipe = ["experiment=elbow_4_3_1", "split=leave_one_subject_out", "analysis.controls=false"]
    plain = validate(trials, *recipe).predictions
    calibrated = validate(
        trials, *recipe, "split.calibration=trial1", f"split.calibration_level={level}"
    ).predictions
    assert estimate_metrics(plain)["r2"] < 0.6 < 0.85 < estimate_metrics(calibrated)["r2"]
    assert {each.trial.name for each in calibrated} == {"trial2", "trial3"}
