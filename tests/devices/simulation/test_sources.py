import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx_devices import DeviceError
from semgx_devices.simulation import Arm, SimulatedEmg, SimulatedReference, VirtualClock


def watching(source):
    clock = VirtualClock()
    source.open()
    source.watch(Arm(), clock)
    return clock


@pytest.mark.parametrize("make", [SimulatedEmg, lambda: SimulatedReference(torque_sensor=True)])
@given(waits_ms=st.lists(st.integers(0, 400), min_size=1, max_size=6))
def test_samples_come_as_the_clock_reaches_them_however_it_is_read(make, waits_ms):
    at_once, in_pieces, pieces = make(), make(), []
    watching(at_once).sleep(sum(waits_ms) / 1000)
    clock = watching(in_pieces)
    for wait_ms in waits_ms:
        clock.sleep(wait_ms / 1000)
        pieces.append(in_pieces.read())
    whole = at_once.read()
    assert len(whole) == 1 + sum(waits_ms) * round(at_once.open().rate_hz) // 1000
    assert np.array_equal(np.concatenate(pieces), whole)


def test_a_read_waits_for_one_sample_but_no_longer_than_its_timeout():
    source = SimulatedReference(rate_hz=10)
    clock = watching(source)
    counts = [len(source.read(timeout_s)) for timeout_s in (5, 0, 0.04, 5)]
    assert counts == [1, 0, 0, 1]
    assert clock.now() == pytest.approx(0.1)


def test_by_itself_a_source_runs_in_real_time():
    with SimulatedEmg() as source:
        before_s = time.perf_counter()
        info, count = source.open(), 0
        while count < 100:
            count += len(source.read(1.0))
        assert count <= 1 + (time.perf_counter() - before_s) * info.rate_hz
    assert info.channels == ("emg1", "emg2", "emg3", "emg4")
    with pytest.raises(DeviceError, match="not open"):
        source.read()


def test_the_reference_measures_the_arm_with_noise_and_a_torque_offset():
    source = SimulatedReference(torque_sensor=True, noise_deg=0.5, offset_nm=0.3)
    watching(source).sleep(20)
    angle, torque = source.read().T
    time_s = np.arange(len(angle)) / 100
    assert np.std(angle - Arm().angle_deg(time_s)) == pytest.approx(0.5, rel=0.1)
    assert np.mean(torque - Arm().torque_nm(time_s)) == pytest.approx(0.3, abs=0.005)


@pytest.mark.parametrize(
    "options",
    [{"rate_hz": 0}, {"fatigue_per_min": -1}, {"hum_mv": float("nan")}, {"gain": 0}, {"bits": 99}],
)
def test_an_impossible_option_is_named(options):
    with pytest.raises(DeviceError, match=next(iter(options))):
        SimulatedEmg(**options)
