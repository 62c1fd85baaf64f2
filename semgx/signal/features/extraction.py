"""From samples to a table of features, a cache-sized block of windows at a time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, require
from semgx.core.notices import notify
from semgx.core.steps import stored
from semgx.signal.features.base import Column, Feature
from semgx.signal.features.catalog import Spec, resolve
from semgx.signal.windows import Window, Windows, count_windows

MOST_GRID_CHANNELS = 512
LARGEST_SAMPLE = 1e60
"""Anything larger is no measurement and would overflow some features, so it counts as infinite."""
BLOCK_VALUES = 96_000
"""How many numbers a block should hold, so that it and its intermediates stay in the cache."""

# glibc hands freed memory back to the system until it has once freed a large block. Every block of
# windows would then fault its intermediates in afresh, which triples the time. Never being written,
# this array takes no real memory.
np.empty(16 * BLOCK_VALUES)


@stored("feature_set")
@dataclass
class FeatureSet:
    """Features of windows of `length` samples, taken every `step` samples."""

    features: Sequence[Feature]
    rate_hz: float
    length: int
    step: int
    channels: int

    def __post_init__(self) -> None:
        require(self.features, "No features are given. Name at least one, such as MAV.")
        self.columns: list[Column] = []
        self._places: list[tuple[Feature, slice]] = []
        for feature in self.features:
            self._require_length(feature)
            first = len(self.columns)
            self.columns += feature.columns(self.rate_hz, self.channels)
            self._places.append((feature, slice(first, len(self.columns))))
        self.width = len(self.columns)
        copies = any(feature.copies_windows for feature in self.features)
        rows = max(self.length, self.step) if copies else self.step
        self._block_windows = max(1, BLOCK_VALUES // (rows * self.channels))

    def compute(self, samples: Array) -> Array:
        """Map (samples, channels) to (windows, width).

        Where a window holds NaN or infinity, the values that rest on that channel are NaN.
        """
        if samples.shape[1:] != (self.channels,):
            raise SemgxError(f"Expected the shape (samples, {self.channels}), not {samples.shape}.")
        count = count_windows(len(samples), self.length, self.step)
        table = np.empty((count, self.width))
        for first in range(0, count, self._block_windows):
            rows = table[first : first + self._block_windows]
            start = first * self.step
            block = samples[start : start + (len(rows) - 1) * self.step + self.length]
            signal = np.ascontiguousarray(block, dtype=np.float64)
            if np.vdot(signal, signal) < LARGEST_SAMPLE**2:
                self._fill(rows, signal)
            else:
                self._fill_around_gaps(rows, signal)
        return table

    def _fill(self, rows: Array, signal: Array) -> Windows:
        signal.flags.writeable = False
        windows = Windows(signal, self.length, self.step, self.rate_hz)
        for feature, place in self._places:
            values, cells = np.asarray(feature.compute(windows)), rows[:, place]
            if values.size != cells.size or values.shape[:1] != cells.shape[:1]:
                raise SemgxError(
                    f"The feature {feature.label} returned the shape {values.shape} for "
                    f"{len(rows)} windows of {self.channels} channels. Return (windows, channels), "
                    "or (windows, parts, channels) and name the parts in `parts`."
                )
            cells[:] = values.reshape(cells.shape)
        return windows

    def _fill_around_gaps(self, rows: Array, signal: Array) -> None:
        missing = ~(np.abs(signal) < LARGEST_SAMPLE)
        spoiled = self._fill(rows, np.where(missing, 0.0, signal)).sum(missing) > 0
        or_any = np.column_stack([spoiled, spoiled.any(axis=1)])
        rows[or_any[:, [-1 if channel is None else channel for _, channel in self.columns]]] = (
            np.nan
        )

    def _require_length(self, feature: Feature) -> None:
        needed = feature.min_length()
        require(
            self.length >= needed,
            f"The window is too short for the feature {feature.label}: it has {self.length} "
            f"samples at {self.rate_hz:g} Hz, and needs {needed}. "
            f"Set its length_ms to {math.ceil(1000 * needed / self.rate_hz)} or more.",
        )


def extract_features(
    samples: ArrayLike,
    rate_hz: float,
    features: Spec | Iterable[Spec],
    length_ms: float = 250,
    step_ms: float = 25,
) -> Array:
    """The features of every whole window, as (windows, features × channels).

    `samples` is (samples, channels), or one channel as a vector, and is not filtered. The columns
    go by feature, then by channel. A feature is a name such as "MAV", a group such as "HTD", a
    mapping such as {"name": "WAMP", "threshold": 0.01}, or a `Feature`.
    """
    length, step = Window(length_ms, step_ms).samples(rate_hz)
    chosen = resolve(features)
    signal = _checked_signal(samples, length)
    table = FeatureSet(chosen, float(rate_hz), length, step, signal.shape[1]).compute(signal)
    if math.isnan(np.vdot(table, table)):
        notify("Some windows hold NaN or infinite samples. Their features are NaN on that channel.")
    return table


def _checked_signal(samples: ArrayLike, length: int) -> Array:
    wanted = "The samples must be an array of real numbers with the shape (samples, channels)"
    try:
        signal = np.asarray(samples)
    except ValueError as error:
        raise SemgxError(f"{wanted}, but their rows differ in length.") from error
    require(signal.dtype.kind in "fiu", f"{wanted}, but their type is {signal.dtype}.")
    require(signal.ndim in (1, 2) and signal.size, f"{wanted}, but their shape is {signal.shape}.")
    if isinstance(samples, np.ma.MaskedArray):
        signal = np.where(samples.mask, np.nan, signal)
    signal = signal.reshape(len(signal), -1)
    rows, channels = signal.shape
    if channels > rows:
        doubt = (
            f"The samples look transposed: the shape {signal.shape} means {rows} samples of "
            f"{channels} channels. Pass (samples, channels), for example samples.T."
        )
        # One window from a high-density grid has this shape too.
        require(rows == length and channels <= MOST_GRID_CHANNELS, doubt)
        notify(doubt)
    require(
        rows >= length,
        f"The signal has {rows} samples, fewer than one window of {length}. "
        "Pass a longer signal or a smaller length_ms.",
    )
    return signal
