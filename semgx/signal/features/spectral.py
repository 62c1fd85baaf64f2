"""Features of the power spectrum. They share one FFT."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import stored
from semgx.signal.features.base import Feature, ratio
from semgx.signal.windows import Windows


def fft_length(length: int) -> int:
    """The power of two to which a window is padded with zeros."""
    return 1 << (length - 1).bit_length()


def _frequencies_hz(windows: Windows) -> Array:
    padded = fft_length(windows.length)
    return np.arange(padded // 2) * (windows.rate_hz / padded)


def _power(windows: Windows) -> Array:
    """|DFT|² from 0 Hz to just below half the rate, as (windows, channels, bins)."""
    padded = fft_length(windows.length)
    spectrum = np.fft.rfft(windows.samples, padded)[..., :-1]
    power: Array = np.square(spectrum.real) + np.square(spectrum.imag)
    return power


class _Spectral(Feature):
    def min_length(self) -> int:
        return 4


@stored("feature.MNF")
@dataclass(frozen=True)
class MNF(_Spectral):
    """Mean frequency in Hz: Σ f·P / Σ P."""

    def compute(self, windows: Windows) -> Array:
        power = windows.shared(_power)
        # Padding spreads a constant over all bins, but a flat window has no frequency.
        varies = windows.sum(windows.signal[1:] != windows.signal[:-1]) > 0
        return ratio(power @ _frequencies_hz(windows), power.sum(axis=-1) * varies)


@stored("feature.MDF")
@dataclass(frozen=True)
class MDF(_Spectral):
    """Median frequency in Hz: the first bin at which the summed power passes half of the total."""

    def compute(self, windows: Windows) -> Array:
        summed = windows.shared(_power).cumsum(axis=-1)
        return _frequencies_hz(windows)[np.argmax(summed > summed[..., -1:] / 2, axis=-1)]


@stored("feature.MNP")
@dataclass(frozen=True)
class MNP(_Spectral):
    """Mean power: the mean of P = |DFT / N|² over the bins."""

    def compute(self, windows: Windows) -> Array:
        return windows.shared(_power).mean(axis=-1) / windows.length**2


@stored("feature.SM")
@dataclass(frozen=True)
class SM(_Spectral):
    """Spectral moment: Σ fᵒʳᵈᵉʳ·P."""

    order: int = 2
    """The power to which the frequency is raised."""

    def __post_init__(self) -> None:
        self._check("order", 0, 8, whole=True)

    def compute(self, windows: Windows) -> Array:
        return windows.shared(_power) @ _frequencies_hz(windows) ** self.order / windows.length**2
