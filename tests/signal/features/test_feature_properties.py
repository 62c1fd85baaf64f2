"""What holds for every built-in feature."""

import math

import numpy as np
import pytest

from semgx.signal.features import FeatureSet, built_in, extract_features, extraction, resolve

pytestmark = pytest.mark.filterwarnings("error")
every_feature = pytest.mark.parametrize("name", built_in())
LENGTH, STEP = 60, 25


def noise(rows=400, channels=3):
    return np.random.default_rng(0).normal(size=(rows, channels))


def extract(samples, name):
    return extract_features(samples, 1000, name, LENGTH, STEP)


@every_feature
def test_a_window_alone_gives_what_it_gives_in_any_block(name, monkeypatch):
    samples = noise()
    starts = range(0, len(samples) - LENGTH + 1, STEP)
    alone = np.vstack([extract(samples[start : start + LENGTH], name) for start in starts])
    np.testing.assert_allclose(extract(samples, name), alone, rtol=1e-10, atol=1e-12)
    monkeypatch.setattr(extraction, "BLOCK_VALUES", 3 * 3 * LENGTH)
    np.testing.assert_allclose(extract(samples, name), alone, rtol=1e-10, atol=1e-12)


@every_feature
@pytest.mark.parametrize("artefact", [1e15, 1e59, 1e300, np.nan, -np.inf])
def test_an_artefact_changes_only_the_windows_that_hold_it(name, artefact):
    clean = noise()
    spoiled = clean.copy()
    spoiled[110:125] = artefact  # from just after window 2 to just before window 5
    others = np.r_[:3, 5:14]
    np.testing.assert_array_equal(extract(spoiled, name)[others], extract(clean, name)[others])


@every_feature
@pytest.mark.parametrize("gap", [np.nan, np.inf])
def test_a_gap_gives_nan_wherever_its_channel_is_used(name, gap):
    features = FeatureSet(resolve(name), 1000, LENGTH, STEP, 3)
    samples = noise()
    expected = features.compute(samples)
    expected[2:5, [channel in (1, None) for _, channel in features.columns]] = np.nan
    samples[100, 1] = gap
    np.testing.assert_array_equal(features.compute(samples), expected)


@every_feature
@pytest.mark.parametrize("level", [0, 1e-7, 0.1, -2048, 2**31])
def test_flat_channels_give_finite_values(name, level):
    samples = np.full((100, 3), float(level))
    assert np.isfinite(extract(samples, name)).all()
    samples[:, 0] = noise(100)[:, 0]
    assert np.isfinite(extract(samples, name)).all()


@pytest.mark.parametrize("level", [0, 0.1, -2048])
def test_flat_channels_give_the_right_values(level):
    flat = np.full(LENGTH, level)
    no_change = ["WL", "DASDV", "ZC", "WAMP", "MNF", "MDF", "SAMPEN"]
    no_spread = ["VAR", "SKEW", "KURT", "LS", "HJORTH"]
    np.testing.assert_array_equal(extract(flat, no_change + no_spread), 0)
    np.testing.assert_allclose(extract(flat, ["MAV", "RMS", "LD"]), abs(level))
    np.testing.assert_allclose(extract(flat, ["WRMS", "WVAR", "WSV"]), 0, atol=1e-10)
    np.testing.assert_array_equal(extract(flat, "AR"), [[level != 0, 0, 0, 0]])
    assert extract(flat, "SSC") == LENGTH - 2
    assert extract(flat, {"name": "LOGMAV", "order": 1}) == pytest.approx(math.log(1e-12))


@every_feature
def test_the_shortest_window_works(name):
    (feature,) = resolve(name)
    table = extract_features(noise(40), 1000, feature, feature.min_length(), 3)
    assert np.isfinite(table).all()


@every_feature
@pytest.mark.parametrize("channels", [1, 3])
def test_the_input_is_left_as_it_was(name, channels):
    samples = noise(LENGTH, channels)
    extract(samples, name)
    np.testing.assert_array_equal(samples, noise(LENGTH, channels))
    assert samples.flags.writeable


def test_features_together_give_what_each_gives_alone():
    names = [*built_in(), *reversed(built_in())]
    apart = np.hstack([extract(noise(), name) for name in names])
    np.testing.assert_array_equal(extract(noise(), names), apart)


@pytest.mark.parametrize(
    "convert",
    [np.asfortranarray, np.ndarray.tolist, lambda x: np.repeat(x, 2, axis=1)[:, ::2]]
    + [lambda x, kind=kind: x.astype(kind) for kind in ("u1", "i8", "f2", "f4", ">f8")],
)
def test_type_and_layout_do_not_matter(convert):
    samples = np.random.default_rng(0).integers(0, 256, size=(120, 3)).astype(float)
    names = list(built_in())
    np.testing.assert_array_equal(extract(convert(samples), names), extract(samples, names))
