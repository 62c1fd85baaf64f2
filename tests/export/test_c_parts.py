"""Each filter, feature and readout against its Python version."""

from dataclasses import replace

import numpy as np
import pytest

from semgx.decoding.estimates import Target
from semgx.decoding.readout import Classification, Decision, Regression
from semgx.export.features import WRITERS
from semgx.export.filters import ignores_offset
from semgx.models.kalman import Kalman
from semgx.models.linear import Linear
from semgx.signal.design import butterworth, fir_bandpass, notch, sample_kalman
from semgx.signal.filters import Fir, Gain, Rectify
from tests.support.exported import assert_runs_like_python, bare, noise

pytestmark = pytest.mark.system

RATE_HZ = 2000.0
WITH_OPTIONS = [
    {"name": "LOGMAV", "order": 2, "last_fraction": 0.3},
    {"name": "LOGCOV", "order": 2, "ridge": 0.01},
    {"name": "ZC", "threshold": 0.5},
    {"name": "SSC", "threshold": 0.5},
    {"name": "WAMP", "threshold": 0.5},
    {"name": "AR", "order": 5},
    {"name": "WSV", "wavelet": "haar", "levels": 7},
    {"name": "WVAR", "wavelet": "bior2.2", "levels": 6},
]
CHAINS = {
    "band-pass and notches": [butterworth(RATE_HZ, 20, 450), notch(RATE_HZ, 50, 1, harmonics=5)],
    "narrow band": [butterworth(RATE_HZ, 1, 2)],
    "high-pass at 0.5 Hz": [butterworth(RATE_HZ, 0.5, order=5)],
    "envelope at 1 Hz": [butterworth(RATE_HZ, 20), Rectify(), butterworth(RATE_HZ, None, 1, 12)],
    "low-pass near the limit": [butterworth(RATE_HZ, 20, 900, order=8)],
    "FIR, Kalman and gain": [fir_bandpass(RATE_HZ, 20, 200), sample_kalman(), Gain(np.r_[2, 0.5])],
}


def inputs_of(decoder, samples):
    decoder.reset()
    return decoder.front_end.process(samples).inputs


@pytest.mark.parametrize(("length", "muscles"), [(8, 1), (115, 3), (256, 12)])
def test_every_feature_matches(length, muscles, build):
    decoder = bare([*WRITERS, *WITH_OPTIONS], length=length, step=37, muscles=muscles)
    mixing = np.eye(muscles) + 0.3 * noise(muscles, muscles, seed=1)
    samples = (noise(1500, muscles) @ mixing).astype("f4").astype("f8")
    samples[700:1100] = 0
    actual = build(decoder).run(samples)["inputs"]
    expected = inputs_of(decoder, samples)

    # Windows that are nearly all zeros have too few samples for a covariance or a regression.
    starts = 37 * np.arange(len(expected))
    clear = (
        (starts + length <= 700) | (starts >= 1100) | (starts >= 700) & (starts + length <= 1100)
    )
    np.testing.assert_allclose(actual[clear], expected[clear], rtol=2e-4, atol=1e-3)
    assert np.isfinite(actual).all()


@pytest.mark.parametrize("chain", CHAINS)
def test_filters_keep_their_digits_beside_an_offset_that_steps(chain, build):
    decoder = bare(filters=CHAINS[chain], length=1, step=1, rate_hz=RATE_HZ)
    samples = np.round(100 * noise(60_000)) + 4e6
    samples[5000:] += 1000
    actual, expected = build(decoder, "host").run(samples)["inputs"], inputs_of(decoder, samples)
    assert np.abs(actual - expected).max() < 1e-4 * expected.max()
    assert ignores_offset(CHAINS[chain])


@pytest.mark.parametrize(
    "filters",
    [[notch(RATE_HZ, 50), butterworth(RATE_HZ, None, 5)], [Fir(np.r_[0.5, 0.3, 0.1])]],
    ids=["IIR", "FIR"],
)
def test_filters_that_pass_an_offset_start_settled(filters, build):
    decoder = bare(filters=filters, length=1, step=1, rate_hz=RATE_HZ)
    samples = noise(3000) + 64
    actual = build(decoder).run(samples)["inputs"]
    np.testing.assert_allclose(actual, inputs_of(decoder, samples), rtol=2e-5)
    assert not ignores_offset(filters)


@pytest.mark.parametrize("stop_width", [0.0, 10.0])
@pytest.mark.parametrize("acceleration_sd", [10.0, 100_000.0])
def test_the_kalman_filter_matches_up_to_its_stops(stop_width, acceleration_sd, build):
    kalman = Kalman(0.05, acceleration_sd, 5.0, 20.0, 120.0, stop_width)
    decoder = replace(bare(length=1, step=1), readout=Regression(0.0, 1.0, 20.0, 120.0, kalman))
    samples = 70 + 65 * np.sin(np.arange(20_000) / 60)[:, None] + 5 * noise(20_000)
    results, _ = assert_runs_like_python(build(decoder, "host"), samples)
    assert results["raw"].min() == 20 <= results["values"].min()
    assert results["raw"].max() == 120 >= results["values"].max()


@pytest.mark.parametrize("decision", [Decision("threshold", 0.0, 4), Decision("argmax", 0.8, 5)])
def test_decisions_rejections_and_tied_votes_match(decision, build):
    decoder = replace(
        bare(length=1, step=1, muscles=3),
        target=Target("class", classes=("a", "b", "c")),
        steps=[Linear(np.eye(3), np.zeros(3))],
        readout=Classification(decision),
    )
    results, expected = assert_runs_like_python(build(decoder), noise(900, 3))
    np.testing.assert_array_equal(results["steady"], expected.steady)
    assert 0.1 < np.isnan(expected.steady).mean() < 0.9
