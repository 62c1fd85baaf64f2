"""A recording described in plain values, as `semgx inspect --json` prints it."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from semgx.recordings.candidates import possible_muscles
from semgx.recordings.columns import kind_of
from semgx.recordings.quality import Finding, check_channel, find_duplicates, find_mains_hz
from semgx.recordings.recording import Channel, Recording

FIRST_VALUES = 3
MOST_LABELS_SHOWN = 100


def summarise(recording: Recording) -> dict[str, Any]:
    """Channels, events and findings. None stands for whatever the file does not say."""
    signals = [channel for channel in recording.channels if channel.role == "signal"]
    emg = possible_muscles(recording)
    faults = [
        fault
        for channel in signals
        for fault in check_channel(
            channel.values, channel.rate_hz, channel.name, emg=channel in emg
        )
    ]
    for length in dict.fromkeys(len(channel.values) for channel in emg):
        alike = [channel for channel in emg if len(channel.values) == length]
        faults += find_duplicates([each.values for each in alike], [each.name for each in alike])
    rate_hz = max((channel.rate_hz or 0.0 for channel in emg), default=0.0)
    fastest = [channel.values[:, None] for channel in emg if channel.rate_hz == rate_hz]
    return {
        "format": recording.format,
        "channels": [_describe(each, each in emg, faults) for each in recording.channels],
        "events": [asdict(event) for event in recording.events if math.isfinite(event.time_s)],
        "mains_hz": find_mains_hz(fastest, rate_hz),
        "findings": [
            *({"channel": None, "kind": "file", "message": text} for text in recording.findings),
            *map(asdict, faults),
        ],
    }


def _describe(channel: Channel, may_be_muscle: bool, faults: list[Finding]) -> dict[str, Any]:
    values, rate_hz, kind = channel.values, channel.rate_hz, kind_of(channel)
    if kind == "signal" and not may_be_muscle:
        kind = "other"
    known = values[np.isfinite(values)]
    has_numbers = len(known) > 0 and channel.categories is None
    with np.errstate(all="ignore"):
        statistics = {
            name: _number(measure(known)) if has_numbers else None
            for name, measure in (
                ("mean", np.mean),
                ("sd", np.std),
                ("min", np.min),
                ("max", np.max),
            )
        }
    return {
        "name": channel.label,
        "key": channel.name,
        "group": channel.group,
        "kind": kind if channel.role == "signal" or kind == "label" else channel.role,
        "unit": channel.unit,
        "rate_hz": rate_hz,
        "rate_source": channel.rate_source,
        "samples": len(values),
        "missing": len(values) - len(known),
        "start_s": _number(channel.start_s),
        "duration_s": _number(len(values) / rate_hz) if rate_hz else None,
        "first": [_number(value) for value in values[:FIRST_VALUES]] if has_numbers else None,
        **statistics,
        "labels": channel.categories and list(channel.categories[:MOST_LABELS_SHOWN]),
        "faults": [fault.kind for fault in faults if fault.channel == channel.name],
    }


def _number(value: float | np.floating[Any]) -> float | None:
    return float(value) if math.isfinite(value) else None
