"""Which columns are time, counters and markers, so that none is taken for a muscle."""

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import counted, unknown
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.patterns import (
    counts_in_other_steps,
    is_counting,
    is_ramp,
    is_spare_clock,
    is_stepped,
    rises,
)
from semgx.recordings.formats.source import Source, quoted
from semgx.recordings.read_options import NO_TIME_COLUMN, settle_with
from semgx.recordings.recording import Role
from semgx.recordings.vocabulary import names_a_measurement, role_of, seconds_per, time_rank

UNIX_TIME_S = 1e9  # September 2001


def assign_roles(columns: list[Column], source: Source) -> None:
    """Set every `role`, and `is_time` on the columns that time the others."""
    undecided = [column for column in columns if column.role is None]
    for column in undecided:
        column.role = _role(column, source)
    numeric = [column for column in undecided if column.categories is None]
    wanted = source.options.time_column
    if wanted is not None:
        for column in columns:
            column.is_time = wanted != NO_TIME_COLUMN and column.is_called(wanted)
        if wanted == NO_TIME_COLUMN:
            _steady_ramps(numeric)
        elif not any(column.is_time for column in columns):
            raise unknown("time column", wanted, [column.name for column in columns])
    elif not any(column.is_time for column in columns):
        _find_time(numeric, source)
    for column in numeric:
        if _is_spare_counter(column):
            column.role = "counter"
            source.note(f"{quoted(column.name)} changes at one pace, and is taken for a counter.")


def _role(column: Column, source: Source) -> Role:
    if column.categories is not None:
        return "marker"
    if column.is_time or _rank(column):
        return "counter"
    role = role_of(column.name)
    if role != "signal" or column.unit or names_a_measurement(column.name):
        return role
    if is_counting(column.values) or (column.values[0] > UNIX_TIME_S and is_ramp(column.values)):
        return "counter"
    if is_stepped(column.values):
        source.note(f"{quoted(column.name)} holds a few steady values, and is taken for a marker.")
        return "marker"
    return "signal"


def _is_spare_counter(column: Column) -> bool:
    if column.role != "signal" or column.is_time or column.unit:
        return False
    return not names_a_measurement(column.name) and (
        counts_in_other_steps(column.values) or is_spare_clock(column.values)
    )


def _rank(column: Column) -> int:
    """`x`, `t` and `reaction time` name time only if their values rise."""
    rank = time_rank(column.name, column.unit)
    if rank == 1 and not column.unit:
        return int(rises(column.values))
    return rank


def _find_time(columns: list[Column], source: Source) -> None:
    named = [column for column in columns if _rank(column) == 2 or _is_loose_time(column)]
    if named:
        best = max(named, key=_merit_as_time)
        for column in named:
            # Signals at several rates each follow a time column of their own.
            is_paired = column.label == best.label or _filled(column) != _filled(best)
            column.is_time = column is best or (is_paired and rises(column.values))
        return
    ramps = _steady_ramps(columns)
    if not ramps:
        return
    name, values = quoted(ramps[0].name), ramps[0].values
    is_whole = np.array_equal(values, np.rint(values), equal_nan=True)
    if is_whole and values[0] < UNIX_TIME_S and source.options.time_unit is None:
        source.note(
            f"{name} rises steadily, so it is no muscle. If it is time, give its unit with "
            f"{settle_with('time_unit', 'ms')}, for example."
        )
    else:
        ramps[0].is_time = True


def _merit_as_time(column: Column) -> tuple[bool, bool, int]:
    return rises(column.values), seconds_per(column.name, column.unit) is not None, _rank(column)


def _steady_ramps(columns: list[Column]) -> list[Column]:
    """The columns that may be time by their values. They become counters."""
    ramps = [column for column in columns if _may_be_time(column, columns)]
    for column in ramps:
        column.role = "counter"
    return ramps


def _is_loose_time(column: Column) -> bool:
    return _rank(column) == 1 and rises(column.values)


def _may_be_time(column: Column, columns: list[Column]) -> bool:
    """A steady ramp that nothing names otherwise, and that is first or has no name at all."""
    if column.unit or names_a_measurement(column.name) or role_of(column.name) != "signal":
        return False
    is_placed = column is columns[0] or column.label is None or column.role == "counter"
    return is_placed and is_ramp(column.values) and not _is_row_number(column.values)


def _is_row_number(values: Array) -> bool:
    return is_counting(values) and values[0] in (0, 1)


def _filled(column: Column) -> int:
    return int(np.isfinite(column.values).sum())


def note_lost_packets(counter: Column, source: Source) -> None:
    """Report skips of a counter that wraps round. It cannot tell how many rows are missing."""
    values = counter.values[np.isfinite(counter.values)]
    steps = np.diff(values)
    if not (steps > 0).any():
        return
    usual = np.median(steps[steps > 0])
    if skips := int((steps % (np.ptp(values) + usual) > usual).sum()):
        source.note(
            f"The counter {quoted(counter.name)} skips {counted(skips, 'time')}, so samples were "
            "lost. The rows are read as they stand."
        )
