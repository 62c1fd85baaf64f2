"""Biometrics DataLOG text exports, whose header has a sentence for each channel."""

import re

from semgx.core.errors import require
from semgx.recordings.formats.cells import header_number
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.table import SIGNED_WITHIN_ROWS, Table
from semgx.recordings.recording import Channel

NAME = "Biometrics"
CHANNEL_LINE = re.compile(
    r"\"?(?:Channel \w+: '(?P<name>.{0,200})',|(?P<digital>Digital\w*).{0,200}?) \d+ values",
    re.IGNORECASE,
)
UNIT = re.compile(r"engineering units: ([^,]*)")
ROW_RATE = re.compile(r"(\d{1,9}(?:\.\d{1,9})?) samples per second")


def matches(table: Table) -> bool:
    return any(map(CHANNEL_LINE.match, table.text.lines[:SIGNED_WITHIN_ROWS]))


def read(table: Table) -> list[Channel]:
    columns: list[Column] = []
    rates_hz, start = set(), 0
    for index, line in enumerate(table.text.lines):
        if match := CHANNEL_LINE.match(line):
            unit = UNIT.search(line)
            column = Column.headed(len(columns), (match["name"] or match["digital"] or "").strip())
            column.unit = unit[1].strip(' ."\t') or None if unit else None
            column.role = "marker" if match["digital"] else "signal"
            columns.append(column)
            # Slower channels are stretched to the rate of the rows, and only their lines name it.
            rates_hz |= {header_number(rate) for rate in ROW_RATE.findall(line)}
            start = index + 1
    require(len(rates_hz) <= 1, "Its channels were exported at different rates. Export one rate.")
    columns = table.read(columns, max(start, table.start), ragged=True)
    for column in columns:
        column.rate_hz = next(iter(rates_hz), None)
    return to_channels(columns, table.source)
