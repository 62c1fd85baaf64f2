"""C3D files: the analog channels, and the points, which include a model's joint angles."""

from typing import Any

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import import_extra
from semgx.recordings import limits
from semgx.recordings.formats.column import cell_at
from semgx.recordings.formats.source import Source, library_errors
from semgx.recordings.recording import Channel, Event
from semgx.recordings.vocabulary import role_of

BLOCK_BYTES = 512
# POINT:ANGLES lists the points that are angles, and POINT:ANGLE_UNITS gives their unit.
MODEL_OUTPUTS = {"ANGLE": "deg", "FORCE": None, "MOMENT": None, "POWER": None, "SCALAR": None}


def read(source: Source) -> list[Channel]:
    c3d = import_extra("c3d", "formats")
    with library_errors("a C3D file"), source.path.open("rb") as stream:
        reader = c3d.Reader(stream)
        _check_size(reader, source.path.stat().st_size)
        _, points, analogs = zip(*reader.read_frames(), strict=True)
        start_s = (int(reader.first_frame) - 1) / float(reader.point_rate)
        source.events += _events(reader)
        return _analogs(reader, analogs, start_s) + _points(reader, np.array(points), start_s)


def _check_size(reader: Any, size: int) -> None:
    points, analogs = int(reader.point_used), int(reader.analog_used)
    limits.check_channels(3 * points + analogs)
    words = 4 * points + analogs * int(reader.analog_per_frame)
    frame_bytes = words * (4 if reader.point_scale < 0 else 2)
    held = size - (int(reader.header.data_block) - 1) * BLOCK_BYTES
    limits.check_claim(int(reader.frame_count), held // frame_bytes, "frames")


def _analogs(reader: Any, frames: tuple[Array, ...], start_s: float) -> list[Channel]:
    if not reader.analog_used:
        return []
    names, units = _texts(reader, "ANALOG:LABELS"), _texts(reader, "ANALOG:UNITS")
    return [
        Channel(
            name or f"ch{index}",
            values,
            float(reader.analog_rate),
            cell_at(units, index) or None,
            start_s,
            role=role_of(name),
            label=name or None,
        )
        for index, values in enumerate(np.concatenate(frames, axis=1))
        for name in [cell_at(names, index)]
    ]


def _points(reader: Any, frames: Array, start_s: float) -> list[Channel]:
    """`frames` is (frames, points, 5): X, Y, Z, a residual that is negative if unseen, cameras."""
    units = {
        name: cell_at(_texts(reader, f"POINT:{kind}_UNITS"), 0) or usual
        for kind, usual in MODEL_OUTPUTS.items()
        for name in _texts(reader, f"POINT:{kind}S")
    }
    names, length_unit = _texts(reader, "POINT:LABELS"), cell_at(_texts(reader, "POINT:UNITS"), 0)
    channels = []
    for index in range(frames.shape[1]):
        name = cell_at(names, index)
        # What stands before the colon is the subject's name.
        point = name.rpartition(":")[2] or f"point{index}"
        seen = frames[:, index, 3] >= 0
        for axis, values in zip("XYZ", frames[:, index].T, strict=False):
            channels.append(
                Channel(
                    f"{point}.{axis}",
                    np.where(seen, values.astype(float), np.nan),
                    float(reader.point_rate),
                    units.get(name, length_unit or None),
                    start_s,
                    label=f"{point}.{axis}",
                )
            )
    return channels


def _events(reader: Any) -> list[Event]:
    times = reader.get("EVENT:TIMES")
    if times is None or not times.total_bytes:
        return []
    contexts, labels = _texts(reader, "EVENT:CONTEXTS"), _texts(reader, "EVENT:LABELS")
    return [
        Event(float(60 * minutes + seconds), f"{cell_at(contexts, index)} {label}".strip())
        for index, (label, (minutes, seconds)) in enumerate(
            zip(labels, np.reshape(times.float_array, (-1, 2)), strict=False)
        )
    ]


def _texts(reader: Any, key: str) -> list[str]:
    """A list of strings. Past 255 items it goes on in LABELS2, LABELS3 and so on."""
    texts: list[str] = []
    parameter, part = reader.get(key), 1
    while parameter is not None and parameter.total_bytes:
        texts += [str(text).strip(" \0") for text in np.ravel(parameter.string_array)]
        part += 1
        parameter = reader.get(f"{key}{part}")
    return texts
