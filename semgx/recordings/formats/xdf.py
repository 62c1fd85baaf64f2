"""XDF files of the Lab Streaming Layer. Streams share one clock; marker streams become events."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import import_extra
from semgx.recordings import limits
from semgx.recordings.formats.source import Source, library_errors, quoted
from semgx.recordings.formats.timing import ARRIVAL_JITTER_S, TimeBase, time_base
from semgx.recordings.recording import Channel, Event
from semgx.recordings.vocabulary import role_of

NOMINAL_RATE_TOLERANCE = 0.02


class _Damage(logging.Handler):
    """pyxdf logs the damage that it reads past, which must not go unsaid."""

    def __init__(self, source: Source) -> None:
        super().__init__(logging.ERROR)
        self.source = source

    def emit(self, record: logging.LogRecord) -> None:
        self.source.note("It is damaged or cut short, and was read as far as possible.")


def read(source: Source) -> list[Channel]:
    pyxdf = import_extra("pyxdf", "formats")
    logger, damage = logging.getLogger("pyxdf"), _Damage(source)
    logger.addHandler(damage)
    try:
        with library_errors("an XDF file"), source.path.open("rb") as file:
            streams, _ = pyxdf.load_xdf(file, dejitter_timestamps=False)
            return [channel for stream in streams for channel in _stream(stream, source)]
    finally:
        logger.removeHandler(damage)


def _stream(stream: dict[str, Any], source: Source) -> list[Channel]:
    info, stamps_s = stream["info"], np.asarray(stream["time_stamps"], dtype=float)
    nominal_hz, group = float(_first(info, "nominal_srate") or 0), _first(info, "name")
    is_marker = "marker" in (_first(info, "type") or "").lower() and not nominal_hz
    if is_marker or _first(info, "channel_format") == "string":
        source.events += [
            Event(float(time_s), " ".join(map(str, sample)))
            for time_s, sample in zip(stamps_s, stream["time_series"], strict=True)
        ]
        return []
    if not len(stamps_s):
        return []
    samples = np.asarray(stream["time_series"])
    limits.check_channels(samples.shape[1])
    base, is_nominal = _time_base(stamps_s, nominal_hz)
    for finding in base.findings:
        source.note(f"Stream {quoted(group or '')}: {finding}")
    described = (_first(_first(info, "desc"), "channels") or {}).get("channel", [])
    channels = []
    for index, values in enumerate(samples.T):
        about = described[index] if index < len(described) else None
        label = _first(about, "label") or _first(about, "name")
        channels.append(
            Channel(
                label or f"ch{index}",
                base.place(values.astype(float)),
                base.rate_hz,
                _first(about, "unit"),
                base.start_s,
                base.stamps_s,
                role_of(label or ""),
                label=label,
                group=group,
                rate_source="header" if is_nominal else "time",
            )
        )
    return channels


def _time_base(stamps_s: Array, nominal_hz: float) -> tuple[TimeBase, bool]:
    """The nominal rate holds unless the stamps belie it. They are kept if it drifts from them."""
    base = time_base(stamps_s)
    if base.slots is None and base.stamps_s is None and (np.diff(stamps_s) >= 0).all():
        base = replace(base, findings=())  # stamps of this format always jitter
    if not nominal_hz:
        return base, False
    error = abs(nominal_hz / (base.rate_hz or nominal_hz) - 1)
    if error > NOMINAL_RATE_TOLERANCE:
        finding = f"It states {nominal_hz:g} Hz, but its time stamps give {base.rate_hz:g} Hz."
        return replace(base, findings=(*base.findings, finding)), False
    if base.stamps_s is None and error * np.ptp(stamps_s) > ARRIVAL_JITTER_S:
        count = len(base.place(stamps_s))
        base = replace(
            base, stamps_s=base.start_s + np.arange(count) / (base.rate_hz or nominal_hz)
        )
    return replace(base, rate_hz=nominal_hz), True


def _first(element: Any, key: str) -> Any:
    """The first child of this name in pyxdf's form of XML, or None."""
    return (element.get(key) or [None])[0] if isinstance(element, dict) else None
