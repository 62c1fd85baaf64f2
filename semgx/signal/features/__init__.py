"""The feature library. Importing a module here is what makes its features known by name."""

from semgx.signal.features import (  # noqa: F401
    amplitude,
    covariance,
    descriptors,
    predictability,
    spectral,
    statistics,
    waveform,
    wavelet,
)
from semgx.signal.features.base import Feature
from semgx.signal.features.catalog import GROUPS, Spec, built_in, resolve
from semgx.signal.features.extraction import FeatureSet, extract_features
from semgx.signal.windows import Windows

__all__ = [
    "GROUPS",
    "Feature",
    "FeatureSet",
    "Spec",
    "Windows",
    "built_in",
    "extract_features",
    "resolve",
]
