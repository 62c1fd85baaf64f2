"""How much, and how often, the signal changes from sample to sample."""

import math
from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import stored
from semgx.signal.features.amplitude import energy, magnitude
from semgx.signal.features.base import Summed, floored_log
from semgx.signal.windows import Windows


class _OfDifferences(Summed):
    def min_length(self) -> int:
        return 2


@dataclass(frozen=True)
class _Count(_OfDifferences):
    threshold: float = 0.0
    """The least change that counts, in the signal's unit (its square for SSC)."""

    def __post_init__(self) -> None:
        self._check("threshold", 0)


@stored("feature.WL")
@dataclass(frozen=True)
class WL(_OfDifferences):
    """Waveform length: Σ|Δx|."""

    def compute(self, windows: Windows) -> Array:
        return windows.sum(windows.shared(magnitude, 1))


@stored("feature.DASDV")
@dataclass(frozen=True)
class DASDV(_OfDifferences):
    """Difference absolute standard deviation value: √(Σ(Δx)² / (N − 1))."""

    def compute(self, windows: Windows) -> Array:
        return np.sqrt(windows.shared(energy, 1) / (windows.length - 1))


@stored("feature.MFL")
@dataclass(frozen=True)
class MFL(_OfDifferences):
    """Maximum fractal length: log₁₀ √(Σ(Δx)²)."""

    def compute(self, windows: Windows) -> Array:
        return floored_log(np.sqrt(windows.shared(energy, 1))) / math.log(10)


@stored("feature.ZC")
@dataclass(frozen=True)
class ZC(_Count):
    """Zero crossings: neighbours of opposite sign that differ by at least the threshold."""

    def compute(self, windows: Windows) -> Array:
        crossed = windows.signal[1:] * windows.signal[:-1] < 0
        if self.threshold:
            crossed &= windows.shared(magnitude, 1) >= self.threshold
        return windows.sum(crossed)


@stored("feature.SSC")
@dataclass(frozen=True)
class SSC(_Count):
    """Slope sign changes: samples with (x[i] − x[i−1])(x[i] − x[i+1]) ≥ threshold."""

    def min_length(self) -> int:
        return 3

    def compute(self, windows: Windows) -> Array:
        slopes = windows.difference()
        return windows.sum(slopes[1:] * slopes[:-1] <= -self.threshold)


@stored("feature.WAMP")
@dataclass(frozen=True)
class WAMP(_Count):
    """Willison amplitude: steps with |Δx| > threshold."""

    threshold: float = 0.002
    """The change that a step must exceed, in the signal's unit. Set it above the noise."""

    def compute(self, windows: Windows) -> Array:
        return windows.sum(windows.shared(magnitude, 1) > self.threshold)
