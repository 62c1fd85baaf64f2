"""How large the signal is."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import stored
from semgx.signal.features.base import Summed, floored_log
from semgx.signal.windows import Windows


def magnitude(windows: Windows, order: int) -> Array:
    """The absolute value of the signal, differenced `order` times."""
    return np.abs(windows.difference(order))


def energy(windows: Windows, order: int) -> Array:
    """Each window's sum of squares, after differencing `order` times."""
    return windows.sum(np.square(windows.difference(order)))


@stored("feature.MAV")
@dataclass(frozen=True)
class MAV(Summed):
    """Mean absolute value: Σ|x| / N."""

    def compute(self, windows: Windows) -> Array:
        return windows.mean(np.abs(windows.signal))


@stored("feature.IAV")
@dataclass(frozen=True)
class IAV(Summed):
    """Integrated absolute value: Σ|x|."""

    def compute(self, windows: Windows) -> Array:
        return windows.sum(np.abs(windows.signal))


@stored("feature.RMS")
@dataclass(frozen=True)
class RMS(Summed):
    """Root mean square: √(Σx² / N)."""

    def compute(self, windows: Windows) -> Array:
        return np.sqrt(windows.shared(energy, 0) / windows.length)


@stored("feature.MSR")
@dataclass(frozen=True)
class MSR(Summed):
    """Mean square root: Σ√|x| / N."""

    def compute(self, windows: Windows) -> Array:
        return windows.mean(np.sqrt(np.abs(windows.signal)))


@stored("feature.LD")
@dataclass(frozen=True)
class LD(Summed):
    """Log detector: exp(Σ ln(|x| + offset) / N), the geometric mean of the magnitudes."""

    offset: float = 0.0
    """Added to each magnitude. Without it, one sample of exactly 0 makes the window's value 0."""

    def __post_init__(self) -> None:
        self._check("offset", 0)

    def compute(self, windows: Windows) -> Array:
        with np.errstate(divide="ignore"):
            return np.exp(windows.mean(np.log(np.abs(windows.signal) + self.offset)))


@stored("feature.LOGMAV")
@dataclass(frozen=True)
class LOGMAV(Summed):
    """The natural logarithm of the mean absolute value, so that a gain becomes an offset."""

    order: int = 0
    """How often the signal is differenced first. Each time favours higher frequencies."""
    last_fraction: float = 1.0
    """The share of the window, counted from its end, that is used."""

    def __post_init__(self) -> None:
        self._check("order", 0, 2, whole=True)
        self._check("last_fraction", 0.001, 1)

    def min_length(self) -> int:
        return self.order + 1

    def used(self, length: int) -> int:
        """How many of the last values are averaged, in a window of `length` samples."""
        return max(1, round((length - self.order) * self.last_fraction))

    def compute(self, windows: Windows) -> Array:
        skipped = windows.length - self.order - self.used(windows.length)
        return floored_log(windows.mean(windows.shared(magnitude, self.order)[skipped:]))
