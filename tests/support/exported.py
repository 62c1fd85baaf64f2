"""Decoders to export: the experiments trained briefly, and bare front ends."""

from functools import cache

import numpy as np

from semgx.decoding.decoder import Decoder
from semgx.decoding.estimates import Target
from semgx.decoding.front_end import FrontEnd
from semgx.decoding.readout import Regression
from semgx.evaluation.splits import Fold
from semgx.evaluation.validation import CrossValidation
from semgx.models.linear import Linear
from semgx.protocols.train import prepare
from semgx.protocols.trials import trials_of
from semgx.signal.features import FeatureSet, resolve
from tests.support.c_builds import MOST_DISAGREEMENT, disagreement, in_python
from tests.support.runs import experiment_of, made_up_gestures, made_up_trials

REAL_DATA = {
    "forearm_15_6_1": "forearm",
    "wrist_15_6_1": "wrist",
    "elbow_4_3_1": "elbow",
    "gesture_12_14_5": "gestures",
    "torque_5_3_1": "elbow",
    "torque_linear": "force",
    "torque_hill": "elbow",
    "angle": "elbow",
    "gesture": "gestures",
    "torque": "force",
}
"""Each study and recipe, and the public recordings that suit it."""
TORQUE_5_3_1_LIMITS = {"flash": 32_000, "ram": 8_000, "instructions": 168_000}
TRAINING = {
    "15_6_1": "trainer=levenberg_marquardt trainer.epochs=10",
    "5_3_1": "trainer=levenberg_marquardt trainer.epochs=10",
    "angle": "trainer.epochs=30",
    "gesture": "trainer.epochs=30",
    "torque": "trainer.epochs=30",
}


def _briefly(name, *overrides):
    brief = next((words for end, words in TRAINING.items() if name.endswith(end)), "")
    return experiment_of(f"experiment={name}", *brief.split(), *overrides)


def trained(experiment, trials):
    """The decoder of every other trial, so that half of them are new to it."""
    material, recipe = prepare(experiment, trials)
    fold = Fold("s1", tuple(range(0, len(trials), 2)))
    validation = CrossValidation(material, [fold], recipe, controls=False, seed=0).run()
    return validation.final["s1"].decoder


@cache
def on_real_data(name, data=None):
    """A briefly trained decoder, and the samples of each of the first subject's trials."""
    experiment = _briefly(name, f"data={data or REAL_DATA[name]}", "subjects.names=[s1]")
    trials = trials_of(experiment)
    decoder = trained(experiment, trials)
    return decoder, [decoder.samples_of(trial) for trial in trials]


@cache
def on_made_up_data(name, *overrides):
    """A briefly trained decoder, and the samples of all trials end to end."""
    experiment = _briefly(name, *overrides)
    trials = made_up_gestures() if experiment.target == "class" else made_up_trials()
    decoder = trained(experiment, trials)
    return decoder, np.concatenate([decoder.samples_of(trial) for trial in trials])


def bare(features="MAV", filters=(), length=100, step=50, muscles=2, rate_hz=1000.0, max_gap=20):
    """A decoder of an angle that is the mean of its features."""
    cut = FeatureSet(resolve(features), rate_hz, length, step, muscles)
    mean = Linear(np.full((cut.width, 1), 1 / cut.width), np.zeros(1))
    return Decoder(
        tuple(f"m{index}" for index in range(muscles)),
        ("mV",) * muscles,
        Target("angle", "°", -500.0, 500.0),
        FrontEnd(list(filters), cut, max_gap),
        [mean],
        Regression(0.0, 1.0, -500.0, 500.0),
        levels=np.ones(muscles),
    )


def noise(rows, columns=2, seed=0):
    """Samples that a float32 holds exactly."""
    return np.random.default_rng(seed).normal(size=(rows, columns)).astype("f4").astype("f8")


def assert_agree(decoder, ours, theirs):
    assert disagreement(decoder, ours, theirs) <= MOST_DISAGREEMENT[decoder.target.kind]


def assert_runs_like_python(build, samples):
    """Every field of the estimates. Returns both results."""
    results, expected = build.run(samples), in_python(build.decoder, samples)
    is_class = build.decoder.target.kind == "class"
    for field in ("values", "steady" if is_class else "raw"):
        assert_agree(build.decoder, results[field], getattr(expected, field))
    if is_class:
        np.testing.assert_allclose(results["confidence"], expected.confidence, atol=1e-3)
    np.testing.assert_allclose(results["activity"], expected.activity, rtol=1e-3, atol=1e-5)
    assert results.self_test_failures == 0
    assert results.state_bytes == build.footprint.state_bytes
    return results, expected
