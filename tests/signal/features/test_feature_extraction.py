"""Asking for features: names, columns, a user's own class, and bad input."""

import subprocess
import sys

import numpy as np
import pytest
import yaml

from semgx.core.errors import SemgxError
from semgx.core.notices import collect_notices
from semgx.signal.features import GROUPS, Feature, FeatureSet, built_in, extract_features, resolve
from tests.support.needs import ROOT

SAMPLES = np.random.default_rng(0).normal(size=(500, 2))


class Extremes(Feature):
    def parts(self, rate_hz):
        return ["low", "high"]

    def compute(self, windows):
        return np.stack([windows.samples.min(axis=-1), windows.samples.max(axis=-1)], axis=1)


def test_columns_go_by_feature_then_part_then_channel():
    specs = ["mav", {"name": "AR", "order": 2}, "LOGCOV"]
    features = FeatureSet(resolve(specs), 1000, 250, 50, 2)
    assert features.columns == [
        *[(name, i) for name in ("MAV", "AR(order=2).a1", "AR(order=2).a2") for i in (0, 1)],
        *[(f"LOGCOV.{pair}", None) for pair in ("0_0", "0_1", "1_1")],
    ]
    assert features.compute(SAMPLES).shape == (6, features.width) == (6, 9)
    assert features.compute(SAMPLES[:249]).shape == (0, 9)


def test_a_group_stands_for_its_features():
    labels = [feature.label for feature in resolve(["HTD", "RMS", "LS4"])]
    assert labels == ["MAV", "ZC", "SSC", "WL", "RMS", "LS", "MFL", "MSR", "WAMP"]


@pytest.mark.parametrize("path", sorted(ROOT.glob("conf/features/*.yaml")), ids=lambda p: p.stem)
def test_every_shipped_set_runs(path):
    names = yaml.safe_load(path.read_text(encoding="utf-8"))["names"]
    assert np.isfinite(extract_features(SAMPLES, 1000, names)).all()


def test_the_manual_lists_every_feature_and_group():
    manual = (ROOT / "docs/features.md").read_text(encoding="utf-8")
    assert [name for name in [*built_in(), *GROUPS] if f"| `{name}`" not in manual] == []


def test_a_users_feature_mixes_with_the_built_in_ones():
    table = extract_features(SAMPLES, 1000, [Extremes(), "MAV"])
    window = SAMPLES[50:300]
    np.testing.assert_allclose(table[2], [*window.min(0), *window.max(0), *abs(window).mean(0)])


def test_a_users_feature_must_name_its_parts():
    class Unnamed(Extremes):
        parts = Feature.parts

    with pytest.raises(SemgxError, match=r"Unnamed returned the shape \(11, 2, 2\)"):
        extract_features(SAMPLES, 1000, Unnamed())


@pytest.mark.parametrize("view", ["samples", "signal"])
def test_a_users_feature_cannot_change_the_samples(view):
    class Careless(Feature):
        def compute(self, windows):
            getattr(windows, view)[:] = 0

    with pytest.raises(ValueError, match="read-only"):
        extract_features(SAMPLES.copy(), 1000, Careless())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"features": ["MAV", "WAMPP"]}, "Unknown feature 'WAMPP'. Did you mean 'WAMP'"),
        ({"features": ["HDT"]}, "Did you mean 'HTD'"),
        ({"features": []}, "No features"),
        ({"features": None}, "None is not a feature"),
        ({"features": [{"threshold": 1}]}, "is not a feature"),
        ({"features": [{"name": "WAMP", "treshold": 1}]}, "Did you mean 'threshold'"),
        ({"features": [{"name": "MAV", "order": 1}]}, "MAV has no options"),
        ({"features": [{"name": "HTD", "threshold": 1}]}, "HTD takes no options"),
        ({"features": [{"name": "ZC", "threshold": -1}]}, "'threshold' of the feature ZC"),
        ({"features": [{"name": "ZC", "threshold": "low"}]}, "must be a number"),
        ({"features": [{"name": "AR", "order": 2.5}]}, "must be a whole number"),
        ({"features": [{"name": "LOGMAV", "last_fraction": 0}]}, "from 0.001 to 1"),
        ({"features": [{"name": "WENG", "wavelet": "sim8"}]}, "Did you mean 'sym8'"),
        ({"features": ["AR"], "length_ms": 5}, "too short for the feature AR.*length_ms to 6"),
        ({"features": ["WENG"], "rate_hz": 200, "length_ms": 50}, "10 samples .* needs 16"),
        ({"features": ["WL"], "length_ms": 0.25}, "too short for the feature WL"),
        ({"samples": SAMPLES.T}, r"look transposed.*samples\.T"),
        ({"samples": SAMPLES[:250].T}, "look transposed"),
        ({"samples": np.zeros((256, 2000))}, "look transposed"),
        ({"samples": SAMPLES[:100]}, "100 samples, fewer than one window of 250"),
        ({"samples": np.zeros((300, 0))}, r"their shape is \(300, 0\)"),
        ({"samples": np.zeros((4, 2, 250))}, r"their shape is \(4, 2, 250\)"),
        ({"samples": SAMPLES * 1j}, "their type is complex"),
        ({"samples": "trial.csv"}, "array of real numbers"),
        ({"samples": [[1, 2], [3]]}, "rows differ in length"),
        ({"rate_hz": 0}, "rate_hz must be a number above 0"),
        ({"step_ms": -1}, "step_ms must be a number above 0"),
    ],
)
def test_bad_input_names_the_cause(arguments, message):
    with pytest.raises(SemgxError, match=message):
        extract_features(**{"samples": SAMPLES, "rate_hz": 1000, "features": "MAV", **arguments})


def test_a_prepared_set_refuses_other_channels():
    with pytest.raises(SemgxError, match=r"\(samples, 3\), not \(500, 2\)"):
        FeatureSet(resolve("MAV"), 1000, 250, 50, 3).compute(SAMPLES)


def test_one_window_of_a_large_grid_passes_with_a_warning():
    with collect_notices() as notices:
        assert extract_features(np.ones((100, 256)), 1000, "MAV", 100).shape == (1, 256)
    assert "look transposed" in notices[0]


def test_gaps_are_reported_once(caplog):
    masked = np.ma.masked_greater(SAMPLES, 2)
    with collect_notices():
        assert np.isnan(extract_features(masked, 1000, "HTD")).all()
    assert ["NaN" in message for message in caplog.messages] == [True]


def test_plain_features_need_only_numpy():
    code = (
        "import sys; from semgx.signal.features import extract_features;"
        "extract_features(range(300), 1000, ['HTD', 'MNF']);"
        "print(*{'torch', 'mlflow', 'scipy', 'pywt'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
