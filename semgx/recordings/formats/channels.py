"""From the columns of one table to channels, each on its own time base."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from semgx.core.arrays import Array, Mask
from semgx.core.errors import SemgxError, counted, require
from semgx.recordings import limits
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.roles import UNIX_TIME_S, assign_roles
from semgx.recordings.formats.source import Source, quoted
from semgx.recordings.formats.timing import IGNORE_TIME, TimeBase, is_periodic, time_base
from semgx.recordings.read_options import TIME_UNITS_S, settle_with
from semgx.recordings.recording import Channel, RateSource
from semgx.recordings.vocabulary import seconds_per

PLAUSIBLE_RATES_HZ = (8.0, 200_000.0)  # of a time column without a unit, read as seconds
RATES_AGREE = 0.02
SAME_TIME_S = 2e-6


def to_channels(columns: list[Column], source: Source) -> list[Channel]:
    """A time column times the columns after it, up to the next. The first also times any before."""
    columns = [column for column in columns if column.label or np.isfinite(column.values).any()]
    assign_roles(columns, source)
    first = next((column for column in columns if column.is_time), None)
    groups: dict[Column | None, list[Column]] = {first: []}
    time = first
    for column in columns:
        if column.is_time:
            time = column
        elif column.role == "signal" or np.isfinite(column.values).any():
            groups.setdefault(time, []).append(column)
    return [
        channel
        for time, timed in groups.items()
        if timed
        for channel in _Rows(time, timed, source).channels()
    ]


class _Rows:
    """Columns that share their rows' times."""

    def __init__(self, time: Column | None, columns: list[Column], source: Source) -> None:
        self.columns, self.source = columns, source
        self.stated_hz = next((column.rate_hz for column in columns if column.rate_hz), None)
        self.stamps_s = None if time is None else self._stamps_s(time)

    def channels(self) -> list[Channel]:
        if self.stamps_s is not None and self.base.slots is not None:
            limits.check_values(int(self.base.slots[-1]) * len(self.columns))
        return [self._channel(column) for column in self.columns]

    @cached_property
    def base(self) -> TimeBase:
        return TimeBase(None) if self.stamps_s is None else time_base(self.stamps_s)

    def _channel(self, column: Column) -> Channel:
        values, base, stated_hz = column.values, self.base, column.rate_hz
        present = np.isfinite(values)
        is_partial = column.role == "signal" and present.any() and not present.all()
        if is_partial and (own := self._own_base(present, stated_hz)) is not None:
            values, base, stated_hz = values[present], own, None
        rate_hz, rate_source = self._rate(base, stated_hz, is_slower=base is not self.base)
        if base is self.base and rate_source != "time":
            base = replace(base, stamps_s=None)
        if column.role == "signal":
            for finding in base.findings:
                self.source.note(finding)
        values = base.place(values)
        if is_partial:
            end = int(np.flatnonzero(np.isfinite(values))[-1]) + 1
            if end < len(values) and rate_source != "header" and base is self.base:
                self.source.note(f"{quoted(column.name)} ends after {end} of {len(values)} rows.")
            values = values[:end]
        return Channel(
            column.name,
            values,
            rate_hz,
            column.unit,
            base.start_s,
            None if base.stamps_s is None else base.stamps_s[: len(values)],
            column.role or "signal",
            column.categories,
            column.label,
            column.group,
            column.aliases,
            rate_source,
            column.sensor,
        )

    def _own_base(self, present: Mask, stated_hz: float | None) -> TimeBase | None:
        """The time base of a column whose empty cells are not gaps, else None."""
        is_slower = _is_slower(present)
        if self.stamps_s is None:
            rate_hz = stated_hz or self.source.options.rate_hz
            if not is_slower:
                return None
            return time_base(np.flatnonzero(present) / rate_hz) if rate_hz else TimeBase(None)
        if not is_slower and self.base.exact:
            return None
        # Where two tables were merged by time, each column is even although the rows are not.
        stamps_s = self.stamps_s[present]
        own = replace(time_base(stamps_s), findings=())
        if not is_slower:
            return own if own.exact else None
        # A slower reading keeps the time of its row, at which it became known.
        if own.error_s > SAME_TIME_S and own.slots is None:
            return replace(own, stamps_s=stamps_s)
        if own.error_s > SAME_TIME_S and own.slots is not None:
            slots = np.arange(own.slots[-1] + 1)
            return replace(own, stamps_s=np.interp(slots, own.slots, stamps_s))
        return own

    def _rate(
        self, base: TimeBase, stated_hz: float | None, is_slower: bool
    ) -> tuple[float | None, RateSource | None]:
        given_hz, timed_hz = self.source.options.rate_hz, base.rate_hz
        if timed_hz is None:
            if stated_hz:
                return stated_hz, "header"
            return (given_hz, "option") if given_hz else (None, None)
        if self.stamps_s is None:
            return timed_hz, "header" if self.stated_hz else "option"
        span_s = max(float(np.ptp(self.stamps_s[[0, -1]])), 1 / timed_hz)
        doubt = max(2 * base.error_s / span_s, 1e-5)
        if stated_hz:
            difference = abs(stated_hz / timed_hz - 1)
            if difference <= doubt or (difference <= RATES_AGREE and not base.exact):
                return stated_hz, "header"
            if difference > RATES_AGREE:
                require(
                    given_hz,
                    f"Its header says {stated_hz:g} Hz, but its time column gives {timed_hz:g} "
                    f"Hz. Say which is right with {settle_with('rate_hz', 'N')}.",
                )
                return given_hz, "option"
        if given_hz and not base.exact and not is_slower and 0.8 < given_hz / timed_hz < 1.25:
            return given_hz, "option"
        return timed_hz, "time"

    def _stamps_s(self, time: Column) -> Array | None:
        """The rows' times in seconds. Rows with neither a time nor a value are dropped."""
        require(time.categories is None, f"{quoted(time.name)} holds text, not time. {IGNORE_TIME}")
        stamps = time.values
        known = np.isfinite(stamps)
        if len(stamps) > 2 and stamps[-1] == stamps[-2] == 0 and (known & (stamps != 0)).any():
            end = np.flatnonzero(known & (stamps != 0))[-1] + 1
            if not any(np.nan_to_num(column.values[end:]).any() for column in self.columns):
                stamps, known = stamps[:end], known[:end]  # the rest is padding
                for column in self.columns:
                    column.values = column.values[:end]
        if known.sum() < min(2, len(stamps)):
            return None
        if not known.all():
            kept = np.logical_or.reduce([known, *(np.isfinite(c.values) for c in self.columns)])
            for column in self.columns:
                column.values = column.values[kept]
            stamps = self._fill_in(stamps[kept], time)
        scale = self._seconds_per_unit(time, stamps)
        return None if scale is None else stamps if scale == 1 else stamps * scale

    def _fill_in(self, stamps: Array, time: Column) -> Array:
        """Rows without a stamp are spaced evenly between and beyond those that have one."""
        known, rows = np.flatnonzero(np.isfinite(stamps)), np.arange(len(stamps))
        if len(known) == len(rows):
            return stamps
        missing = counted(len(rows) - len(known), "row")
        self.source.note(f"{quoted(time.name)} is missing in {missing}, and was filled in.")
        pace = np.median(np.diff(stamps[known]) / np.diff(known))
        filled: Array = np.interp(rows, known, stamps[known])
        return (filled + pace * (rows - np.clip(rows, known[0], known[-1]))).round(12)

    def _seconds_per_unit(self, time: Column, stamps: Array) -> float | None:
        """None when the column cannot be time, and the rate is known without it."""
        options, name = self.source.options, quoted(time.name)
        if scale := seconds_per(time.name, time.unit) or TIME_UNITS_S.get(options.time_unit or ""):
            return scale
        steps = np.diff(stamps[:10_000])
        forward = steps[steps > 0]
        if not len(forward):
            return None
        step = float(steps[(steps >= 0) & (steps <= 1000 * np.median(forward))].mean())
        step = min(step, float(np.quantile(forward, 0.999)))
        rate_hz = self.stated_hz or options.rate_hz
        for unit, scale in TIME_UNITS_S.items():
            if rate_hz and abs(step * scale * rate_hz - 1) < 0.1:
                return scale
            if 1 <= stamps[0] * scale / UNIX_TIME_S < 4:
                self.source.note(f"{name} has no unit, and is taken as Unix time in {unit}.")
                return scale
        lowest_hz, highest_hz = PLAUSIBLE_RATES_HZ
        has_signal = any(column.role == "signal" for column in self.columns)
        if 1 / highest_hz <= step <= 1 / lowest_hz or not has_signal:
            self.source.note(f"{name} has no unit, and is taken as time in seconds.")
            return 1.0
        if rate_hz and step == 1:
            return None
        raise SemgxError(
            f"The time column {name} has no unit, and steps by {step:.4g}, which in seconds "
            f"would be {1 / step:.4g} Hz. Give its unit with {settle_with('time_unit', 'ms')}, "
            f"for example. If it only counts samples, give {settle_with('rate_hz', 'N')}."
        )


def _is_slower(present: Mask) -> bool:
    """Whether values stand apart, or cells are empty at a steady pace, rather than in gaps."""
    rows = np.flatnonzero(present)
    if len(rows) < 2:
        return False
    if np.median(np.diff(rows)) >= 2:
        return True
    empty = np.flatnonzero(~present[rows[0] : rows[-1]])
    is_spread = len(empty) > 0.1 * len(rows) and np.diff(empty).min(initial=2) > 1
    return bool(is_spread) and is_periodic(empty)
