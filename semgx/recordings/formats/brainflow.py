"""BrainFlow's files: no header, six decimals, a packet counter first and Unix time near the end."""

import re

import numpy as np

from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.roles import note_lost_packets
from semgx.recordings.formats.table import Table
from semgx.recordings.read_options import settle_with
from semgx.recordings.recording import Channel

NAME = "BrainFlow"
CELL = re.compile(r"-?[0-9]+\.[0-9]{6}")
UNIX_TIME = re.compile(r"[12][0-9]{9}\.[0-9]{6}")
# The width of a row tells the Ganglion, Cyton and Cyton with Daisy apart, but not their rates.
ELECTRODES_BY_WIDTH = {15: 4, 24: 8, 32: 16}
FEWEST_COLUMNS = 6


def matches(table: Table) -> bool:
    row = table.row(0)
    return (
        len(row) >= FEWEST_COLUMNS
        and all(map(CELL.fullmatch, row))
        and row[0].endswith(".000000")
        and bool(UNIX_TIME.fullmatch(row[-2]))
    )


def read(table: Table) -> list[Channel]:
    columns, source = table.read(), table.source
    counter, *middle, arrival, marker = columns
    electrodes = ELECTRODES_BY_WIDTH.get(len(columns))
    if electrodes:
        for index, column in enumerate(middle):
            column.role = "signal" if index < electrodes else "marker"
            column.sensor = "EXG" if index < electrodes else None
        source.note(f"By its width, ch1 to ch{electrodes} are taken for the electrodes.")
    counter.role, arrival.role, marker.role = "counter", "counter", "marker"
    note_lost_packets(counter, source)
    span_s = float(np.ptp(arrival.values))
    if source.options.rate_hz is None and span_s > 0:
        source.note(
            f"It does not state its board's rate; {len(arrival.values) / span_s:.0f} rows "
            f"arrived each second. Give the rate with {settle_with('rate_hz', 'N')}."
        )
    return to_channels(columns, source)
