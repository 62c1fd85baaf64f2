"""WitMotion logs, in which the rows of several sensors are mixed."""

import re
from dataclasses import replace

import numpy as np

from semgx.recordings import limits
from semgx.recordings.formats import plain
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.table import Table
from semgx.recordings.names import phrase
from semgx.recordings.recording import Channel

NAME = "WitMotion"
DEVICE_HEADER = re.compile(r"device ?name|address|设备名称")


def matches(table: Table) -> bool:
    for index in range(3):
        names = [phrase(name) for name in table.row(index)]
        if any(map(DEVICE_HEADER.fullmatch, names)):
            return any(re.search("angle|角度", name) for name in names)
    return False


def read(table: Table) -> list[Channel]:
    columns = plain.read_columns(table)
    device = next((each for each in columns if DEVICE_HEADER.fullmatch(phrase(each.name))), None)
    if device is None:
        return to_channels(columns, table.source)
    # The sensor's own clock is seldom set, and stands still on some models.
    kept = [each for each in columns if each is not device and "chip time" not in phrase(each.name)]
    codes = np.unique(device.values[np.isfinite(device.values)])
    limits.check_channels(len(codes) * len(kept))
    channels = []
    for code in codes:
        rows = device.values == code
        group = device.categories[int(code)] if device.categories else f"{code:g}"
        own = [replace(column, values=column.values[rows], group=group) for column in kept]
        channels += to_channels(own, table.source)
    return channels
