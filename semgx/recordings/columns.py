"""What a column is, judged by its name and unit, and finding a column by name."""

import re
from typing import Literal

from semgx.core.errors import unknown
from semgx.recordings.names import loose, words
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.units import known_unit, unit_in_name

# `emg` is plainly EMG. `signal` may be, as nothing speaks against it.
Kind = Literal["emg", "signal", "angle", "torque", "force", "label", "other"]


def _pattern(alternatives: str) -> re.Pattern[str]:
    return re.compile("|".join(alternatives.split()))


# These words decide even for a column in volts, as analogue sensors of every sort give volts.
OTHER_SENSORS = _pattern(
    r"acc[xyz]? accel\w* gyr[xyz]? gyro\w* mag[xyz] magnetomet\w* magnetic imu quat\w* "
    r"vel velocity angular speed cue glove inclin\w* sync trig trigger marker battery impedance"
)
TARGET_WORDS: dict[Kind, re.Pattern[str]] = {
    "label": _pattern(r"labels? class gestures? (re)?stimulus"),
    "torque": _pattern(r"torques? moments?"),
    "force": _pattern(r"forces? loadcell dynamometer"),
    "angle": _pattern(r"\w*angles? gonio\w* potentiometer theta winkel"),
}
# These decide only for a column that nothing marks as EMG: `Add Mag (mV)` is a muscle.
WEAK_WORDS: dict[Kind, re.Pattern[str]] = {
    "label": _pattern(r"movement posture grasp action"),
    "angle": _pattern(r"roll pitch yaw rotation"),
    "other": _pattern(
        r"mag [agm][xyz] orientation euler pos position encoder temp temperature pressure load "
        r"weight time timestamp frame index counter packet trial subject session rep "
        r"(re)?repetition event status target estimated predicted command robot"
    ),
}
JOINT = re.compile(r"(l|r|left|right)?(elbow|wrist|shoulder|knee|ankle|hip)(l|r|left|right)?")


def unit_of(channel: Channel) -> str | None:
    """The channel's unit, from its header or its name, in the usual spelling."""
    unit = known_unit(channel.unit)
    if unit and unit.quantity != "other":
        return unit.symbol
    return channel.unit or unit_in_name(channel.name)


def kind_of(channel: Channel) -> Kind:
    """What a column holds, as far as its name, unit and role tell."""
    parts = words(channel.name)
    unit = known_unit(unit_of(channel))
    if _has(parts, OTHER_SENSORS):
        return "other"
    if unit and unit.quantity != "voltage":
        return unit.quantity
    for kind, pattern in TARGET_WORDS.items():
        if _has(parts, pattern):
            return kind
    could_be_emg = channel.role == "signal" and channel.categories is None
    if could_be_emg and (unit or any("emg" in part or part == "exg" for part in parts)):
        return "emg"
    for kind, pattern in WEAK_WORDS.items():
        if _has(parts, pattern):
            return kind
    return "signal" if could_be_emg and not JOINT.fullmatch(loose(channel.name)) else "other"


def _has(parts: list[str], pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(part) for part in parts)


def of_kind(recording: Recording, *kinds: Kind) -> list[Channel]:
    return [channel for channel in recording.channels if kind_of(channel) in kinds]


def find(recording: Recording, name: str) -> Channel | None:
    """The column of this name, overlooking case, spaces and punctuation if that leaves one."""
    if channel := recording.find(name):
        return channel
    wanted = loose(name)
    alike = [channel for channel in recording.channels if loose(channel.name) == wanted]
    return alike[0] if len(alike) == 1 else None


def column(recording: Recording, name: str, what: str) -> Channel:
    """The column of this name, or an error that calls it `what` and gives the nearest."""
    channel = find(recording, name)
    if channel is None:
        raise unknown(what, name, recording.names)
    return channel


def is_unnamed(channel: Channel) -> bool:
    """Whether the channel goes only by its position in the file."""
    return channel.label is None and re.fullmatch(r"ch\d+", channel.name) is not None
