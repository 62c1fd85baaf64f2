import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.protocols.sensors.stream_clock import StreamClock


def observe(clock, indices, true_s, seed=0):
    """Arrivals are late by 5 ms on average, and one in ten by up to 200 ms more."""
    random = np.random.default_rng(seed)
    stalls_s = random.uniform(0, 0.2, len(indices)) * (random.random(len(indices)) < 0.1)
    delays_s = random.exponential(0.005, len(indices)) + stalls_s
    for index, arrival_s in zip(indices, np.maximum.accumulate(true_s + delays_s), strict=True):
        clock.observe(index, arrival_s)


@given(st.floats(0.97, 1.03), st.floats(-1e4, 1e4), st.integers(0, 99))
def test_offset_and_drift_are_found_through_late_arrivals(crystal, start_s, seed):
    clock, indices = StreamClock(100), np.arange(0, 4000, 2)
    true_s = start_s + indices / (100 * crystal)
    observe(clock, indices, true_s, seed)
    assert clock.measured_rate_hz == pytest.approx(100 * crystal, rel=3e-4)
    assert clock.host_time_s(indices[-1]) == pytest.approx(true_s[-1], abs=0.004)
    assert clock.index_at(true_s[-1]) == pytest.approx(indices[-1], abs=0.4)
    assert clock.jumps == 0


@pytest.mark.parametrize("true_hz", [10, 50, 200])
def test_a_device_at_quite_another_rate_is_measured(true_hz):
    clock, indices = StreamClock(100), np.arange(5 * true_hz)
    observe(clock, indices, indices / true_hz)
    assert clock.measured_rate_hz == pytest.approx(true_hz, rel=0.02)


def test_the_clock_recovers_from_samples_that_were_lost_uncounted():
    clock, indices = StreamClock(100), np.arange(2500)
    true_s = indices / 100 + 0.4 * (indices >= 2000)
    observe(clock, indices, true_s)
    assert clock.jumps == 1
    assert clock.host_time_s(indices[-1]) == pytest.approx(true_s[-1], abs=0.005)


def test_a_stalled_host_is_not_taken_for_drift():
    clock = StreamClock(1000)
    for index in [*range(0, 5000, 20), *range(8000, 9000, 20)]:
        clock.observe(index, index / 1000)
    assert clock.measured_rate_hz == pytest.approx(1000)
    assert clock.jumps == 0
