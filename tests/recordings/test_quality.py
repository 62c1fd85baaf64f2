import numpy as np
import pytest
import scipy.signal

from semgx.recordings.quality import check_channel, check_emg, find_mains_hz
from semgx.recordings.reading import read
from semgx.recordings.spectra import spectrum

RATE_HZ = 1000
TIME = np.arange(10 * RATE_HZ) / RATE_HZ
EFFORT = 0.1 + np.sin(np.pi * TIME / 2) ** 2
BAND = scipy.signal.butter(2, [20, 300], "bandpass", fs=RATE_HZ, output="sos")
EMG, OTHER = EFFORT * scipy.signal.sosfilt(BAND, np.random.default_rng(0).normal(size=(2, 10_000)))


def hum(mains_hz, amplitude):
    return amplitude * np.sin(2 * np.pi * mains_hz * TIME)


@pytest.mark.parametrize(
    ("values", "kind", "words"),
    [
        (np.full(10_000, 512.0), "dead", "every value is 512"),
        (np.full(10_000, np.nan), "dead", "no values"),
        (np.where(TIME < 7, EMG, 0), "dead", "flat for 3.0 s"),
        (np.clip(EMG, -1, 1), "clipped", "at -1 or 1"),
        (np.minimum(EMG, 1.5), "clipped", "at 1.5"),
        (-1000 * OTHER + 5, "duplicated", "duplicate of 'triceps'"),
        (EMG + hum(50.2, 0.7), "hum", "at 50 Hz"),
        (EMG + hum(60, 0.7), "hum", "at 60 Hz"),
        (np.where((TIME >= 2) & (TIME < 2.25), np.nan, EMG), "gaps", "1 gap of 250 ms"),
        (np.abs(EMG), "envelope", "envelope"),
        (EFFORT + 0.001 * EMG, "envelope", "envelope"),
    ],
)
def test_each_fault_is_found_and_no_other(values, kind, words):
    (finding,) = check_emg(np.column_stack([OTHER, values]), ["triceps", "biceps"], RATE_HZ)
    assert (finding.channel, finding.kind) == ("biceps", kind)
    assert words in finding.message


@pytest.mark.parametrize(
    "values",
    [EMG, 1e-6 * EMG, np.rint(512 + 100 * EMG), np.rint(2 * EMG), EMG + 0.5 * OTHER, EMG[:60]],
    ids=["raw", "volts", "counts", "coarse", "crosstalk", "short"],
)
def test_healthy_emg_raises_no_alarm(values):
    assert check_emg(np.column_stack([values, OTHER[: len(values)]]), "ab", RATE_HZ) == []


def test_an_angle_may_rest_and_stay_positive():
    assert check_channel(np.clip(90 * EFFORT, 20, 60), RATE_HZ, "angle", emg=False) == []


def test_the_spectrum_is_welchs():
    expected = scipy.signal.welch(EMG, RATE_HZ, nperseg=RATE_HZ)
    np.testing.assert_allclose(
        np.array(spectrum(EMG, RATE_HZ))[:, 1:-1], np.array(expected)[:, 1:-1]
    )


@pytest.mark.parametrize(("amplitude", "mains_hz"), [(0.1, 50), (0.1, 60), (0, None)])
def test_faint_mains_on_one_channel_is_found(amplitude, mains_hz):
    samples = np.column_stack([EMG + hum(mains_hz or 50, amplitude), OTHER])
    samples[100:200] = np.nan
    assert find_mains_hz([samples], RATE_HZ) == mains_hz


def test_mains_above_half_the_rate_cannot_be_told():
    assert find_mains_hz([EMG[:, None]], 90) is None


@pytest.mark.parametrize(
    ("pattern", "muscles", "rate_hz", "mains_hz"),
    [("elbow/s1/*/*ceps*.csv", 1, 2000, 50), ("forearm-wrist/*.txt", 4, 460, 60)],
)
def test_the_real_recordings_are_healthy_and_show_their_mains(
    shared, pattern, muscles, rate_hz, mains_hz
):
    trials = [
        np.column_stack([channel.values for channel in read(path).channels[:muscles]])
        for path in sorted((shared / "data").glob(pattern))
    ]
    assert find_mains_hz(trials, rate_hz) == mains_hz
    assert [fault for each in trials for fault in check_emg(each, "abcd"[:muscles], rate_hz)] == []
