"""Cutting one long recording into trials, so that a single file can be validated."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from semgx.core.errors import SemgxError, listed, require
from semgx.recordings.assembly.labels import (
    SPARSE_STEP_S,
    Stretch,
    column_stretches,
    event_stretches,
    label_text,
)
from semgx.recordings.assembly.targets import only_column
from semgx.recordings.assembly.timebase import Block, cropped, series_on
from semgx.recordings.columns import column
from semgx.recordings.dataspec import Cutting, as_texts
from semgx.recordings.names import number_or_text, same_label
from semgx.recordings.recording import Channel, Event, Recording
from semgx.recordings.trial import Series, Trial

MOST_PIECES = 5000
TROUGH_DEPTH = 0.4  # of the movement's range; shallower dips are tremor or hesitation


def cut(
    trial: Trial, block: Block, recording: Recording, label: Channel | None, cutting: Cutting
) -> list[Trial]:
    """The pieces of `trial`, named `<trial>/<piece>`. `label` is the target's label column."""
    named = column(recording, cutting.column, "data.cut.column") if cutting.column else None
    if cutting.by == "parts":
        require(cutting.parts <= MOST_PIECES, f"data.cut.parts must be at most {MOST_PIECES}.")
        stretches = _numbered("part", np.linspace(0, trial.duration_s, cutting.parts + 1).tolist())
    elif cutting.by == "cycles":
        movement = series_on(block, named, math.inf) if named else trial.angle or trial.torque
        stretches = _cycles(movement, cutting.cycles, trial.duration_s)
    elif cutting.by == "events":
        events = _pulses(named) if named else recording.events
        require(events, "There are no events to cut at. Name a marker column with data.cut.column.")
        stretches = _named(
            event_stretches(block, events), named.name if named else "event", cutting
        )
    else:
        named = named or label or only_column(recording, "label", "data.cut.column")
        if named is None:
            raise SemgxError(
                f"There is no label to cut by. Name one of {listed(recording.names)} with "
                "data.cut.column."
            )
        stretches = _named(column_stretches(block, named), named.name, cutting)
    require(
        0 < len(stretches) <= MOST_PIECES,
        f"data.cut.by={cutting.by} gives {len(stretches)} trials, and 1 to {MOST_PIECES} are "
        "allowed. Check data.cut.column and data.cut.skip.",
    )
    return [_piece(trial, stretch) for stretch in stretches]


def _numbered(word: str, edges_s: Sequence[float]) -> list[Stretch]:
    return [
        Stretch(start_s, stop_s, f"{word}{number}")
        for number, (start_s, stop_s) in enumerate(pairwise(edges_s), start=1)
    ]


def _cycles(movement: Series | None, per_trial: int, duration_s: float) -> list[Stretch]:
    from scipy.signal import find_peaks

    if movement is None:
        raise SemgxError("data.cut.by=cycles needs a movement. Name it with data.cut.column.")
    known = np.isfinite(movement.values)
    time_s, values = movement.time_s[known], movement.values[known]
    low, high = np.percentile(values, [1, 99])
    # The tilt breaks ties: equally low samples in one trough would each count as a trough.
    tilt = np.linspace(0, 1e-9 * (high - low), len(values))
    troughs, _ = find_peaks(tilt - values, prominence=TROUGH_DEPTH * (high - low))
    require(
        len(troughs) >= per_trial,
        f"The movement has {len(troughs) + 1} cycle(s), too few to cut into trials of "
        f"{per_trial}. Lower data.cut.cycles, or use data.cut.by=parts.",
    )
    return _numbered("cycle", [0.0, *time_s[troughs[per_trial - 1 :: per_trial]], duration_s])


def _pulses(channel: Channel) -> list[Event]:
    """An event wherever a marker column takes a new value other than zero or nothing."""
    values = channel.values
    is_set = np.isfinite(values) & ((values != 0) | (channel.categories is not None))
    is_new = np.append(True, values[1:] != values[:-1])
    if channel.stamps_s is not None and channel.categories is not None:
        steps_s = np.diff(channel.stamps_s, prepend=-math.inf)
        is_new |= steps_s > SPARSE_STEP_S
    rows = np.flatnonzero(is_set & is_new)
    require(
        len(rows) <= MOST_PIECES,
        f"'{channel.name}' changes {len(rows)} times, so it is a signal and not a marker.",
    )
    return [
        Event(float(time_s), label_text(channel, value))
        for time_s, value in zip(channel.time_s[rows], values[rows], strict=True)
    ]


def _named(stretches: Sequence[Stretch], word: str, cutting: Cutting) -> list[Stretch]:
    """Names such as `fist_rep2`, or `class3_rep2` when the label is a number."""
    skipped = as_texts(cutting.skip)
    kept = [each for each in stretches if not any(same_label(each.label, s) for s in skipped)]
    recurs = len({stretch.label for stretch in kept}) < len(kept)
    seen: Counter[str] = Counter()
    named = []
    for stretch in kept:
        seen[stretch.label] += 1
        prefix = word if isinstance(number_or_text(stretch.label), float) else ""
        suffix = f"_rep{seen[stretch.label]}" if recurs else ""
        named.append(replace(stretch, label=prefix + stretch.label + suffix))
    return named


def _piece(trial: Trial, stretch: Stretch) -> Trial:
    first, stop = stretch.rows(trial.rate_hz)

    def crop(series: Series | None) -> Series | None:
        return series and cropped(series, first / trial.rate_hz, (stop - 1) / trial.rate_hz)

    return replace(
        trial,
        name=f"{trial.name}/{stretch.label}",
        emg=trial.emg[first:stop],
        angle=crop(trial.angle),
        torque=crop(trial.torque),
        labels=crop(trial.labels),
    )
