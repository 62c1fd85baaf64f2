"""Features of the bands of a discrete wavelet transform."""

import math
from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import unknown
from semgx.core.steps import stored
from semgx.signal.features.base import SILENCE, Feature, floored_log
from semgx.signal.features.dwt import bands
from semgx.signal.windows import Windows

MOST_LEVELS = 16


def _energy(band: Array) -> Array:
    squares: Array = np.einsum("kn,kn->n", band, band)
    return squares


def _by_window(windows: Windows, per_band: list[Array]) -> Array:
    return np.array(per_band).reshape(len(per_band), windows.count, -1).swapaxes(0, 1)


@dataclass(frozen=True)
class _OfWavelet(Feature):
    wavelet: str = "db4"
    """A discrete wavelet, by its name in PyWavelets."""

    def __post_init__(self) -> None:
        import pywt

        known = pywt.wavelist(kind="discrete")
        if self.wavelet not in known:
            raise unknown("wavelet", self.wavelet, known)

    def min_length(self) -> int:
        import pywt

        return int(pywt.Wavelet(self.wavelet).dec_len)


@dataclass(frozen=True)
class _OfDetails(_OfWavelet):
    levels: int = 3
    """How many times the signal is split."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("levels", 1, MOST_LEVELS, whole=True)

    def details(self, windows: Windows) -> list[Array]:
        """The detail bands from coarse to fine, each (coefficients, windows × channels)."""
        return windows.shared(bands, self.wavelet, self.levels)[1:]

    def parts(self, rate_hz: float) -> list[str]:
        return [f"d{level}" for level in range(self.levels, 0, -1)]


@stored("feature.WRMS")
@dataclass(frozen=True)
class WRMS(_OfDetails):
    """The RMS of the last level's detail coefficients."""

    def parts(self, rate_hz: float) -> list[str]:
        return []

    def compute(self, windows: Windows) -> Array:
        band = self.details(windows)[0]
        return np.sqrt(_energy(band) / len(band)).reshape(windows.count, -1)


@stored("feature.WVAR")
@dataclass(frozen=True)
class WVAR(_OfDetails):
    """Wavelet variance: the variance of the absolute coefficients in each detail band."""

    def compute(self, windows: Windows) -> Array:
        return _by_window(windows, [np.abs(band).var(axis=0) for band in self.details(windows)])


@stored("feature.WSV")
@dataclass(frozen=True)
class WSV(_OfDetails):
    """Wavelet singular value: the 2-norm of each detail band."""

    def compute(self, windows: Windows) -> Array:
        return np.sqrt(_by_window(windows, [_energy(band) for band in self.details(windows)]))


@dataclass(frozen=True)
class _OfAllBands(_OfWavelet):
    wavelet: str = "sym8"
    """A discrete wavelet, by its name in PyWavelets."""
    levels: int | None = None
    """How many times the signal is split. By default ⌊log₂ rate⌋ − 2, which is 7 at 1000 Hz."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.levels is not None:
            self._check("levels", 1, MOST_LEVELS, whole=True)

    def levels_at(self, rate_hz: float) -> int:
        """The number of levels for a signal at this rate."""
        return self.levels or max(1, math.floor(math.log2(rate_hz)) - 2)

    def parts(self, rate_hz: float) -> list[str]:
        levels = self.levels_at(rate_hz)
        return [f"a{levels}", *(f"d{level}" for level in range(levels, 0, -1))]

    def all_bands(self, windows: Windows) -> list[Array]:
        """The approximation, then the details from coarse to fine."""
        return windows.shared(bands, self.wavelet, self.levels_at(windows.rate_hz))


@stored("feature.WENG")
@dataclass(frozen=True)
class WENG(_OfAllBands):
    """Wavelet energy: ln Σc² in the last approximation and in each detail band."""

    def compute(self, windows: Windows) -> Array:
        energies = [_energy(band) for band in self.all_bands(windows)]
        return floored_log(_by_window(windows, energies), SILENCE**2)


@stored("feature.WV")
@dataclass(frozen=True)
class WV(_OfAllBands):
    """The variance of the wavelet energy: ln var(c²) in the same bands as WENG."""

    def compute(self, windows: Windows) -> Array:
        variances = [np.square(band).var(axis=0) for band in self.all_bands(windows)]
        return floored_log(_by_window(windows, variances), SILENCE**4)
