"""OpenSim motion and storage files (.mot, .sto)."""

import re

from semgx.core.errors import require
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.table import Table
from semgx.recordings.recording import Channel

NAME = "OpenSim"
TRANSLATION = re.compile(r"_t[xyz](/value)?$")
NO_COORDINATE = re.compile(
    r"force|torque|moment|activation|excitation|emg|length|speed|_u$|_[pv][xyz]$"
)
COORDINATE = re.compile(r"angle|/value$")
COORDINATES_TITLE = re.compile(r"^\W*(name ?= ?)?coordinates", re.MULTILINE)


def matches(table: Table) -> bool:
    return table.find_row(r"endheader\b") is not None


def read(table: Table) -> list[Channel]:
    end = table.find_row(r"endheader\b") or 0
    header = "\n".join(table.text.lines[:end]).lower()
    require(table.preamble[-1] > end, "It has no row of names after endheader.")
    names = table.row(table.preamble[-1])
    if len(names) == 1:
        names = names[0].split()
    stated = re.search(r"indegrees\s*=\s*(yes|no)|angles are in (degrees|radians)", header)
    angle_unit = stated and ("deg" if stated[1] == "yes" or stated[2] == "degrees" else "rad")
    # Files of muscle activity say `inDegrees=no` too, so that alone does not make a column radians.
    has_coordinates = angle_unit == "deg" or bool(COORDINATES_TITLE.search(header))
    columns = [Column(name, name or None) for name in names]
    for column in columns:
        name = column.name.lower()
        if name == "time":
            column.unit, column.is_time = "s", True
        elif not NO_COORDINATE.search(name) and (has_coordinates or COORDINATE.search(name)):
            column.unit = "m" if TRANSLATION.search(name) else angle_unit
    return to_channels(table.read(columns), table.source)
