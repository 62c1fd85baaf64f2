import numpy as np
import pytest
from filterpy.kalman import KalmanFilter
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from semgx.core.errors import SemgxError
from semgx.core.notices import collect_notices
from semgx.core.plugins import Plugin
from semgx.signal.design import Preprocess, butterworth, fir_bandpass, notch, sample_kalman
from semgx.signal.filters import Rectify, delay_s
from semgx.signal.gaps import Hold

NOISE = np.random.default_rng(0).standard_normal((2000, 2))
FILTERS = [
    lambda: butterworth(1000, 20, 450),
    lambda: fir_bandpass(1000, 20, 200),
    lambda: notch(1000, 50, harmonics=3),
    sample_kalman,
]


def gain_at(step, hz):
    wave = np.sin(2 * np.pi * hz * np.arange(4000) / 1000)[:, None]
    step.reset()
    return step.process(wave)[2000:].std() / wave.std()


def test_butterworth_is_scipys_causal_filter():
    expected = signal.lfilter(
        *signal.butter(4, [20, 450], "band", fs=1000), NOISE - NOISE[0], axis=0
    )
    np.testing.assert_allclose(butterworth(1000, 20, 450).process(NOISE), expected, atol=1e-8)


@pytest.mark.parametrize("make", FILTERS[:2])
def test_an_offset_causes_no_spike_and_is_removed(make):
    np.testing.assert_allclose(make().process(NOISE + 2048), make().process(NOISE), atol=1e-8)


@pytest.mark.parametrize("make", FILTERS)
@given(cuts=st.sets(st.integers(1, 1999), max_size=8))
def test_any_chunking_gives_the_same_output(make, cuts):
    step = make()
    pieces = [step.process(chunk) for chunk in np.split(NOISE, sorted(cuts))]
    np.testing.assert_allclose(np.concatenate(pieces), make().process(NOISE), atol=1e-12)


def test_the_fir_passes_its_band_only():
    fir = fir_bandpass(1000, 20, 200)
    assert gain_at(fir, 100) == pytest.approx(1, abs=0.02)
    assert gain_at(fir, 2) < 0.05
    assert gain_at(fir, 300) < 0.01


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_the_notch_follows_the_mains_and_is_as_wide_as_asked(mains_hz):
    step = notch(1000, mains_hz, width_hz=4)
    assert gain_at(step, mains_hz) < 1e-3
    assert gain_at(step, mains_hz + 2) == pytest.approx(0.5**0.5, abs=0.02)


def test_the_sample_kalman_filter_settles_to_filterpys():
    peer = KalmanFilter(1, 1)
    peer.H[:], peer.Q[:], peer.R[:] = 1, 0.3, 1
    expected = peer.batch_filter(NOISE[:200, 0])[0].ravel()
    np.testing.assert_allclose(sample_kalman(0.3).process(NOISE[:200])[100:, 0], expected[100:])


def test_an_edge_too_high_is_lowered_with_a_notice():
    with collect_notices() as notices:
        lowered = butterworth(460, 20, 450)
    np.testing.assert_allclose(
        lowered.sections, signal.butter(4, [20, 207], "band", fs=460, output="sos")
    )
    assert "lowered to 207 Hz" in notices[0]


def test_edges_in_the_wrong_order_are_refused():
    with pytest.raises(SemgxError, match="low_hz < high_hz"):
        butterworth(1000, 200, 20)


def test_a_chain_keeps_its_order_when_neighbours_merge():
    parts = [
        (butterworth, {"low_hz": 50}),
        (notch, {}),
        (Rectify, {}),
        (butterworth, {"high_hz": 10}),
    ]
    plugins = {str(n): Plugin(*part) for n, part in enumerate(parts)}
    chain, merged, apart = Preprocess(filters=plugins).design(1000, 60), NOISE, NOISE
    for step in chain:
        merged = step.process(merged)
    for plugin in plugins.values():
        apart = plugin.create(rate_hz=1000, mains_hz=60).process(apart)
    assert len(chain) == 3
    np.testing.assert_allclose(merged, apart, atol=1e-10)


def test_delays():
    assert delay_s([fir_bandpass(1000, 20, 200, length_ms=64)], 1000) == pytest.approx(0.032)
    hz, response = signal.freqz(*signal.butter(2, 10, fs=1000), 4096, fs=1000)
    _, samples = signal.group_delay(signal.butter(2, 10, fs=1000), hz[:2000], fs=1000)
    expected = np.average(samples, weights=abs(response[:2000]) ** 2) / 1000
    assert delay_s([butterworth(1000, high_hz=10, order=2)], 1000) == pytest.approx(
        expected, rel=0.01
    )


def test_missing_values_hold_the_last_one_across_chunks():
    hold = Hold(1)
    first, _ = hold.process(np.array([[np.nan], [1.0], [np.inf]]))
    second, ages = hold.process(np.array([[1e300], [4.0]]))
    np.testing.assert_array_equal(np.r_[first, second].ravel(), [np.nan, 1, 1, 1, 4])
    assert ages.tolist() == [2, 0]


def test_an_iir_filter_is_the_same_without_scipys_private_kernel(monkeypatch):
    samples = np.random.default_rng(0).normal(5, 1, (200, 3))
    quick = butterworth(1000, 20, 450).process(samples)
    monkeypatch.delattr(signal, "_sosfilt")
    plain = butterworth(1000, 20, 450)
    np.testing.assert_array_equal(np.vstack([*map(plain.process, np.split(samples, 4))]), quick)
