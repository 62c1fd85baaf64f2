import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import welch

from semgx_devices import DeviceError
from semgx_devices.simulation import Amplifier, Arm, EmgGenerator, Movement

HELD = Movement(shape="gestures", gesture="elbow_flexion")


def median_hz(samples, rate_hz):
    frequencies, power = welch(samples, rate_hz, nperseg=round(rate_hz / 2))
    return np.interp(0.5, np.cumsum(power) / power.sum(), frequencies)


@given(st.lists(st.integers(0, 700), max_size=6), st.sampled_from([200, 1024, 1111.1]))
def test_any_chunking_gives_the_same_samples(counts, rate_hz):
    whole = EmgGenerator(Arm(), 2, rate_hz).take(sum(counts))
    generator = EmgGenerator(Arm(), 2, rate_hz)
    assert np.array_equal(np.concatenate([whole[:0], *map(generator.take, counts)]), whole)


@pytest.mark.parametrize("other", [{"seed": 1}, {"subject": "s2"}, {"trial": "trial2"}])
def test_another_seed_subject_or_trial_gives_other_noise(other):
    key = {"subject": "s1", "trial": "trial1", "seed": 0}
    first, second = (
        EmgGenerator(Arm(HELD, **k), 1, 1000).take(2000)[:, 0] for k in (key, key | other)
    )
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.15


@pytest.mark.parametrize("rate_hz", [1000, 2000, 8000])
def test_spectrum_and_amplitude_are_those_of_surface_emg_at_any_rate(rate_hz):
    biceps = EmgGenerator(Arm(HELD), ["biceps"], rate_hz).take(5 * rate_hz)[:, 0]
    assert 70 < median_hz(biceps, rate_hz) < 130
    assert 0.05 < biceps.std() < 0.5


def test_the_amplitude_follows_the_activation():
    arm = Arm(Movement(load_kg=1))
    rms = EmgGenerator(arm, ["biceps"], 1000).take(12_000).reshape(-1, 250).std(axis=1)
    activation = arm.activations(np.arange(0.125, 12, 0.25), ["biceps"])[:, 0]
    assert 0.9 < np.corrcoef(rms, activation)[0, 1] < 0.999


@pytest.mark.parametrize(("fatigue_per_min", "left"), [(0.0, 1.0), (0.1, 0.92), (10.0, 0.5)])
def test_fatigue_lowers_the_spectrum(fatigue_per_min, left):
    fresh, tired = (
        EmgGenerator(Arm(HELD), ["biceps"], 2000, fatigue_per_min=rate).take(120_000)[-40_000:, 0]
        for rate in (0.0, fatigue_per_min)
    )
    assert median_hz(tired, 2000) / median_hz(fresh, 2000) == pytest.approx(left, abs=0.03)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_the_hum_is_at_the_mains_frequency(mains_hz):
    emg = EmgGenerator(Arm(HELD), 1, 1000, mains_hz=mains_hz, hum_mv=0.2).take(4000)[:, 0]
    frequencies, power = welch(emg, 1000, nperseg=1000)
    assert frequencies[power.argmax()] == mains_hz


def test_crosstalk_correlates_neighbours():
    def correlation(crosstalk):
        emg = EmgGenerator(Arm(HELD), ["biceps", "brachialis"], 1000, crosstalk=crosstalk)
        return np.corrcoef(emg.take(5000).T)[0, 1]

    assert abs(correlation(0.0)) < 0.08
    assert correlation(0.3) > 0.4


def test_numbered_muscles_go_beyond_the_table():
    generator = EmgGenerator(Arm(), 40, 1000)
    assert generator.muscles[-1] == "emg40"
    assert np.linalg.matrix_rank(generator.take(500)) == 40


def test_an_unknown_muscle_is_refused():
    with pytest.raises(DeviceError, match="no muscle 'soleus'"):
        EmgGenerator(Arm(), ["soleus"], 1000)


def test_the_amplifier_adds_its_bias_then_steps_and_saturates():
    amplifier = Amplifier(gain=1000, bias_v=2.5, range_v=5, bits=10)
    skin_mv = np.array([0.0, 1.0, 0.001, -9.0, 9.0])
    assert amplifier.counts(skin_mv).tolist() == [512, 717, 512, 0, 1023]
    assert amplifier.measured_mv(skin_mv)[[0, 3, 4]].tolist() == [2.5, *amplifier.full_scale_mv]
