"""Plain tables: any titles, then perhaps a row of names and a row of units, then the data."""

import re

import numpy as np

from semgx.core.errors import require
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.plain_header import find_header
from semgx.recordings.formats.source import quoted
from semgx.recordings.formats.stated_rate import stated_rate_hz
from semgx.recordings.formats.table import Table
from semgx.recordings.names import phrase
from semgx.recordings.recording import Channel

NAME = "table"
SENSOR_NAME = re.compile(r"(channel|sensor|device|muscle|electrode|variable)( (id|name|no))?")
SAMPLED_ROWS = 2000
MOST_USUAL_CHANNELS = 64


def read(table: Table) -> list[Channel]:
    columns = read_columns(table)
    require(
        len(columns[0].values) > 1 or (len(columns) > 1 and all(c.label for c in columns)),
        "It is text with a few numbers, not a table of samples.",
    )
    for column in columns:
        require(
            not _takes_turns(column),
            f"Its rows take turns between the values of {quoted(column.name)}, so they mix "
            "several signals. Export a column for each signal and a row for each instant.",
        )
    return to_channels(columns, table.source)


def read_columns(table: Table) -> list[Column]:
    """The columns with their names, units and any rate that a line above them states."""
    headed, start = find_header(table)
    columns = table.read(headed, start)
    if not headed and len(columns) > max(MOST_USUAL_CHANNELS, len(columns[0].values)):
        table.source.note(
            "It has more columns than rows. Each column is read as a channel; if the rows are "
            "the channels, transpose the table."
        )
    rate_hz = stated_rate_hz(table)
    for column in columns:
        column.rate_hz = rate_hz
    return columns


def _takes_turns(column: Column) -> bool:
    """Whether a column names the sensor of each row, as in a table in long form."""
    values = column.values[:SAMPLED_ROWS]
    if not SENSOR_NAME.fullmatch(phrase(column.name)) or len(values) < 4:
        return False
    levels = np.unique(values)
    is_id = column.categories is not None or np.array_equal(
        levels, levels[0] + np.arange(len(levels))
    )
    return bool(is_id and len(levels) <= len(values) / 2 and np.mean(np.diff(values) != 0) > 0.95)
