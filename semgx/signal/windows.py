"""Cutting a signal into windows: the config section, and the view that features work on."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from semgx.core.arrays import Array, Mask
from semgx.core.errors import require

Shared = TypeVar("Shared")
MOST_IN_A_BYTE = 255


@dataclass(frozen=True)
class Window:
    """Window k covers the samples from k × step up to k × step + length. Only whole ones count."""

    length_ms: float = 250
    """How much signal each estimate rests on."""
    step_ms: float = 50
    """The time between estimates. It may exceed the length."""

    def __post_init__(self) -> None:
        require_positive("window.length_ms", self.length_ms)
        require_positive("window.step_ms", self.step_ms)

    def samples(self, rate_hz: float) -> tuple[int, int]:
        """The length and the step in samples, each rounded to the nearest and at least 1."""
        require_positive("rate_hz", rate_hz)
        length, step = (float(ms) * float(rate_hz) / 1000 for ms in (self.length_ms, self.step_ms))
        return max(1, round(length)), max(1, round(step))


def require_positive(key: str, value: object) -> None:
    """Raise a SemgxError unless `value` is a finite number above zero."""
    fine = isinstance(value, Real) and 0 < float(value) < math.inf
    require(fine, f"{key} must be a number above 0, but is {value!r}.")


def count_windows(samples: int, length: int, step: int) -> int:
    """How many whole windows fit into so many samples."""
    return max(0, (samples - length) // step + 1)


class Windows:
    """Consecutive windows over a short, finite stretch of signal.

    `signal` is (samples, channels) in float64, and ends where the last window does.
    """

    def __init__(self, signal: Array, length: int, step: int, rate_hz: float) -> None:
        self.signal = signal
        self.length = length
        self.step = step
        self.rate_hz = rate_hz
        self.count = (len(signal) - length) // step + 1
        self._shared: dict[Hashable, Any] = {}

    @property
    def samples(self) -> Array:
        """A read-only view of every window's samples, as (windows, channels, length)."""
        return self.shared(by_channel, 0)

    def shared(self, function: Callable[..., Shared], *options: Hashable) -> Shared:
        """`function(self, *options)`, worked out once for all the features that ask for it."""
        key = function, options
        if key not in self._shared:
            self._shared[key] = function(self, *options)
        result: Shared = self._shared[key]
        return result

    def difference(self, order: int = 1) -> Array:
        """The signal differenced `order` times, which makes it that many rows shorter."""
        return self.shared(_difference, order) if order else self.signal

    def sum(self, series: Array | Mask) -> Array:
        """Each window's sum over its rows of `series`, as (windows, channels).

        `series` is made from the signal row by row. Where it is shorter than the signal, as a
        difference is, each window has that many rows fewer.

        Overlapping windows share the sums of whole steps. Nothing is ever subtracted, so neither
        an artefact nor rounding carries over from one window to another.
        """
        count, step = self.count, self.step
        if count == 1:
            only: Array = ones(len(series)).dot(series)
            return only
        rows = len(series) - (count - 1) * step
        steps, rest = divmod(rows, step)
        if steps < 2:
            return _sum_runs(series, count, rows, step)
        step_sums = _sum_runs(series, count + steps - 1, step, step)
        sums: Array = np.add.reduce(runs(step_sums, steps, count, 1))
        if rest:
            sums += _sum_runs(series[steps * step :], count, rest, step)
        return sums

    def mean(self, series: Array | Mask) -> Array:
        """Each window's mean over its rows of `series` (see `sum`), as (windows, channels)."""
        return self.sum(series) / float(len(series) - (self.count - 1) * self.step)


def runs(table: NDArray[Any], count: int, rows: int, step: int) -> NDArray[Any]:
    """A (count, rows, columns) view of `table`, each run `step` rows after the one before."""
    table = np.ascontiguousarray(table)
    columns, item = table.shape[1], table.itemsize
    strides = step * columns * item, columns * item, item
    return np.ndarray((count, rows, columns), table.dtype, table, 0, strides)


def by_channel(windows: Windows, order: int) -> Array:
    """A read-only (windows, channels, samples) view of the signal, differenced `order` times."""
    channels = np.ascontiguousarray(windows.difference(order).T)
    channels.flags.writeable = False
    shape = windows.count, len(channels), windows.length - order
    item = channels.itemsize
    strides = windows.step * item, channels.shape[1] * item, item
    return np.ndarray(shape, channels.dtype, channels, 0, strides)


def _difference(windows: Windows, order: int) -> Array:
    lower = windows.difference(order - 1)
    return lower[1:] - lower[:-1]


def _sum_runs(series: Array | Mask, count: int, rows: int, step: int) -> Array:
    if series.dtype != np.bool_ or rows > MOST_IN_A_BYTE:
        sums: Array = ones(rows) @ runs(series.astype(np.float64, copy=False), count, rows, step)
        return sums[:, 0]
    # Counting in bytes is several times faster, once each row has been moved as a single item.
    items = np.ascontiguousarray(series).view(f"V{series.shape[1]}")
    by_offset = np.ascontiguousarray(runs(items, count, rows, step).swapaxes(0, 1))
    counts: Array = np.add.reduce(by_offset.view(np.uint8), dtype=np.uint8).astype(np.float64)
    return counts


@lru_cache(maxsize=64)
def ones(count: int) -> Array:
    """A row of ones. A product with it is a much faster sum than NumPy's own."""
    return np.ones((1, count))
