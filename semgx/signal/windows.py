"""Cutting a signal into windows: the config section, and the view that features work on."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from semgx.core.arrays import Array, Mask
from semgx.core.errors import require

Shared = TypeVar("Shared")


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
        """Every window's samples, read-only, as (windows, channels, length)."""
        return self.shared(_copy_out)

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

    def cut(self, series: Array) -> Array:
        """A view of each window's rows of `series`, as (windows, rows, channels).

        `series` is made from the signal sample by sample. Where it is shorter than the signal,
        as a difference is, each window has that many rows fewer.
        """
        if self.count == 1:
            return series[None]
        return _runs(series, self.count, len(series) - (self.count - 1) * self.step, self.step)

    def sum(self, series: Array | Mask) -> Array:
        """Each window's sum over its rows of `series` (see `cut`), as (windows, channels).

        Overlapping windows share the sums of whole steps. Nothing is ever subtracted, so neither
        an artefact nor rounding carries over from one window to another.
        """
        values: Array = series.astype(np.float64, copy=False)
        count, step = self.count, self.step
        rows = len(values) - (count - 1) * step
        if count == 1:
            return np.dot(_ones(rows), values)[None]  # type: ignore[no-any-return]
        steps, rest = divmod(rows, step)
        if steps < 2:
            return _sum_runs(values, count, rows, step)
        sums = _sum_runs(_sum_runs(values, count + steps - 1, step, step), count, steps, 1)
        if rest:
            sums += _sum_runs(values[steps * step :], count, rest, step)
        return sums

    def mean(self, series: Array | Mask) -> Array:
        """Each window's mean over its rows of `series` (see `cut`), as (windows, channels)."""
        return self.sum(series) / (len(series) - (self.count - 1) * self.step)


def _copy_out(windows: Windows) -> Array:
    by_channel = np.ascontiguousarray(windows.signal.T)
    every = np.lib.stride_tricks.sliding_window_view(by_channel, windows.length, axis=1)
    samples = np.ascontiguousarray(every[:, :: windows.step].swapaxes(0, 1))
    samples.flags.writeable = False
    return samples


def _difference(windows: Windows, order: int) -> Array:
    lower = windows.difference(order - 1)
    return lower[1:] - lower[:-1]


def _runs(series: Array, count: int, rows: int, step: int) -> Array:
    """A view of `count` runs of `rows` rows, each starting `step` rows after the one before."""
    series = np.ascontiguousarray(series)
    channels, item = series.shape[1], series.itemsize
    strides = step * channels * item, channels * item, item
    return np.ndarray((count, rows, channels), series.dtype, series, 0, strides)


def _sum_runs(series: Array, count: int, rows: int, step: int) -> Array:
    return _ones(rows) @ _runs(series, count, rows, step)


@cache
def _ones(count: int) -> Array:
    return np.ones(count)
