"""The distribution of a window's samples, and Hjorth's parameters."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import stored
from semgx.signal.features.base import Feature, centred, dot, ratio, variance
from semgx.signal.windows import Windows


def _standard_moment(windows: Windows, power: int) -> Array:
    """The third or fourth central moment, over the standard deviation to that power."""
    deviations = windows.shared(centred, 0)
    squares = np.square(deviations)
    moment = dot(squares, deviations if power == 3 else squares) / windows.length
    return ratio(moment, windows.shared(variance, 0) ** (power / 2))


def _mobility(windows: Windows, order: int) -> Array:
    return np.sqrt(ratio(windows.shared(variance, order + 1), windows.shared(variance, order)))


@stored("feature.VAR")
@dataclass(frozen=True)
class VAR(Feature):
    """Variance: Σ(x − mean)² / N."""

    def min_length(self) -> int:
        return 2

    def compute(self, windows: Windows) -> Array:
        return windows.shared(variance, 0)


@stored("feature.SKEW")
@dataclass(frozen=True)
class SKEW(Feature):
    """Skewness: the third central moment over the standard deviation cubed."""

    def min_length(self) -> int:
        return 3

    def compute(self, windows: Windows) -> Array:
        return _standard_moment(windows, 3)


@stored("feature.KURT")
@dataclass(frozen=True)
class KURT(Feature):
    """Kurtosis: the fourth central moment over the variance squared; 3 for Gaussian noise."""

    def min_length(self) -> int:
        return 4

    def compute(self, windows: Windows) -> Array:
        return _standard_moment(windows, 4)


@stored("feature.LS")
@dataclass(frozen=True)
class LS(Feature):
    """L-scale, the second L-moment: half the mean distance between two different samples."""

    def min_length(self) -> int:
        return 2

    def compute(self, windows: Windows) -> Array:
        length = windows.length
        weights = np.arange(1 - length, length, 2) / (length * (length - 1))
        return np.sort(windows.shared(centred, 0)) @ weights


@stored("feature.ACT")
@dataclass(frozen=True)
class ACT(VAR):
    """Hjorth's activity, which is the variance."""


@stored("feature.MOB")
@dataclass(frozen=True)
class MOB(Feature):
    """Hjorth's mobility: √(var(Δx) / var(x)), per sample."""

    def min_length(self) -> int:
        return 3

    def compute(self, windows: Windows) -> Array:
        return _mobility(windows, 0)


@stored("feature.COMP")
@dataclass(frozen=True)
class COMP(Feature):
    """Hjorth's complexity: the mobility of Δx over that of x."""

    def min_length(self) -> int:
        return 4

    def compute(self, windows: Windows) -> Array:
        return ratio(_mobility(windows, 1), _mobility(windows, 0))
