"""Missing samples: hold the last value, and count how long it has been held."""

import numpy as np

from semgx.core.arrays import Array, Indices

LARGEST_SAMPLE = 1e15  # anything larger is garbage, and would overflow the features
NEVER_SEEN = 2**40


class Hold:
    """Replaces each missing value with its column's last good one, or NaN if there is none."""

    def __init__(self, columns: int) -> None:
        self._last = np.full(columns, np.nan)
        self._age = np.full(columns, NEVER_SEEN)

    def process(self, chunk: Array) -> tuple[Array, Indices | None]:
        """The filled chunk, and each row's oldest value's age in samples (None if all are new)."""
        if not len(chunk):
            return chunk, None
        good = np.abs(chunk) < LARGEST_SAMPLE
        if good.all():
            self._last = chunk[-1].copy()
            self._age[:] = 0
            return chunk, None
        rows = np.arange(len(chunk))[:, None]
        newest = np.maximum.accumulate(np.where(good, rows, -1 - self._age), axis=0)
        held = np.take_along_axis(chunk, np.maximum(newest, 0), axis=0)
        filled = np.where(newest >= 0, held, self._last)
        ages = rows - newest
        self._last, self._age = filled[-1].copy(), ages[-1].copy()
        return filled, ages.max(axis=1)
