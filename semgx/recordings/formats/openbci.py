"""The text files of the OpenBCI GUI."""

import re

import numpy as np

from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.roles import note_lost_packets
from semgx.recordings.formats.stated_rate import stated_rate_hz
from semgx.recordings.formats.table import Table
from semgx.recordings.recording import Channel

NAME = "OpenBCI"


def matches(table: Table) -> bool:
    return table.is_signed("%openbci")


def read(table: Table) -> list[Channel]:
    header = table.find_row(r"%?Sample Index")
    if header is None:
        columns = _unnamed_columns(table)
    else:
        names = [name.lstrip("%") for name in table.row(header)]
        columns = table.read([Column.headed(index, name) for index, name in enumerate(names)])
    rate_hz = stated_rate_hz(table)
    columns[0].role = "counter"
    for column in columns:
        column.rate_hz = rate_hz
        # Time stamps show when bunches of samples reached the computer.
        if rate_hz and (column.unit == "s" or column.name.lower().startswith("timestamp")):
            column.role = "counter"
    note_lost_packets(columns[0], table.source)
    return to_channels(columns, table.source)


def _unnamed_columns(table: Table) -> list[Column]:
    """Before version 5: a counter, the channels, the accelerometer and perhaps time stamps."""
    columns = table.read()
    comments = " ".join(table.text.lines[: table.start])
    stated = re.search(r"Number of channels = ([0-9]{1,3})", comments)
    numbers = [column for column in columns[1:] if column.unit != "s"]
    numbers = [column for column in numbers if not np.all(column.values > 1e9)]
    count = int(stated[1]) if stated else next((n for n in (16, 8, 4) if n <= len(numbers)), 1)
    for column in columns[1 : 1 + count]:
        column.role, column.sensor = "signal", "EXG"
        column.unit = "microvolts" if "microvolts" in comments else None
    for column in columns[1 + count :]:
        column.role = "marker" if column in numbers else "counter"
    return columns
