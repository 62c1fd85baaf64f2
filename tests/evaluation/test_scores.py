from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats
from sklearn import metrics as peer

from semgx.core.errors import SemgxError
from semgx.evaluation import metrics
from semgx.evaluation.effort import effort_of, fatigue_of, trend
from semgx.evaluation.scores import Outcome, Scores
from semgx.evaluation.statistics import spread
from semgx.evaluation.verdicts import verdicts
from tests.support.runs import made_up_gestures, made_up_trial, made_up_trials, validate

GENERATOR = np.random.default_rng(0)
MEASURED = GENERATOR.uniform(0, 90, 200)
ESTIMATED = 0.8 * MEASURED + GENERATOR.normal(5, 4, 200)


def scores(kind, trials, *overrides):
    validation = validate(trials, *overrides)
    return Scores.of(Outcome(kind, validation.predictions, validation.controls))


def test_errors_pool_the_windows_as_scikit_learn_and_scipy_do():
    found = metrics.errors(np.split(MEASURED, [30]), np.split(ESTIMATED, [30]))
    assert found["rmse"] == pytest.approx(peer.root_mean_squared_error(MEASURED, ESTIMATED))
    assert found["r2"] == pytest.approx(peer.r2_score(MEASURED, ESTIMATED))
    assert found["abs_error"] == pytest.approx(peer.mean_absolute_error(MEASURED, ESTIMATED))
    line = stats.linregress(MEASURED, ESTIMATED)
    assert metrics.fitted_line(MEASURED, ESTIMATED) == pytest.approx(
        {"slope": line.slope, "intercept": line.intercept}
    )


def test_the_relative_error_skips_small_values_within_each_trial():
    measured = [np.array([1.0, -50, 100]), np.array([1.0, 2])]
    estimated = [np.array([9.0, -40, 110]), np.array([1.5, 2])]
    assert metrics.errors(measured, estimated)["rel_error"] == pytest.approx(
        (0.2 + 0.1 + 0.5 + 0) / 4
    )


def test_the_lag_of_a_delayed_copy():
    time_s = np.arange(200) * 0.05
    late = np.sin(2 * (time_s - 0.12))
    late[50:55] = np.nan
    assert metrics.lag_s([np.sin(2 * time_s)], [late], 0.05) == pytest.approx(0.12, abs=0.003)


def test_confusion_and_the_vote_over_each_example():
    measured, decided = np.array([0.0, 0, 0, 1, 1, 2]), np.array([0, 0, 1, np.nan, np.nan, 2])
    expected = peer.confusion_matrix(measured, np.nan_to_num(decided, nan=3))[:3]
    np.testing.assert_array_equal(metrics.confusion(measured, decided, 3), expected)
    assert metrics.example_accuracy([measured], [decided]) == pytest.approx(2 / 3)


def test_the_interval_is_scipys():
    values = MEASURED[:12]
    interval = stats.bootstrap([values], np.mean, method="percentile", rng=1).confidence_interval
    found = spread(values)
    assert (found["ci_low"], found["ci_high"]) == pytest.approx(tuple(interval), abs=1)
    assert found["sd"] == pytest.approx(stats.tstd(values))


def test_the_spread_is_over_trials_for_one_subject_and_else_over_subjects():
    one = scores("angle", made_up_trials(3), "model=linear")
    assert one.overall["rmse_mean"] == pytest.approx(
        np.mean([m["rmse"] for m in one.trials["s1"].values()])
    )
    two = scores("angle", made_up_trials(3) + made_up_trials(2, "s2", 7), "model=linear")
    assert two.overall["rmse_sd"] == pytest.approx(
        stats.tstd([m["rmse"] for m in two.subjects.values()])
    )


def test_controls_pass_real_information_and_expose_noise():
    trials = made_up_trials(5, seconds=10)
    real = scores("angle", trials, "model=linear").overall
    assert real["control_shifted_r2"] < 0.2 < 0.8 < real["r2"]
    assert real["control_constant_r2"] == pytest.approx(0, abs=0.02)
    assert verdicts(real) == []
    noise = [replace(trial, emg=GENERATOR.standard_normal(trial.emg.shape)) for trial in trials]
    assert "The EMG adds little" in verdicts(scores("angle", noise, "model=linear").overall)[0]


def test_a_torque_that_follows_from_the_angle_is_exposed():
    trials = [replace(t, emg=GENERATOR.standard_normal(t.emg.shape)) for t in made_up_trials(3)]
    found = scores(
        "torque",
        trials,
        "experiment=torque_5_3_1",
        "trainer=levenberg_marquardt",
        "inputs.components=null",
    ).overall
    assert (
        found["control_emg_only_r2"] < 0.1 < 0.95 < min(found["r2"], found["control_angle_only_r2"])
    )
    assert any(
        "adds little over the same recipe on the joint angle alone" in s for s in verdicts(found)
    )


def test_shuffled_labels_score_about_chance():
    found = scores("class", made_up_gestures(12), "experiment=gesture_12_14_5").overall
    assert found["control_shifted_argmax_accuracy"] < 0.7 < 0.95 < found["argmax_accuracy"]
    assert found["control_constant_accuracy"] == pytest.approx(1 / 3)


def test_a_class_missing_from_training_is_named():
    trials = [trial for trial in made_up_gestures(1) if trial.name != "train_0_2"]
    with pytest.raises(SemgxError, match="class pinch is missing from the training"):
        validate(trials, "experiment=gesture_12_14_5")


def test_a_constant_target_gives_no_r2_and_says_why():
    trials = [
        replace(t, angle=replace(t.angle, values=0 * t.angle.values + 30.1))
        for t in made_up_trials(2)
    ]
    found = scores("angle", trials, "trainer.epochs=5").overall
    assert "r2" not in found
    assert np.isfinite(list(found.values())).all()
    assert "constant" in verdicts(found)[0]


def test_the_trend_is_scipys():
    time_s, values = np.arange(20.0), 100 - np.arange(20) + ESTIMATED[:20]
    line = stats.linregress(time_s, values, alternative="less")
    assert trend(time_s, values) == pytest.approx((19 * line.slope / line.intercept, line.pvalue))


def test_a_falling_spectrum_is_warned_of_and_a_steady_one_is_not():
    steady = made_up_trial(seconds=20)
    tired = steady.emg.copy()
    tired[:, 1] = signal.chirp(steady.time_s, 120, 20, 84)
    found = fatigue_of(replace(steady, emg=tired), 0.15)
    assert (found.muscle, found.warned) == ("triceps", True)
    assert (found.median_change, found.mean_change) == pytest.approx((-0.3, -0.3), abs=0.02)
    assert not fatigue_of(steady, 0.15).warned


def test_effort_is_relative_to_no_exoskeleton():
    gains = {"powered": 0.6, "none": 1.0, "unpowered": 1.2}
    trials = [
        replace(made_up_trial(gain=g), conditions={"exoskeleton": name})
        for name, g in gains.items()
    ]
    effort = effort_of(trials, "exoskeleton")
    assert effort.levels == ["none", "unpowered", "powered"]
    np.testing.assert_allclose(effort.relative_rms[0, :, 0], [1, 1.2, 0.6])
