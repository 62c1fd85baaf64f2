"""OpenSignals text files of BITalino and biosignalsplux: a JSON comment describes each device."""

import json
import re
from typing import Any

from semgx.core.errors import require
from semgx.recordings.formats.cells import header_number
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column, cell_at
from semgx.recordings.formats.roles import note_lost_packets
from semgx.recordings.formats.source import library_errors
from semgx.recordings.formats.table import Table
from semgx.recordings.recording import Channel

NAME = "OpenSignals"
DIGITAL_LINE = re.compile(r"[IO]\d|D[IO]\d?", re.IGNORECASE)


def matches(table: Table) -> bool:
    return table.is_signed("# opensignals")


def read(table: Table) -> list[Channel]:
    line = next((line for line in table.text.lines if re.match(r"#\s*\{", line)), "")
    require(line, "It lacks the line of JSON that describes its devices. Export it again.")
    with library_errors("an OpenSignals file"):
        devices = sorted(json.loads(line[1:]).values(), key=lambda each: each.get("position", 0))
        headed = [
            column
            for number, device in enumerate(devices, 1)
            for column in _columns(device, f"device{number}")
        ]
    columns = table.read(headed)
    note_lost_packets(columns[0], table.source)
    return to_channels(columns, table.source)


def _columns(device: dict[str, Any], group: str) -> list[Column]:
    """The analog columns come last, each with a label and a sensor that also find it."""
    names, labels, sensors = (
        [str(name) for name in device.get(key, [])] for key in ("column", "label", "sensor")
    )
    rate_hz = header_number(str(device["sampling rate"]))
    columns = [Column(name, name, group=group, rate_hz=rate_hz) for name in names]
    for column in columns:
        if DIGITAL_LINE.fullmatch(column.name):
            column.role = "marker"
    for index, column in enumerate(columns[-len(labels) :] if labels else []):
        column.sensor = cell_at(sensors, index)
        column.aliases = (labels[index], column.sensor)
        column.role = "signal"
    return columns
