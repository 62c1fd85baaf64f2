"""Any file that semgx reads, played as if a sensor were sending it."""

from collections.abc import Sequence

import numpy as np

from semgx.core.errors import SemgxError, listed, require
from semgx.core.notices import notify
from semgx.recordings.assembly.muscles import likely_muscles
from semgx.recordings.assembly.targets import in_degrees, in_newton_metres, only_column
from semgx.recordings.assembly.timebase import series_on, stack
from semgx.recordings.columns import column as named_column
from semgx.recordings.columns import find, kind_of, unit_of
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.reading import read
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.sidecar import read_sidecar
from semgx_devices import Playback, StreamInfo


def replay_emg(
    path: str | None = None,
    columns: Sequence[str] | None = None,
    rate_hz: float | None = None,
    real_time: bool = True,
    muscles: Sequence[str] | None = None,
) -> Playback:
    """The EMG in `path`: the `columns`, else those named like the `muscles`, else all of it.

    `rate_hz` is for a file that gives none.
    """
    recording = _read(path, rate_hz, "device.emg")
    if columns:
        channels = [
            named_column(recording, name, "column in device.emg.columns") for name in columns
        ]
    else:
        channels = _muscle_columns(recording, muscles or ())
    require(
        not muscles or len(muscles) == len(channels),
        f"{path} gives the EMG {listed(each.name for each in channels)}, but the muscles are "
        f"{listed(muscles or ())}. Name a column for each with device.emg.columns=[…].",
    )
    block = stack(channels)
    names = tuple(muscles or (channel.name for channel in channels))
    info = StreamInfo(names, block.rate_hz, tuple(map(unit_of, channels)))
    return Playback(block.samples, info, real_time, _is_simulated(recording))


def replay_reference(
    path: str | None = None,
    column: str | None = None,
    rate_hz: float | None = None,
    real_time: bool = True,
) -> Playback:
    """The angle or torque in `path`: its `column`, else the only one of either kind."""
    recording, key = _read(path, rate_hz, "device.reference"), "device.reference.column"
    if column:
        channel: Channel | None = named_column(recording, column, key)
    else:
        channel = only_column(recording, "angle", key) or only_column(recording, "torque", key)
    if channel is None:
        raise SemgxError(f"None of {listed(recording.names)} is an angle or torque. Set {key}.")
    block = stack([channel])
    series = series_on(block, channel, DataSpec.max_gap_ms / 1000)
    is_torque = kind_of(channel) in ("torque", "force")
    series = (in_newton_metres if is_torque else in_degrees)(channel, series)
    values = series.held(np.arange(len(block.samples)) / block.rate_hz)
    name, unit = ("torque", series.unit) if is_torque else ("angle", "deg")
    info = StreamInfo((name,), block.rate_hz, (unit,))
    return Playback(values[:, None], info, real_time, _is_simulated(recording))


def _read(path: str | None, rate_hz: float | None, section: str) -> Recording:
    if not path:
        raise SemgxError(f"A replay needs its file: set {section}.path.")
    recording = read(path, rate_hz)
    for finding in recording.findings:
        notify(finding)
    require(
        any(each.rate_hz or each.stamps_s is not None for each in recording.channels),
        f"{path} has no time column and no stated rate. Set {section}.rate_hz.",
    )
    return recording


def _is_simulated(recording: Recording) -> bool:
    sidecar = read_sidecar(recording.path) if recording.path else None
    return sidecar is not None and sidecar.simulated


def _muscle_columns(recording: Recording, muscles: Sequence[str]) -> list[Channel]:
    named = [channel for muscle in muscles if (channel := find(recording, muscle))]
    if named and len(named) == len(muscles):
        return named
    channels = list(likely_muscles(recording).values())
    if muscles and len(muscles) == len(channels):
        require(
            not named,
            f"{recording.path} has only {listed(each.name for each in named)} of the muscles "
            f"{listed(muscles)}. Name a column for each with device.emg.columns=[…].",
        )
        pairs = (f"{each.name} as {muscle}" for each, muscle in zip(channels, muscles, strict=True))
        notify(f"The replayed columns are taken by position: {listed(pairs)}.")
    return channels
