"""The discrete wavelet transform of many windows at once, as matrix products.

It gives the coefficients of `pywt.wavedec` with its default, symmetric extension. A level's matrix
is banded, so one small tile of it slides along the samples. Once few samples are left, one dense
matrix does all the remaining levels.
"""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.signal.windows import Windows, runs

TILE_SAMPLES = 8
DENSE_LENGTH = 64


@dataclass(frozen=True)
class _Level:
    """One split into approximation and detail, for a given wavelet and number of samples."""

    extension: Indices
    """The sample at each place of the extended signal."""
    tile: Array
    """Maps a run of the extended signal to approximation and detail coefficients in turn."""
    tiles: int
    rows: int

    def split(self, extended: Array) -> Array:
        """The approximation in the even rows, and the detail in the odd ones."""
        both: Array = self.tile @ runs(extended, self.tiles, self.tile.shape[1], TILE_SAMPLES)
        return both.reshape(-1, extended.shape[1])[: self.rows]


def bands(windows: Windows, wavelet: str, levels: int) -> list[Array]:
    """The last approximation, then the details from coarse to fine.

    Each is (coefficients, windows × channels).
    """
    level = _level(wavelet, windows.length)
    places = level.extension[:, None] + np.arange(0, windows.count * windows.step, windows.step)
    both = level.split(windows.signal.take(places, axis=0).reshape(len(places), -1))
    details = [both[1::2]]
    while len(details) < levels and len(details[0]) > DENSE_LENGTH:
        level = _level(wavelet, len(details[0]))
        both = level.split(both.take(2 * level.extension, axis=0))
        details.insert(0, both[1::2])
    approximation = both[::2]
    if len(details) == levels:
        return [approximation, *details]
    matrix, parts = dense_transform(wavelet, levels - len(details), len(approximation))
    coarse = matrix @ approximation
    return [coarse[part] for part in parts] + details


@lru_cache(maxsize=64)
def dense_transform(wavelet: str, levels: int, length: int) -> tuple[Array, list[slice]]:
    """The whole transform as one (coefficients, length) matrix, and each band's rows in it."""
    import pywt

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")  # WENG is defined with such deep levels
        matrices = pywt.wavedec(np.eye(length), wavelet, level=levels, axis=0)
    edges = accumulate(map(len, matrices), initial=0)
    return np.vstack(matrices), [slice(*pair) for pair in pairwise(edges)]


@lru_cache(maxsize=64)
def _level(wavelet: str, length: int) -> _Level:
    import pywt

    filters = np.array(pywt.Wavelet(wavelet).filter_bank[:2])[:, ::-1]
    taps = filters.shape[1]
    tile = np.zeros((TILE_SAMPLES, TILE_SAMPLES + taps - 2))
    for row in range(0, TILE_SAMPLES, 2):
        tile[row : row + 2, row : row + taps] = filters
    rows = 2 * ((length + taps - 1) // 2)
    tiles = -(-rows // TILE_SAMPLES)
    margins = taps - 2, tiles * TILE_SAMPLES - length
    return _Level(np.pad(np.arange(length), margins, mode="symmetric"), tile, tiles, rows)
