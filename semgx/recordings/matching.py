"""Fitting a recording to the inputs of a trained decoder."""

from collections.abc import Sequence

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, listed, require
from semgx.core.notices import notify
from semgx.recordings.assembly.targets import doubt_about_degrees, in_degrees, only_column
from semgx.recordings.assembly.timebase import Block, same_rate, series_on, stack
from semgx.recordings.candidates import possible_muscles
from semgx.recordings.columns import find, is_unnamed, unit_of
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.notes import Notes
from semgx.recordings.quality import check_emg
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
        channels = muscle_columns(recording, muscles, aliases)
        block = stack(channels)
        require(
            same_rate(block.rate_hz, rate_hz),
            f"The EMG is at {block.rate_hz:g} Hz, but the model was trained at {rate_hz:g} Hz. "
            "Record or export at that rate, or train a model on data like these.",
        )
        samples = block.samples
        _report_faults(samples, muscles, rate_hz)
        samples *= [_scale(each, unit) for each, unit in zip(channels, units, strict=True)]
        if uses_angle:
            return np.column_stack([samples, _held_angle(recording, block, angle_alias)])
    except SemgxError as error:
        raise SemgxError(f"{recording.path or 'The recording'}: {error}") from error
    return samples


def muscle_columns(
    recording: Recording, muscles: Sequence[str], aliases: Sequence[str] = ()
) -> list[Channel]:
    """The column of each muscle: by its name in training, by the muscle's, or else by position."""
    aliases = aliases or muscles
    named = [
        find(recording, alias) or find(recording, muscle)
        for muscle, alias in zip(muscles, aliases, strict=True)
    ]
    channels = [channel for channel in named if channel and channel.categories is None]
    is_found = len(set(channels)) == len(muscles)
    signals = possible_muscles(recording)
    if not signals or not all(map(is_unnamed, signals)):
        missing = [
            muscle if alias == muscle else f"{muscle} (or {alias})"
            for muscle, alias, channel in zip(muscles, aliases, named, strict=True)
            if channel not in channels or channels.count(channel) > 1
        ]
        require(
            is_found,
            f"The model needs channels that are missing: {listed(missing)}. There are "
            f"{listed(recording.names)}. Say which is which with --channel MUSCLE=COLUMN.",
        )
        return channels
    if not is_found:
        require(
            len(signals) == len(muscles),
            f"It has {len(signals)} signal columns without names, but the model needs "
            f"{len(muscles)} channels: {listed(muscles)}. Add a header row that names them, or "
            f"say which is which, as in --channel {muscles[0]}={signals[0].name}.",
        )
        channels = signals
    elif odd := [channel.name for channel in channels if channel not in signals]:
        notify(
            f"The model takes {listed(odd)}, which does not look like EMG. If the columns stand "
            "elsewhere than in training, say where with --channel MUSCLE=COLUMN."
        )
    pairs = zip(channels, muscles, strict=True)
    notify(
        "The file names no channels, so they are taken by position: "
        f"{listed(f'{channel.name} as {muscle}' for channel, muscle in pairs)}."
    )
    return channels


def _report_faults(samples: Array, muscles: Sequence[str], rate_hz: float) -> None:
    notes = Notes()
    for fault in check_emg(samples, muscles, rate_hz):
        notes.add_fault(fault, "The EMG")
    for line in notes.lines():
        notify(line)


def _scale(channel: Channel, wanted: str | None) -> float:
    own = unit_of(channel)
    if own is None or wanted is None:
        if wanted:
            notify(
                f"The file's EMG has no unit and is taken to be in {wanted}, like the model's. "
                "--unit emg=UNIT states another."
            )
        elif own:
            notify(f"The model's EMG had no unit. The file's is in {own} and is used as it is.")
        return 1.0
    scale = factor(own, wanted)
    if scale is None:
        raise SemgxError(
            f"'{channel.name}' is in {own}, but the model was trained on {wanted}, and the one "
            "does not convert into the other. If the file's unit is wrong, say --unit emg=UNIT."
        )
    if scale != 1.0:
        notify(f"The EMG was converted from {own} to the model's {wanted}.")
    return scale


def _held_angle(recording: Recording, block: Block, alias: str | None) -> Array:
    channel = find(recording, alias) if alias else None
    channel = channel or only_column(recording, "angle", "--channel angle=COLUMN")
    if channel is None:
        raise SemgxError(
            f"The model takes the joint angle as an input, and none of {listed(recording.names)} "
            "is one. Name it with --channel angle=COLUMN."
        )
    angle = in_degrees(channel, series_on(block, channel, DataSpec.max_gap_ms / 1000))
    if not angle.unit:
        doubt = doubt_about_degrees(angle.values)
        require(
            doubt is None,
            f"The angle '{channel.name}' has no unit, and {doubt}. Say which it is in with "
            f"--unit '{channel.name}=rad' or --unit '{channel.name}=deg'.",
        )
        notify(f"The angle '{channel.name}' has no unit and is taken as degrees.")
    return angle.held(np.arange(len(block.samples)) / block.rate_hz)
