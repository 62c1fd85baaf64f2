"""LabVIEW measurement files (.lvm), with one time column, one for each channel, or none."""

import re

from semgx.core.errors import SemgxError, require
from semgx.recordings.formats.cells import header_number
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column, cell_at
from semgx.recordings.formats.table import Table
from semgx.recordings.formats.text import Text
from semgx.recordings.recording import Channel

NAME = "LabVIEW"
SIGNATURE = "LabVIEW Measurement"
UNSET_PERIOD_S = 1.0  # what LabVIEW writes when the program gave no period
# A segment's header runs from its `Channels` line to its row of names.
SEGMENT_HEADER = re.compile(
    rb"^(?:[\t,;]\r?\n)?(?:Notes[^\n]*\n)?Channels[\t,;][^\n]*\n"
    rb"(?:[^\n]*\n){0,40}?(X_Value[^\n]*)\n",
    re.MULTILINE,
)


def matches(table: Table) -> bool:
    return table.is_signed(SIGNATURE)


def read(table: Table) -> list[Channel]:
    stated = table.row(table.find_row("Separator") or 0)
    text = _one_segment(table.text)
    separator = "," if "Comma" in "".join(stated) else "\t" if "Tab" in "".join(stated) else None
    table = Table(text, separator)
    header = table.find_row("X_Value")
    if header is None:
        raise SemgxError("It has no row of names that begins with X_Value. Save it again.")
    facts = {row[0]: row for row in map(table.row, range(header)) if row}
    names, deltas, columns = table.row(header), facts.get("Delta_X", []), []
    periods_s = [header_number(cell_at(deltas, index)) for index in range(len(names) + 1)]
    for index, name in enumerate(names):
        column = Column.headed(index, name, cell_at(facts.get("Y_Unit_Label", []), index))
        if (period_s := periods_s[index]) and period_s != UNSET_PERIOD_S:
            column.rate_hz = float(f"{1 / period_s:.10g}")
        if name == "X_Value":
            column.is_time = cell_at(facts.get("X_Columns", []), 1) != "No"
            column.unit = None if periods_s[index + 1] == UNSET_PERIOD_S else "s"
            column.role = "counter"
        columns.append(column)
    return to_channels(table.read(columns, header + 1, ragged=True), table.source)


def _one_segment(text: Text) -> Text:
    """Blank the headers that are repeated before each block of samples."""
    if any(re.match(r"Multi_Headings\WNo", line) for line in text.lines[:20]):
        return text
    names: list[bytes] = []

    def blank(header: re.Match[bytes]) -> bytes:
        names.append(header[1])
        require(header[1] == names[0], "Its segments hold different channels. Save each by itself.")
        return header[0] if len(names) == 1 else b"\n" * header[0].count(b"\n")

    return Text.of_bytes(text.source, SEGMENT_HEADER.sub(blank, text.content()), text.first_line)
