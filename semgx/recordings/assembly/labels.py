"""Class labels from a column, from events or for a whole trial, and one list of classes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from semgx.core.arrays import Indices
from semgx.core.errors import require, unknown
from semgx.recordings.assembly.timebase import Block, series_on
from semgx.recordings.names import naturally, same_label
from semgx.recordings.recording import Channel, Event
from semgx.recordings.trial import Series, Trial

MOST_CLASSES = 500
BRIEFEST_CLASS_S = 0.1
SPARSE_STEP_S = 0.5  # labels this far apart mark where a class begins, and hold until the next


@dataclass(frozen=True)
class Stretch:
    """A time during which one label holds."""

    start_s: float
    stop_s: float
    label: str

    def rows(self, rate_hz: float) -> tuple[int, int]:
        """The first EMG sample in the stretch, and the first after it."""
        return round(self.start_s * rate_hz), round(self.stop_s * rate_hz)


def column_stretches(block: Block, channel: Channel) -> list[Stretch]:
    """Each run of one value in a label column. Empty cells have no class."""
    known = np.isfinite(channel.values)
    if not known.any():
        return []
    time_s = channel.time_s[known]
    if len(time_s) == 1 or np.median(np.diff(time_s)) > SPARSE_STEP_S:
        series = Series(time_s - block.start_s, channel.values[known])
    else:
        series = series_on(block, channel, max_gap_s=0.0)
    begins = np.flatnonzero(np.append(True, series.values[1:] != series.values[:-1]))
    _require_steps(channel.name, series, begins)
    edges_s = np.clip([*series.time_s[begins], math.inf], 0.0, block.duration_s)
    return [
        Stretch(float(start_s), float(stop_s), label_text(channel, value))
        for start_s, stop_s, value in zip(edges_s, edges_s[1:], series.values[begins], strict=False)
        if np.isfinite(value) and stop_s > start_s
    ]


def _require_steps(name: str, series: Series, begins: Indices) -> None:
    different = len(np.unique(series.values[begins]))
    flickers = len(begins) > 20 and np.median(np.diff(series.time_s[begins])) < BRIEFEST_CLASS_S
    require(
        different <= MOST_CLASSES and not flickers,
        f"The column '{name}' changes {len(begins) - 1} times among {different} values, so it is "
        "a signal and not a label. Name another column, or run an angle or torque experiment.",
    )


def label_text(channel: Channel, value: float) -> str:
    return channel.categories[int(value)] if channel.categories else f"{value + 0.0:.10g}"


def event_stretches(block: Block, events: Sequence[Event]) -> list[Stretch]:
    """Each event for its duration, or until the next one."""
    ordered = sorted(events, key=lambda event: event.time_s)
    ends_s = [event.time_s for event in ordered[1:]] + [math.inf]
    stretches = []
    for event, next_s in zip(ordered, ends_s, strict=False):
        end_s = min(event.time_s + event.duration_s, next_s) if event.duration_s else next_s
        start_s = max(event.time_s - block.start_s, 0.0)
        stop_s = min(end_s - block.start_s, block.duration_s)
        if stop_s > start_s:
            stretches.append(Stretch(start_s, stop_s, event.label))
    return stretches


def labels_of(block: Block, stretches: Sequence[Stretch]) -> tuple[Series, tuple[str, ...]]:
    """Class indices at the first and last sample of each stretch, NaN between, and the classes."""
    classes = tuple(naturally(stretch.label for stretch in stretches))
    by_row = {0: math.nan}
    for stretch in stretches:
        first, stop = stretch.rows(block.rate_hz)
        if stop > first:
            by_row[first] = by_row[stop - 1] = classes.index(stretch.label)
            by_row[stop] = math.nan
    by_row.pop(len(block.samples), None)
    rows, values = np.array(sorted(by_row.items())).T
    return Series(rows / block.rate_hz, values), classes


def choose_classes(wanted: Sequence[str], present: Sequence[str]) -> tuple[str, ...]:
    """The data's own spelling of each wanted class."""
    chosen = []
    for name in wanted:
        matches = [label for label in present if same_label(label, name)]
        if not matches:
            raise unknown("class in data.classes", name, present)
        chosen += matches
    return tuple(dict.fromkeys(chosen))


def share_classes(trials: Sequence[Trial], wanted: Sequence[str]) -> list[Trial]:
    """The trials with one tuple of classes, less those in which no wanted class occurs."""
    present = naturally(label for trial in trials for label in _occurring(trial))
    require(present, "No sample has a class: the label column is empty.")
    classes = choose_classes(wanted, present) if wanted else tuple(present)
    shared = []
    for trial in trials:
        if trial.labels is None or not set(_occurring(trial)) & set(classes):
            continue
        values = np.full(len(trial.labels.values), np.nan)
        for index, label in enumerate(trial.classes):
            if label in classes:
                values[trial.labels.values == index] = classes.index(label)
        shared.append(replace(trial, labels=replace(trial.labels, values=values), classes=classes))
    return shared


def _occurring(trial: Trial) -> list[str]:
    if trial.labels is None:
        return []
    values = trial.labels.values
    return [trial.classes[int(index)] for index in np.unique(values[np.isfinite(values)])]
