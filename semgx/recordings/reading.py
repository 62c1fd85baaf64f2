"""Reading any supported file into a Recording."""

import math
import os
from collections import Counter
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from semgx.core.errors import SemgxError, require, unknown
from semgx.recordings import limits
from semgx.recordings.formats.source import Source, quoted
from semgx.recordings.formats.text import readable
from semgx.recordings.read_options import ReadOptions
from semgx.recordings.recording import Channel, Recording

__all__ = ["ReadOptions", "read"]

SLOWEST_HZ, FASTEST_HZ = 1e-6, 1e9  # a stated rate beyond these is damage


def read(path: str | os.PathLike[str], rate_hz: float | None = None, **options: Any) -> Recording:
    """Read a file, whose format is told by its content. The file is never changed.

    `rate_hz` and the other `options`, the fields of `ReadOptions`, settle what the file leaves
    open. What reading had to assume or leave out is in the recording's `findings`.
    """
    from semgx.recordings.formats.detect import read_channels  # Arrow is slow to import

    known = [field.name for field in fields(ReadOptions)]
    for key in options.keys() - known:
        raise unknown("reading option", key, known)
    source = Source(Path(path), ReadOptions(rate_hz=rate_hz, **options))
    try:
        _check_file(source.path)
        with np.errstate(all="ignore"):
            channels = [_finished(channel, source) for channel in read_channels(source)]
        require(channels, "It holds no signals.")
        limits.check_channels(len(channels))
        events = [replace(event, label=readable(event.label, source)) for event in source.events]
    except OSError as error:
        raise SemgxError(f"Cannot read {source.path}: {error.strerror or error}.") from error
    except SemgxError as error:
        raise SemgxError(f"Cannot read {source.path}. {error}") from error
    _note_unused_rate(channels, source)
    return Recording(
        tuple(_with_unique_names(channels)),
        source.path,
        source.format,
        tuple(sorted(events, key=lambda event: event.time_s)),
        tuple(source.findings),
    )


def _check_file(path: Path) -> None:
    require(not path.is_dir(), "It is a folder. Name one of the files in it.")
    require(path.exists(), "There is no such file.")
    require(path.is_file(), "It is a device or a pipe. Save its output to a file first.")
    limits.check_bytes(path.stat().st_size)


def _finished(channel: Channel, source: Source) -> Channel:
    """The channel with clean text, NaN for infinity, and the source of its rate."""

    def clean(text: str | None) -> str | None:
        return readable(text or "", source) or None

    rate_hz, rate_source = channel.rate_hz, channel.rate_source or "header"
    if rate_hz is None or not SLOWEST_HZ < rate_hz < FASTEST_HZ:
        rate_hz, rate_source = source.options.rate_hz, "option"
    infinite = np.isinf(channel.values)
    return replace(
        channel,
        name=clean(channel.name) or "ch",
        label=clean(channel.label),
        unit=clean(channel.unit),
        group=clean(channel.group),
        aliases=tuple(filter(None, map(clean, channel.aliases))),
        values=np.where(infinite, np.nan, channel.values) if infinite.any() else channel.values,
        rate_hz=rate_hz,
        rate_source=rate_source if rate_hz else None,
    )


def _note_unused_rate(channels: list[Channel], source: Source) -> None:
    given_hz = source.options.rate_hz
    rates_hz = [channel.rate_hz or 0.0 for channel in channels]
    if given_hz and not any(math.isclose(given_hz, rate, rel_tol=1e-3) for rate in rates_hz):
        fastest = channels[rates_hz.index(max(rates_hz))]
        source.note(
            f"It gives {fastest.rate_hz:g} Hz for {quoted(fastest.name)}, which is used in place "
            f"of the {given_hz:g} Hz that was asked for."
        )


def _with_unique_names(channels: list[Channel]) -> list[Channel]:
    """A repeated name gets its group in front, and if that is not enough, a number behind."""
    uses = Counter(channel.name for channel in channels)
    groups = Counter((channel.group, channel.name) for channel in channels)
    taken, named = set(uses), []
    seen: set[str] = set()
    for channel in channels:
        stem = channel.name
        if channel.group and groups[channel.group, stem] < uses[stem]:
            stem = f"{channel.group}.{stem}"
        name, number = stem, 1
        while name in seen or (name != channel.name and name in taken):
            number += 1
            name = f"{stem}_{number}"
        seen.add(name)
        qualified = (f"{channel.group}.{channel.name}",) if channel.group else ()
        named.append(replace(channel, name=name, aliases=channel.aliases + qualified))
    return named
