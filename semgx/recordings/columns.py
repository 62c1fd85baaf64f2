"""What a column is, judged by its name and unit, and finding a column by name."""

import re
from collections.abc import Mapping
from dataclasses import replace

from semgx.core.errors import unknown
from semgx.recordings import vocabulary
from semgx.recordings.names import loose, phrase
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.units import known_unit, unit_in_name
from semgx.recordings.vocabulary import Kind

EVERY_MUSCLE = "emg"  # as a key of stated units


def unit_of(channel: Channel) -> str | None:
    """The channel's unit, from its header or its name, in the usual spelling."""
    unit = known_unit(channel.unit)
    if unit and unit.quantity != "other":
        return unit.symbol
    return channel.unit or unit_in_name(channel.name)


def kind_of(channel: Channel) -> Kind:
    """What a column holds, as far as its own name, unit and role tell."""
    name, unit = phrase(channel.name), known_unit(unit_of(channel))
    if vocabulary.OTHER_SENSOR.search(name):
        return "other"
    if unit and unit.quantity != "voltage":
        return unit.quantity
    for kind, pattern in vocabulary.TARGET_WORDS.items():
        if pattern.search(name):
            return kind
    could_be_emg = channel.role == "signal" and channel.categories is None
    if could_be_emg and vocabulary.EMG_WORD.search(name):
        return "emg"
    if could_be_emg and unit:
        return "signal" if vocabulary.SPARE_INPUT.search(name) else "emg"
    for kind, pattern in vocabulary.WEAK_WORDS.items():
        if pattern.search(name):
            return kind
    sensor = phrase(channel.sensor or "")
    is_other = vocabulary.BARE_JOINT.fullmatch(name) or vocabulary.OTHER_SENSOR.search(sensor)
    if not could_be_emg or is_other:
        return "other"
    return "emg" if vocabulary.EMG_WORD.search(sensor) else "signal"


def of_kind(recording: Recording, *kinds: Kind) -> list[Channel]:
    return [channel for channel in recording.channels if kind_of(channel) in kinds]


def with_units(recording: Recording, units: Mapping[Channel, str]) -> Recording:
    """The recording with stated units in place of the file's."""
    channels = [replace(each, unit=units.get(each, each.unit)) for each in recording.channels]
    return replace(recording, channels=tuple(channels))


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
