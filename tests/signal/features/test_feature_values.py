"""The features against values that were worked out without semgx."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from semgx.signal.features import extract_features
from tests.support.feature_formulas import FORMULAS, RATE_HZ, by_formula

WITH_OPTIONS = [
    {"name": "LD", "offset": 1},
    {"name": "LOGMAV", "order": 1},
    {"name": "LOGMAV", "order": 2, "last_fraction": 1 / 3},
    {"name": "ZC", "threshold": 0.8},
    {"name": "SSC", "threshold": 0.3},
    {"name": "WAMP", "threshold": 0.5},
    {"name": "SM", "order": 3},
    {"name": "AR", "order": 9},
    {"name": "SAMPEN", "dimension": 3, "tolerance": 0.5},
    {"name": "SAMPEN", "dimension": 1},
    {"name": "WRMS", "wavelet": "haar", "levels": 1},
]
SPECS = [{"name": name} for name in FORMULAS] + WITH_OPTIONS


def coloured_noise(rows, channels=3):
    white = np.random.default_rng(rows).normal(size=(rows, channels))
    return signal.lfilter([1], [1, -0.9, 0.4], white, axis=0)


def of_one_window(samples, spec):
    return extract_features(samples, RATE_HZ, [spec], length_ms=len(samples))[0]


@pytest.mark.parametrize("spec", SPECS, ids=str)
@pytest.mark.parametrize(("length", "step"), [(250, 25), (205, 51), (128, 150)])
def test_each_feature_follows_its_formula(spec, length, step):
    samples = coloured_noise(length + 3 * step + 7)
    np.testing.assert_allclose(
        extract_features(samples, RATE_HZ, [spec], length, step),
        by_formula(samples, length, step, **spec),
        rtol=1e-10,
    )


@pytest.mark.parametrize("name", FORMULAS)
def test_full_scale_integers_do_not_overflow(name):
    counts = np.random.default_rng(0).integers(-32768, 32768, size=(300, 2), dtype=np.int16)
    counts[100:103] = [[-32768], [32767], [-32768]]
    expected = by_formula(counts, 250, 25, name)
    np.testing.assert_allclose(extract_features(counts, RATE_HZ, name), expected, rtol=1e-10)


@pytest.mark.parametrize("name", ["VAR", "SKEW", "KURT", "LS", "MOB", "COMP", "WL", "LOGCOV"])
def test_a_large_offset_costs_no_precision(name):
    counts = np.round(20 * coloured_noise(300))
    np.testing.assert_allclose(
        extract_features(counts + 2**40, RATE_HZ, name),
        extract_features(counts, RATE_HZ, name),
        rtol=1e-12,
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("MAV", 11 / 6),
        ("RMS", (27 / 6) ** 0.5),
        ("VAR", 27 / 6 - 1 / 4),
        ("WL", 3 + 2 + 3 + 0 + 5),
        ("DASDV", (47 / 5) ** 0.5),
        ("ZC", 2),  # passing through a sample of exactly 0 is no crossing
        ("SSC", 3),  # one trough, and both ends of the flat step
        ("WAMP", 4),
        ("LD", 0),
    ],
)
def test_a_worked_example(name, expected):
    assert of_one_window([1, -2, 0, 3, 3, -2], name) == pytest.approx([expected])


@pytest.mark.parametrize("name", ["MNF", "MDF"])
@pytest.mark.parametrize("rate_hz", [460, 2000])
def test_a_tone_has_its_own_frequency(name, rate_hz):
    tone = np.sin(2 * np.pi * 80 * np.arange(2 * rate_hz) / rate_hz)
    np.testing.assert_allclose(extract_features(tone, rate_hz, name, 1000, 500), 80, atol=0.6)


@given(st.integers(4, 1100))
def test_median_frequency_at_any_length(length):
    samples = coloured_noise(length + 2)
    found = extract_features(samples, RATE_HZ, "MDF", length, 1)
    np.testing.assert_allclose(found, by_formula(samples, length, 1, "MDF"))


@given(
    st.integers(18, 1100), st.sampled_from(["db2", "sym8", "coif3", "bior2.2"]), st.integers(1, 5)
)
def test_wavelet_bands_at_any_length(length, wavelet, levels):
    samples, spec = (
        coloured_noise(length + 5),
        {"name": "WENG", "wavelet": wavelet, "levels": levels},
    )
    found = extract_features(samples, RATE_HZ, spec, length, 5)
    np.testing.assert_allclose(found, by_formula(samples, length, 5, **spec), atol=1e-10)


@pytest.mark.parametrize(("rate_hz", "bands"), [(200, 6), (1000, 8), (1024, 9), (2000, 9)])
def test_wavelet_energy_has_more_bands_at_higher_rates(rate_hz, bands):
    assert extract_features(coloured_noise(600, 1), rate_hz, "WENG").shape[1] == bands


def test_autoregression_finds_the_process():
    found = of_one_window(coloured_noise(20_000, 1), "AR")
    np.testing.assert_allclose(found, [0.9, -0.4, 0, 0], atol=0.03)


def test_sample_entropy_without_a_match_is_its_upper_bound():
    found = of_one_window(np.arange(6), "SAMPEN")
    assert found == pytest.approx([np.log(6)])  # four runs make six pairs


@pytest.mark.parametrize("order", [0, 1, 2])
def test_log_covariance_is_the_matrix_logarithm(order):
    samples = coloured_noise(200, 4) @ np.random.default_rng(1).normal(size=(4, 4))
    covariance = np.cov(np.diff(samples, order, axis=0).T, bias=True)
    expected = linalg.logm(covariance + 0.01 * np.trace(covariance) / 4 * np.eye(4))
    found = of_one_window(samples, {"name": "LOGCOV", "order": order, "ridge": 0.01})
    np.testing.assert_allclose(found, expected[np.triu_indices(4)], atol=1e-10)


@pytest.mark.parametrize(
    ("name", "shift"), [("LOGMAV", [1, 1]), ("WENG", [2] * 16), ("LOGCOV", [2, 0, 2])]
)
def test_another_unit_only_shifts_the_logarithms(name, shift):
    microvolts = coloured_noise(250, 2)
    change = of_one_window(microvolts * 1e-6, name) - of_one_window(microvolts, name)
    np.testing.assert_allclose(change, np.log(1e-6) * np.array(shift), atol=1e-9)


def test_log_covariance_treats_flat_and_twin_channels_alike_in_any_unit():
    samples = coloured_noise(250, 1) * [1, 1, 0]
    change = of_one_window(samples * 1e-3, "LOGCOV") - of_one_window(samples * 1e3, "LOGCOV")
    np.testing.assert_allclose(change, np.log(1e-12) * np.eye(3)[np.triu_indices(3)], atol=1e-7)


def test_hudgins_set_scores_as_libemg_does_on_real_gestures(shared):
    def session(name):
        files = sorted((shared / "data/gestures/s1" / name).glob("*.txt"))
        tables = [
            extract_features(np.loadtxt(file, delimiter=","), 1000, "HTD", 200, 100)
            for file in files
        ]
        classes = [file.stem.partition("class")[2] for file in files]
        return np.vstack(tables), np.repeat(classes, [len(table) for table in tables])

    accuracy = LinearDiscriminantAnalysis().fit(*session("train")).score(*session("test"))
    assert accuracy == pytest.approx(0.903, abs=0.001)
