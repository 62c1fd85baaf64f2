from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semgx.core.errors import SemgxError
from semgx.decoding.readout import Classification, Decision
from tests.support.runs import made_up_gestures, made_up_trial, made_up_trials, validate

RECIPES = [
    "experiment=forearm_15_6_1",
    "experiment=elbow_4_3_1 kalman=constant_velocity window.length_ms=40 window.step_ms=70",
    "experiment=torque_5_3_1 trainer=momentum",
    "experiment=torque_hill",
    "experiment=gesture_12_14_5 decision.votes=3",
]
FIELDS = ("time_s", "values", "raw", "steady", "confidence", "activity", "valid")


@cache
def validated(recipe):
    trials = made_up_gestures() if "gesture" in recipe else made_up_trials(3)
    return validate(trials, *recipe.split(), "trainer.epochs=40", "analysis.controls=false")


def decoder_and_samples(recipe=RECIPES[0]):
    decoder = validated(recipe).final["s1"].decoder
    decoder.reset()
    return decoder, decoder.samples_of(made_up_trial(seed=9, seconds=3)).copy()


@pytest.mark.parametrize("recipe", RECIPES)
@settings(max_examples=20)
@given(
    cuts=st.lists(st.integers(0, 1500), max_size=12),
    gaps=st.lists(
        st.tuples(st.integers(0, 1500), st.integers(1, 300), st.integers(-1, 2)), max_size=3
    ),
)
def test_any_chunking_gives_the_same_estimates(recipe, cuts, gaps):
    decoder, samples = decoder_and_samples(recipe)
    for start, length, channel in gaps:
        samples[start : start + length, channel] = np.nan
    whole = decoder.process(samples)
    decoder.reset()
    parts = [decoder.process(chunk) for chunk in np.split(samples, sorted(cuts))]
    for name in FIELDS:
        joined = np.concatenate([getattr(part, name) for part in parts])
        np.testing.assert_allclose(joined, getattr(whole, name), atol=1e-7, err_msg=name)


@pytest.mark.parametrize("recipe", RECIPES)
def test_an_estimate_comes_with_its_windows_last_sample_and_not_later(recipe):
    decoder, samples = decoder_and_samples(recipe)
    whole = decoder.process(samples)
    decoder.reset()
    one_by_one = [decoder.process(samples[n : n + 1]) for n in range(400)]
    arrivals = [n / decoder.rate_hz for n, estimates in enumerate(one_by_one) if len(estimates)]
    np.testing.assert_allclose(arrivals, whole.time_s[: len(arrivals)])
    np.testing.assert_allclose(
        np.concatenate([e.raw for e in one_by_one]), whole.raw[: len(arrivals)]
    )


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_scored_estimates_are_what_the_decoder_gives_live(recipe):
    held_out = validated(recipe).predictions[0]
    held_out.decoder.reset()
    live = held_out.decoder.process(held_out.decoder.samples_of(held_out.trial))
    np.testing.assert_allclose(live.values, held_out.estimated)


def test_a_short_gap_is_bridged_and_a_long_one_is_held_without_poisoning_what_follows():
    decoder, samples = decoder_and_samples()
    clean = decoder.process(samples)
    samples[200:205, 0] = np.nan
    samples[500:600, 1] = np.inf
    decoder.reset()
    found = decoder.process(samples)
    touched = (found.time_s >= 510 / 500) & (found.time_s < (600 + 124) / 500)
    np.testing.assert_array_equal(found.valid, ~touched)
    assert set(found.values[touched]) == {found.values[np.argmax(touched) - 1]}
    np.testing.assert_allclose(found.raw[-10:], clean.raw[-10:], atol=0.01)


def test_estimates_stay_in_the_training_range_with_its_margin():
    decoder, samples = decoder_and_samples()
    assert (decoder.target.low, decoder.target.high) == pytest.approx((-4.5, 94.5), abs=0.1)
    for scale in (0, 1e6):
        values = decoder.process(samples * scale).values
        assert ((decoder.target.low <= values) & (values <= decoder.target.high)).all()


def test_velocity_is_a_backward_difference():
    decoder, samples = decoder_and_samples(RECIPES[3])
    samples[:, -1] = 30 * np.arange(len(samples)) / decoder.rate_hz
    frames = decoder.front_end.process(samples)
    np.testing.assert_allclose(frames.inputs[:, -2], 30 * frames.time_s)
    np.testing.assert_allclose(frames.inputs[2:, -1], 30)


def test_a_chunk_of_the_wrong_shape_is_refused():
    decoder, samples = decoder_and_samples()
    with pytest.raises(SemgxError, match=r"\(samples, 3\).*biceps"):
        decoder.process(samples.T)


def test_the_threshold_rule_rejects_unless_exactly_one_output_is_over_a_half():
    scores = np.array([[0.9, 0.1], [0.6, 0.7], [0.4, 0.2], [0.2, 0.51]])
    reading = Classification(Decision("threshold")).read(scores, np.ones(4, dtype=bool))
    np.testing.assert_array_equal(reading.values, [0, np.nan, np.nan, 1])
    np.testing.assert_array_equal(reading.raw, [0, 1, 0, 1])


def test_confidence_and_voting_steady_the_robot_but_leave_the_decisions_alone():
    scores = np.array([[0.9, 0.1], [0.9, 0.1], [0.1, 0.9], [0.9, 0.1], [0.6, 0.4], [0.6, 0.4]])
    reading = Classification(Decision(min_confidence=0.7, votes=3)).read(
        scores, np.ones(6, dtype=bool)
    )
    np.testing.assert_array_equal(reading.values, [0, 0, 1, 0, 0, 0])
    np.testing.assert_array_equal(reading.steady, [0, 0, 0, 0, np.nan, np.nan])
