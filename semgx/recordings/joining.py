"""One recording from the several files of a trial, such as EMG in one and the angle in another."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from semgx.core.errors import unknown
from semgx.recordings.columns import is_unnamed
from semgx.recordings.recording import Channel, Event, Recording


def join(parts: Mapping[str, Recording], offsets_s: Mapping[str, float] | None = None) -> Recording:
    """The channels and events of all parts, on the files' own clocks plus `offsets_s`.

    A column that has no name, or one that another part uses too, is named after its part.
    """
    offsets_s = offsets_s or {}
    for part in offsets_s:
        if part not in parts:
            raise unknown("{part} in data.offsets_s", part, filter(None, parts))
    if len(parts) == 1:
        return next(iter(parts.values()))
    uses = Counter(name for recording in parts.values() for name in recording.names)
    channels: list[Channel] = []
    events: list[Event] = []
    for part, recording in parts.items():
        offset_s = offsets_s.get(part, 0.0)
        is_alone = sum(channel.role == "signal" for channel in recording.channels) == 1
        for channel in recording.channels:
            name = channel.name
            if uses[name] > 1 or is_unnamed(channel):
                name = part if is_alone and channel.role == "signal" else f"{part} {name}"
            channels.append(_shifted(replace(channel, name=name), offset_s))
        events += [replace(event, time_s=event.time_s + offset_s) for event in recording.events]
    findings = tuple(finding for recording in parts.values() for finding in recording.findings)
    return Recording(tuple(channels), events=tuple(events), findings=findings)


def _shifted(channel: Channel, offset_s: float) -> Channel:
    stamps_s = None if channel.stamps_s is None else channel.stamps_s + offset_s
    return replace(channel, start_s=channel.start_s + offset_s, stamps_s=stamps_s)
