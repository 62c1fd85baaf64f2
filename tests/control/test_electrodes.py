import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.control.electrodes import ElectrodeWatch
from tests.support.control import envelope

RATE_HZ = 1000
TIME_S = np.arange(1000) / RATE_HZ
NOISE = np.random.default_rng(0).standard_normal((2000, 2))
FAULTS = {
    "is flat": np.zeros(1000),
    "is saturated": np.clip(30 * NOISE[:1000, 0], -4, 4),
    "only mains hum": 4 * np.sin(2 * np.pi * 60.1 * TIME_S) + 0.1 * NOISE[:1000, 0],
    "far above its level": 40 * NOISE[:1000, 0],
    "no finite samples": np.full(1000, np.inf),
}


def watch(level=1.0, full_scale=None):
    levels = np.array([1.0, level])
    return ElectrodeWatch(["biceps", "triceps"], levels, RATE_HZ, envelope(), full_scale)


def with_fault(fault, samples=1000):
    emg = NOISE.copy()
    emg[1000 : 1000 + samples, 1] = fault[:samples]
    return emg


@pytest.mark.parametrize("words", FAULTS)
def test_a_lasting_fault_is_named_after_300_ms_and_a_brief_one_passes(words):
    fault = watch().process(with_fault(FAULTS[words]) + 512)
    assert fault.sample == 1300 and "triceps" in fault.message and words in fault.message
    assert watch().process(with_fault(FAULTS[words], samples=200)) is None


def test_a_channel_that_sits_at_one_rail_is_saturated():
    nearly_stuck = with_fault(np.minimum(5.05 + 0.05 * NOISE[:1000, 0], 5))
    assert "is saturated" in watch(full_scale=(-5, 5)).process(nearly_stuck).message


@pytest.mark.parametrize(
    "healthy",
    [
        np.clip(2 * NOISE[:1000, 0], -3, 3),
        np.round(0.7 * NOISE[:1000, 0]) / 50,
        0.3 * np.sin(2 * np.pi * 50 * TIME_S) + 0.01 * NOISE[:1000, 0],
        np.where(np.arange(1000) % 50 < 5, np.nan, NOISE[:1000, 0]),
    ],
    ids=["clipped peaks", "coarse steps at rest", "some hum at rest", "short gaps"],
)
def test_healthy_emg_passes(healthy):
    assert watch().process(with_fault(healthy)) is None


def test_a_channel_that_was_dead_in_training_is_ignored():
    assert watch(level=0.0).process(with_fault(np.zeros(1000))) is None


@given(st.lists(st.integers(1, 1999), unique=True), st.sampled_from(list(FAULTS)))
def test_any_chunking_finds_the_same_fault(cuts, words):
    emg, chunked = with_fault(FAULTS[words]), watch()
    found = next(filter(None, map(chunked.process, np.split(emg, sorted(cuts)))))
    assert found == watch().process(emg)
    assert list(chunked.quality) == ["triceps"]
