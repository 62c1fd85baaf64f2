"""Putting channels with their own rates, starts and gaps on a trial's clock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.core.errors import SemgxError, require
from semgx.recordings.recording import Channel
from semgx.recordings.trial import Series

RATE_TOLERANCE = 2e-3  # a rate that was rounded, or measured from a time column
JITTER_STEPS = 2.5  # a step up to this many times the usual one is not a gap
LEAST_SHARE_RECORDED = 0.02
MOST_DISPLACEMENT_S = 0.25


@dataclass(frozen=True, eq=False)
class Block:
    """EMG of shape (samples, channels), whose first sample is at `start_s` on the file's clock."""

    samples: Array
    rate_hz: float
    start_s: float

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz


def same_rate(first_hz: float, second_hz: float) -> bool:
    return math.isclose(first_hz, second_hz, rel_tol=RATE_TOLERANCE)


def rate_of(channel: Channel) -> float:
    """The channel's rate, which is never assumed."""
    if channel.rate_hz is not None:
        return channel.rate_hz
    span_s = channel.time_s[-1] - channel.time_s[0]
    require(span_s > 0, f"Channel '{channel.name}' has too few samples to give a rate.")
    return float((len(channel.values) - 1) / span_s)


def stack(channels: Sequence[Channel]) -> Block:
    """EMG channels side by side on one even grid. What was not recorded is NaN."""
    rate_hz = rate_of(channels[0])
    for channel in channels:
        require(len(channel.values), f"Channel '{channel.name}' has no samples.")
        require(
            same_rate(rate_of(channel), rate_hz),
            f"'{channels[0].name}' is at {rate_hz:g} Hz and '{channel.name}' at "
            f"{rate_of(channel):g} Hz, but the muscles must share one rate. Choose those of one "
            "rate with muscles.names=[…].",
        )
    start_s = min(_start_s(channel) for channel in channels)
    places = [_rows(channel, start_s) for channel in channels]
    length = max(rows.stop if isinstance(rows, slice) else int(rows[-1]) + 1 for rows in places)
    if max(len(channel.values) for channel in channels) < LEAST_SHARE_RECORDED * length:
        raise SemgxError(
            f"The EMG spans {length / rate_hz:g} s and nearly all of that is gaps. Look for a "
            "jump in the time column, or for files of one trial that use different clocks."
        )
    samples = np.full((length, len(channels)), np.nan)
    for column, (channel, rows) in enumerate(zip(channels, places, strict=True)):
        samples[rows, column] = channel.values
    samples[np.isinf(samples)] = np.nan
    return Block(samples, rate_hz, start_s)


def _start_s(channel: Channel) -> float:
    return channel.start_s if channel.stamps_s is None else float(channel.stamps_s[0])


def _rows(channel: Channel, start_s: float) -> slice | Indices:
    if channel.stamps_s is None:
        first = round((channel.start_s - start_s) * rate_of(channel))
        return slice(first, first + len(channel.values))
    # Each sample takes its nearest row, or the next free one when stamps jitter or repeat.
    order = np.arange(len(channel.values))
    nearest = np.rint((channel.stamps_s - start_s) * rate_of(channel)).astype(np.int64)
    rows = np.maximum.accumulate(nearest - order) + order
    late_s = (rows - nearest).max() / rate_of(channel)
    require(
        late_s <= MOST_DISPLACEMENT_S,
        f"The time stamps of '{channel.name}' are too uneven: at one rate, its samples would be "
        f"up to {late_s:.2g} s from them. If the samples are in fact evenly spaced, ignore the "
        "stamps with data.time_column=none data.rate_hz=N (or --time-column none --rate-hz N).",
    )
    return rows


def series_on(block: Block, channel: Channel, max_gap_s: float) -> Series:
    """A target on the block's clock, NaN in long gaps and where it does not cover the EMG."""
    time_s = channel.time_s - block.start_s
    usable = np.isfinite(channel.values)
    usable[1:] &= time_s[1:] > np.maximum.accumulate(time_s)[:-1]
    time_s, values = time_s[usable], channel.values[usable].astype(np.float64)
    require(len(values), f"Column '{channel.name}' holds no values.")
    step_s = float(np.median(np.diff(time_s))) if len(time_s) > 1 else 1 / block.rate_hz
    slack_s = JITTER_STEPS * step_s
    require(
        time_s[0] < block.duration_s and time_s[-1] > -slack_s,
        f"'{channel.name}' runs from {time_s[0]:g} to {time_s[-1]:g} s after the start of the "
        f"EMG, which lasts {block.duration_s:g} s, so they do not overlap. If their files use "
        "different clocks, shift one with data.offsets_s={PART: SECONDS}.",
    )
    gaps = np.flatnonzero(np.diff(time_s) > max(max_gap_s, slack_s))
    if block.duration_s - time_s[-1] > slack_s:
        gaps = np.append(gaps, len(time_s) - 1)
    rows, marks_s = gaps + 1, time_s[gaps] + step_s
    if time_s[0] > slack_s:
        rows, marks_s = np.append(0, rows), np.append(time_s[0] - step_s, marks_s)
    marked = Series(np.insert(time_s, rows, marks_s), np.insert(values, rows, np.nan))
    return cropped(marked, 0.0, block.duration_s)


def cropped(series: Series, start_s: float, stop_s: float) -> Series:
    """The samples that bear on a stretch of time, counted from its start."""
    first = max(int(np.searchsorted(series.time_s, start_s + 1e-9, side="right")) - 1, 0)
    kept = slice(first, int(np.searchsorted(series.time_s, stop_s - 1e-9)) + 1)
    return Series(series.time_s[kept] - start_s, series.values[kept], series.unit)
