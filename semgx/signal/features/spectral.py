"""Features of the power spectrum. They share one FFT."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.core.steps import stored
from semgx.signal.features.base import Feature, ratio
from semgx.signal.windows import Windows


def fft_length(length: int) -> int:
    """The power of two to which a window is padded with zeros."""
    return 1 << (length - 1).bit_length()


def _power(windows: Windows) -> Array:
    """|DFT|² from 0 Hz to just below half the rate, as (windows × channels, bins)."""
    samples, size = windows.samples, fft_length(windows.length)
    padded = np.empty((*samples.shape[:2], size))  # NumPy's own padding would turn off its SIMD
    padded[..., : windows.length] = samples
    padded[..., windows.length :] = 0
    parts = np.fft.rfft(padded.reshape(-1, size)).view(np.float64)
    parts *= parts
    return parts[:, 0:size:2] + parts[:, 1:size:2]


def _moment(windows: Windows, order: int) -> Array:
    """Σ fᵒʳᵈᵉʳ·|DFT|², as (windows, channels)."""
    power = windows.shared(_power)
    weights = _frequencies_hz(power.shape[1], windows.rate_hz, order)
    moment: Array = power.dot(weights).reshape(windows.count, -1)
    return moment


@lru_cache(maxsize=64)
def _frequencies_hz(bins: int, rate_hz: float, order: int = 1) -> Array:
    return (np.arange(bins) * (rate_hz / 2 / bins)) ** order


@lru_cache(maxsize=64)
def _running_sum(size: int) -> Array:
    """The matrix whose column k sums the first k of `size` values, for k from 0 to `size`."""
    return np.triu(np.ones((size, size + 1)), 1)


def _median_bins(power: Array) -> Indices:
    """In each row, the first bin at which the running sum passes half of the total.

    It finds the right group of bins and then the bin, as a running sum over all is slow.
    """
    rows, bins = power.shape
    size = 1 << (bins.bit_length() - 1) // 2
    groups = power.reshape(rows, -1, size)
    totals = power.reshape(-1, size).dot(np.ones(size)).reshape(rows, -1)
    before = totals @ _running_sum(bins // size)
    half = before[:, -1:] / 2
    group = (before[:, 1:] > half).argmax(axis=1)
    each = np.arange(rows)
    summed = before[each, group, None] + groups[each, group] @ _running_sum(size)
    passed = summed[:, 1:] > half
    passed[:, -1] = half[:, 0] > 0  # certain, even where rounding says otherwise
    median: Indices = group * size + passed.argmax(axis=1)
    return median


class _Spectral(Feature):
    def min_length(self) -> int:
        return 4


@stored("feature.MNF")
@dataclass(frozen=True)
class MNF(_Spectral):
    """Mean frequency in Hz: Σ f·P / Σ P."""

    def compute(self, windows: Windows) -> Array:
        # Padding spreads a constant over all bins, but a flat window has no frequency.
        varies = windows.sum(windows.signal[1:] != windows.signal[:-1]) > 0
        return ratio(_moment(windows, 1), _moment(windows, 0) * varies)


@stored("feature.MDF")
@dataclass(frozen=True)
class MDF(_Spectral):
    """Median frequency in Hz: the first bin at which the summed power passes half of the total."""

    def compute(self, windows: Windows) -> Array:
        power = windows.shared(_power)
        frequencies_hz = _frequencies_hz(power.shape[1], windows.rate_hz)
        return frequencies_hz[_median_bins(power)].reshape(windows.count, -1)


@stored("feature.MNP")
@dataclass(frozen=True)
class MNP(_Spectral):
    """Mean power: the mean of P = |DFT / N|² over the bins."""

    def compute(self, windows: Windows) -> Array:
        return _moment(windows, 0) / (windows.length**2 * fft_length(windows.length) / 2)


@stored("feature.SM")
@dataclass(frozen=True)
class SM(_Spectral):
    """Spectral moment: Σ fᵒʳᵈᵉʳ·P."""

    order: int = 2
    """The power to which the frequency is raised."""

    def __post_init__(self) -> None:
        self._check("order", 0, 8, whole=True)

    def compute(self, windows: Windows) -> Array:
        return _moment(windows, self.order) / windows.length**2
