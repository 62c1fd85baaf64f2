"""Vicon Nexus exports: blocks such as Devices, Trajectories and Events, in any order."""

import re
from itertools import pairwise

import numpy as np

from semgx.core.errors import require
from semgx.recordings.formats.cells import header_number, kind_of
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column, cell_at, spread_right
from semgx.recordings.formats.table import Table
from semgx.recordings.formats.text import Text
from semgx.recordings.recording import Channel, Event

NAME = "Vicon"
# A block begins with a title alone on its line, and then its rate alone on the next.
BLOCK = re.compile(
    rb'^[,;\t ]?"?([A-Za-z][A-Za-z ]{0,40})[,;\t" ]*\r?\n(?:[,;\t" ]*\r?\n)?'
    rb'[,;\t ]?"?(\d+(?:[.,]\d+)?)[,;\t" ]*\r?$',
    re.MULTILINE,
)
MOST_BLOCKS = 100
TITLE = r"(?:Devices|Trajectories|Model Outputs|Joints|Segments|Events|Gait Cycle Parameters)\W*$"
SUB_FRAME = re.compile(r"sub\W?frame", re.IGNORECASE)
FRAME_HEADER = r'Frame"?[,;\t]'
FRAME_LINE = re.compile(rb'(?im)^[,;\t "]{0,2}' + FRAME_HEADER.encode())


def matches(table: Table) -> bool:
    return table.is_signed(TITLE) and table.find_row(FRAME_HEADER) is not None


def read(table: Table) -> list[Channel]:
    content, text = table.text.content(), table.text
    header = text.lines[table.find_row(FRAME_HEADER) or 0]
    separator = max(",;\t", key=header.count)
    blocks = list(BLOCK.finditer(content))
    require(
        blocks and not FRAME_LINE.search(content, 0, blocks[0].start()),
        "It has a block without a rate under its title. Export it again from Nexus.",
    )
    require(len(blocks) <= MOST_BLOCKS, f"It has more than the limit of {MOST_BLOCKS} blocks.")
    bounds = pairwise([*(block.start() for block in blocks), len(content)])
    channels, line = [], text.first_line + content.count(b"\n", 0, blocks[0].start())
    for block, (start, end) in zip(blocks, bounds, strict=True):
        part = Table(Text.of_bytes(table.source, content[start:end], line), separator)
        line += content.count(b"\n", start, end)
        if block[1].lower() == b"events":
            table.source.events += _events(part)
        elif (names_at := part.find_row(FRAME_HEADER)) is not None:
            channels += _block(part, names_at, header_number(block[2].decode()))
    return channels


def _block(table: Table, names_at: int, rate_hz: float | None) -> list[Channel]:
    units_at = table.next_row(names_at)
    names, units = table.row(names_at), table.row(units_at)
    has_units = not any(kind_of(cell) == "number" for cell in units[:3])
    start = units_at + has_units
    if not any(line.strip(' ,;\t"') for line in table.text.lines[start:]):
        return []
    groups_at = table.previous_row(names_at)
    if kind_of(cell_at(table.row(groups_at), 0)) == "number":
        groups_at = -1  # the rate, as the row of groups is blank
    groups = spread_right(table.row(groups_at) + [""] * len(names))
    columns = []
    for index, name in enumerate(names):
        column = Column.headed(index, name, cell_at(units, index) if has_units else None)
        # What stands before the colon is the subject's name.
        column.group = groups[index].rpartition(":")[2].strip() or None
        column.rate_hz = rate_hz
        if name.upper() in ("X", "Y", "Z"):
            column.role = "signal"
        columns.append(column)
    columns = table.read(columns, start, ragged=True)
    frame = next((column for column in columns if column.is_called("Frame")), None)
    sub_frame = next((each for each in columns if SUB_FRAME.fullmatch(each.name)), None)
    signals = [column for column in columns if column not in (frame, sub_frame)]
    if not frame or not rate_hz or not (sub_frame or np.all(np.diff(frame.values))):
        return to_channels(signals, table.source)
    within = np.zeros(1) if sub_frame is None else np.nan_to_num(sub_frame.values)
    time_s = ((frame.values - 1) * (within.max() + 1) + within) / rate_hz
    time = Column("Frame", "Frame", "s", time_s, is_time=True)
    return to_channels([time, *signals], table.source)


def _events(table: Table) -> list[Event]:
    """Rows of subject, context, name and time. The subject is left out."""
    rows = map(table.row, range(3, len(table.text.lines)))
    return [
        Event(float(row[3].replace(",", ".")), " ".join(row[1:3]).strip())
        for row in rows
        if re.fullmatch(r"[0-9]+([.,][0-9]+)?", cell_at(row, 3))
    ]
