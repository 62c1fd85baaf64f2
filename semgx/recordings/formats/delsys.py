"""Delsys exports: the CSV of EMGworks and of Trigno Discover, and the .mat of EMGworks."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from semgx.core.errors import SemgxError, require
from semgx.recordings.formats.cells import header_number
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column, cell_at, spread_right
from semgx.recordings.formats.source import Source
from semgx.recordings.formats.table import Table
from semgx.recordings.recording import Channel, Event

NAME = "Delsys"
LABEL_LINE = re.compile(
    r"Label: (?P<name>.{1,200}?) Sampling frequency: (?P<rate>\S+)"
    r"(?:.{0,200}? Unit: (?P<unit>.{0,40}?) ?Domain Unit)?",
    re.IGNORECASE,
)
TIME_HEADER = r"X ?\[s\]"
RATE_ROW = r"\d[\d.,]{0,20} ?Hz"
RATE_CELL = re.compile(r"(\S+) ?Hz", re.IGNORECASE)
EVENT_HEADERS = ["Type", "Name", "Label", "Time (s)"]


def matches(table: Table) -> bool:
    return _is_discover(table) or table.is_signed(f"{LABEL_LINE.pattern}|{TIME_HEADER}")


def read(table: Table) -> list[Channel]:
    columns = _discover(table) if _is_discover(table) else _emgworks(table)
    return to_channels(columns, table.source)


def _is_discover(table: Table) -> bool:
    return table.is_signed(rf"Application:\W+Trigno|{RATE_ROW}\W+{RATE_ROW}")


def _emgworks(table: Table) -> list[Column]:
    """A line about each channel, then a time column before each channel or before all."""
    require(table.preamble, "It has no row of channel names. Export it with its header.")
    header = table.find_row(TIME_HEADER)
    header = table.preamble[-1] if header is None else header
    columns = [Column.headed(index, cell) for index, cell in enumerate(table.row(header))]
    for column in columns:
        column.is_time = column.unit == "s" and column.name.upper().startswith("X")
    signals = [column for column in columns if column.label and not column.is_time]
    times = sum(column.is_time for column in columns)
    lines = (LABEL_LINE.match(line.strip('"')) for line in table.text.lines[:header])
    stated = [line for line in lines if line]
    for column in signals:
        line = next((line for line in stated if column.is_called(line["name"].strip())), None)
        if line:
            stated.remove(line)
            column.unit = line["unit"] or column.unit
            # Under one shared time column, the export has resampled the slower channels.
            column.rate_hz = None if times == 1 < len(signals) else header_number(line["rate"])
    return table.read(columns, ragged=True)


def _discover(table: Table) -> list[Column]:
    """Rows of sensors, modes, names, rates and, since version 2, periods and time columns."""
    rates_at = table.find_row(RATE_ROW)
    if rates_at is None:
        raise SemgxError("It has no row of rates under its names. Export it with its header.")
    names_at = table.previous_row(rates_at)
    names, rates = table.row(names_at), table.row(rates_at)
    sensors_at = table.previous_row(names_at)
    if "mode" in "".join(table.row(sensors_at)).lower():
        sensors_at = table.previous_row(sensors_at)
    sensors = spread_right(table.row(sensors_at) + [""] * len(names))
    columns = [Column.headed(index, name) for index, name in enumerate(names)]
    for index, column in enumerate(columns):
        sensor = re.sub(r" ?\(\d+\)$", "", sensors[index])
        rate = RATE_CELL.fullmatch(cell_at(rates, index))
        column.group = sensor or None
        column.rate_hz = header_number(rate[1]) if rate else None
        column.is_time = "time series" in column.name.lower()
        if sensor and column.name.upper().startswith("EMG"):
            column.aliases += (sensor,)
    periods_at = table.next_row(rates_at)
    periods = table.row(periods_at)
    has_periods = any(cell.endswith(" s") for cell in periods)
    if not has_periods or EVENT_HEADERS[0] not in periods:
        return table.read(columns, periods_at + has_periods, ragged=True)
    events_at = periods.index(EVENT_HEADERS[0])
    columns = columns[:events_at]
    columns += [
        Column(cell_at(periods, at), role="marker") for at in range(len(columns), events_at + 4)
    ]
    columns = table.read(columns, periods_at + 1, ragged=True)
    label, time = columns[events_at + 2 : events_at + 4]
    for row in np.flatnonzero(np.isfinite(time.values) & np.isfinite(label.values)):
        code = label.values[row]
        text = label.categories[int(code)] if label.categories else f"{code:g}"
        table.source.events.append(Event(float(time.values[row]), text))
    return columns[:events_at]


def matches_variables(variables: Mapping[str, Any]) -> bool:
    return {"Channels", "Fs", "Data"} <= variables.keys()


def read_variables(variables: Mapping[str, Any], source: Source) -> list[Channel]:
    """`Data` has a row for each channel, padded with zeros to the length of the fastest."""
    names = [str(name).strip() for name in np.atleast_1d(variables["Channels"])]
    rates_hz = np.broadcast_to(np.asarray(variables["Fs"], dtype=float), len(names))
    rows = np.atleast_2d(np.asarray(variables["Data"], dtype=float))
    rows = rows if len(rows) == len(names) else rows.T
    require(len(rows) == len(names), f"It names {len(names)} channels, but Data has another count.")
    ends = [len(np.trim_zeros(np.nan_to_num(row), "b")) for row in rows]
    # Zeros before the end of the longest channel are samples, as all those of a dead one are.
    duration_s = max(ends / rates_hz)
    source.format = f"{NAME} {source.format}"
    channels = []
    for name, row, end, rate_hz in zip(names, rows, ends, rates_hz.tolist(), strict=True):
        whole = round(duration_s * rate_hz)
        length = end if end >= max(1, whole - 2) else whole
        channels.append(Channel(name, row[:length], rate_hz, label=name))
    return channels
