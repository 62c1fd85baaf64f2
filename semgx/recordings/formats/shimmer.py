"""Shimmer exports. Consensys writes names and units; older programs add devices and RAW or CAL."""

import re

from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column, cell_at
from semgx.recordings.formats.table import Table
from semgx.recordings.recording import Channel

NAME = "Shimmer"
CONSENSYS_TIME = re.compile(r"_Timestamp\w{0,30}_(UN)?CAL\b")
CALIBRATIONS = {"RAW", "CAL", "UNCAL"}


def matches(table: Table) -> bool:
    is_consensys = any(CONSENSYS_TIME.search(line) for line in table.text.lines[:2])
    return is_consensys or _calibration_row(table) is not None


def read(table: Table) -> list[Channel]:
    calibration_at = _calibration_row(table)
    if calibration_at is None:
        names_at = 0 if CONSENSYS_TIME.search(table.text.lines[0]) else 1
        groups, units_at = [], names_at + 1
    else:
        names_at, units_at = calibration_at - 1, calibration_at + 1
        groups = table.row(calibration_at)
    units = table.row(units_at) if units_at < table.start else []
    columns = [
        Column(name, name or None, cell_at(units, at) or None, group=cell_at(groups, at) or None)
        for at, name in enumerate(table.row(names_at))
    ]
    return to_channels(table.read(columns), table.source)


def _calibration_row(table: Table) -> int | None:
    rows = {index: set(filter(None, table.row(index))) for index in (2, 3)}
    return next((index for index, cells in rows.items() if cells and cells <= CALIBRATIONS), None)
