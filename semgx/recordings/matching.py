"""Fitting a recording to the inputs of a trained decoder."""

from collections.abc import Sequence

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, listed, require
from semgx.core.notices import notify
from semgx.recordings.assembly.targets import doubt_about_degrees, in_degrees, only_column
from semgx.recordings.assembly.timebase import Block, same_rate, series_on, stack
from semgx.recordings.columns import find, is_unnamed, of_kind, unit_of
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.units import factor


def samples_for(
    recording: Recording,
    muscles: Sequence[str],
    units: Sequence[str | None],
    rate_hz: float,
    uses_angle: bool = False,
    aliases: Sequence[str] = (),
    angle_alias: str | None = None,
) -> Array:
    """The muscles in a decoder's order and units, and then, if it uses one, the held angle.

    `aliases` and `angle_alias` are the column names in the files that it was trained on.
    Sample k is at k / rate_hz from the first EMG sample, as in a Trial. What is missing is NaN.
    """
    for finding in recording.findings:
        notify(finding)
    try:
        channels = _muscle_columns(recording, muscles, aliases or muscles)
        block = stack(channels)
        require(
            same_rate(block.rate_hz, rate_hz),
            f"The EMG is at {block.rate_hz:g} Hz, but the model was trained at {rate_hz:g} Hz. "
            "Record or export at that rate, or train a model on data like these.",
        )
        samples = block.samples
        samples *= [_scale(each, unit) for each, unit in zip(channels, units, strict=True)]
        if uses_angle:
            return np.column_stack([samples, _held_angle(recording, block, angle_alias)])
    except SemgxError as error:
        raise SemgxError(f"{recording.path or 'The recording'}: {error}") from error
    return samples


def _muscle_columns(
    recording: Recording, muscles: Sequence[str], aliases: Sequence[str]
) -> list[Channel]:
    named = [
        find(recording, alias) or find(recording, muscle)
        for muscle, alias in zip(muscles, aliases, strict=True)
    ]
    channels = [channel for channel in named if channel and channel.categories is None]
    signals = of_kind(recording, "emg", "signal")
    has_no_names = bool(signals) and all(map(is_unnamed, signals))
    if len(set(channels)) < len(muscles):
        if has_no_names and len(signals) != len(muscles):
            raise SemgxError(
                f"It has {len(signals)} signal columns without names, but the model needs "
                f"{len(muscles)} channels: {listed(muscles)}. Add a header row that names them."
            )
        if not has_no_names:
            missing = [
                muscle if alias == muscle else f"{muscle} (or {alias})"
                for muscle, alias, channel in zip(muscles, aliases, named, strict=True)
                if channel not in channels or channels.count(channel) > 1
            ]
            raise SemgxError(
                f"The model needs channels that are missing: {listed(missing)}. There are "
                f"{listed(recording.names)}. Rename the columns, or train with data.channels."
            )
        channels = signals
    if has_no_names:
        pairs = zip(channels, muscles, strict=True)
        notify(
            "The file names no channels, so they are taken by position: "
            f"{listed(f'{channel.name} as {muscle}' for channel, muscle in pairs)}."
        )
    return channels


def _scale(channel: Channel, wanted: str | None) -> float:
    own = unit_of(channel)
    if own is None or wanted is None:
        if wanted:
            notify(f"The file's EMG has no unit and is taken to be in {wanted}, like the model's.")
        elif own:
            notify(f"The model's EMG had no unit. The file's is in {own} and is used as it is.")
        return 1.0
    scale = factor(own, wanted)
    if scale is None:
        raise SemgxError(
            f"'{channel.name}' is in {own}, but the model was trained on {wanted}, and the one "
            "does not convert into the other."
        )
    return scale


def _held_angle(recording: Recording, block: Block, alias: str | None) -> Array:
    channel = find(recording, alias) if alias else None
    channel = channel or only_column(recording, "angle", "the name 'angle' in the header")
    if channel is None:
        raise SemgxError(
            f"The model takes the joint angle as an input, and none of {listed(recording.names)} "
            "is one. Add a column 'angle (deg)'."
        )
    angle = in_degrees(channel, series_on(block, channel, DataSpec.max_gap_ms / 1000))
    if not angle.unit:
        doubt = doubt_about_degrees(angle.values)
        require(
            doubt is None,
            f"The angle '{channel.name}' has no unit, and {doubt}. Put (rad) or (deg) after its "
            "name in the header.",
        )
        notify(f"The angle '{channel.name}' has no unit and is taken as degrees.")
    return angle.held(np.arange(len(block.samples)) / block.rate_hz)
