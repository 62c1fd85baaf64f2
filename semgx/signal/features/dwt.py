"""The discrete wavelet transform of many windows at once, as matrix products.

It gives the coefficients of `pywt.wavedec` with its default, symmetric extension. A level's matrix
is banded, so it is cut into small dense tiles; once few samples are left, one matrix does all the
remaining levels.
"""

import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from semgx.core.arrays import Array
from semgx.signal.windows import Windows

TILE_COEFFICIENTS = 8
DENSE_LENGTH = 80


@dataclass(frozen=True)
class _Tile:
    """Part of a level's matrix, whose rows give approximation and detail in turn."""

    rows: slice
    samples: slice
    matrix: Array


def bands(windows: Windows, wavelet: str, levels: int) -> list[Array]:
    """The last approximation, then the details from coarse to fine.

    Each is (coefficients, windows, channels).
    """
    stacked = np.ascontiguousarray(windows.cut(windows.signal).swapaxes(0, 1))
    approximation = stacked.reshape(windows.length, -1)
    details: list[Array] = []
    while len(details) < levels and len(approximation) > DENSE_LENGTH:
        tiles = _level_tiles(wavelet, len(approximation))
        both = np.empty((tiles[-1].rows.stop, approximation.shape[1]))
        for tile in tiles:
            np.matmul(tile.matrix, approximation[tile.samples], out=both[tile.rows])
        approximation = both[::2]
        details.insert(0, both[1::2])
    matrix, parts = dense_transform(wavelet, levels - len(details), len(approximation))
    coarse = matrix @ approximation
    every = [coarse[part] for part in parts] + details
    return [band.reshape(len(band), windows.count, -1) for band in every]


@lru_cache(maxsize=64)
def dense_transform(wavelet: str, levels: int, length: int) -> tuple[Array, list[slice]]:
    """The whole transform as one (coefficients, length) matrix, and each band's rows in it."""
    import pywt

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")  # WENG is defined with such deep levels
        matrices = pywt.wavedec(np.eye(length), wavelet, level=levels, axis=0)
    ends = np.cumsum([len(matrix) for matrix in matrices]).tolist()
    return np.vstack(matrices), [slice(*pair) for pair in zip([0, *ends], ends, strict=False)]


@lru_cache(maxsize=64)
def _level_tiles(wavelet: str, length: int) -> list[_Tile]:
    import pywt

    filters = np.array(pywt.Wavelet(wavelet).filter_bank[:2]).T
    taps = len(filters)
    extended = np.pad(np.arange(length), taps - 1, mode="symmetric")
    # For each coefficient, the sample under each tap.
    under = np.lib.stride_tricks.sliding_window_view(extended, taps)[1::2, ::-1]
    tiles = []
    for first in range(0, len(under), TILE_COEFFICIENTS):
        reached = under[first : first + TILE_COEFFICIENTS]
        samples = slice(int(reached.min()), int(reached.max()) + 1)
        picks = reached[:, :, None] == np.arange(samples.start, samples.stop)
        matrix = (filters.T @ picks).reshape(2 * len(reached), -1)
        tiles.append(_Tile(slice(2 * first, 2 * first + len(matrix)), samples, matrix))
    return tiles
