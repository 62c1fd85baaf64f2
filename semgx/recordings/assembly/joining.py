"""One recording from the several files of a trial, such as EMG in one and the angle in another."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from semgx.core.errors import require, unknown
from semgx.recordings.columns import is_unnamed
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.folders.layout import list_files
from semgx.recordings.notes import Notes
from semgx.recordings.reading import read
from semgx.recordings.recording import Channel, Event, Recording

MOST_UNEQUAL_LENGTHS = 1.15


def read_trial(path: str | Path, **options: Any) -> Recording:
    """A file, or a folder that holds the parts of one trial. `options` are those of `read`."""
    folder = Path(path)
    if not folder.is_dir():
        return read(path, **options)
    parts = {
        file.stem: folder / file for file in list_files(folder, Notes()) if not file.parent.name
    }
    require(parts, f"There are no recordings in {folder}.")
    return replace(read_parts(parts, DataSpec(**options)), path=folder)


def read_parts(paths: Mapping[str, Path], data: DataSpec) -> Recording:
    """The channels and events of all parts, on the files' own clocks plus `data.offsets_s`.

    A column that has no name, or one that another part uses too, is named after its part.
    """
    for key, by_part in (("rates_hz", data.rates_hz), ("offsets_s", data.offsets_s)):
        for part in by_part:
            if part not in paths:
                raise unknown(f"{{part}} in data.{key}", part, filter(None, paths))
    parts = {
        part: read(path, **data.read_options | {"rate_hz": data.rates_hz.get(part, data.rate_hz)})
        for part, path in paths.items()
    }
    if len(parts) == 1:
        return next(iter(parts.values()))
    _require_one_rate_fits([each for part, each in parts.items() if part not in data.rates_hz])
    return _join(parts, data.offsets_s)


def _require_one_rate_fits(parts: list[Recording]) -> None:
    """`data.rate_hz` goes to every file without a clock, which is wrong for a slower sensor."""
    timeless = [
        (len(channel.values), part.path)
        for part in parts
        for channel in part.channels[:1]
        if channel.rate_source == "option"
    ]
    if timeless:
        (fewest, short), (most, long) = min(timeless), max(timeless)
        require(
            most <= MOST_UNEQUAL_LENGTHS * fewest,
            f"{long} has {most} samples and {short} has {fewest}, so data.rate_hz can hardly be "
            "the rate of both. Give each {part} its own, as in '+data.rates_hz={angle: 100}'.",
        )


def _join(parts: Mapping[str, Recording], offsets_s: Mapping[str, float]) -> Recording:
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
