"""The part of a decoder that is not trained: from samples to one row of inputs for each window."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array, Indices, Mask
from semgx.core.steps import Step, stored
from semgx.models.learner import Column
from semgx.signal.features import FeatureSet, resolve
from semgx.signal.gaps import Hold
from semgx.signal.windows import count_windows

JOINT_COLUMNS = (Column("angle"), Column("velocity"))
VELOCITY_SPAN_S = 0.1
OLDEST_ANGLE_S = 0.5


@dataclass(frozen=True, eq=False)
class Frames:
    """A row for each window. `amplitudes` is each muscle's MAV after the filters."""

    time_s: Array
    inputs: Array
    amplitudes: Array
    valid: Mask


@stored("front_end")
@dataclass(eq=False)
class FrontEnd:
    """Holds missing samples, filters, cuts windows and takes their features.

    With `uses_angle`, a chunk's last column is the joint angle. Its value at each window's end
    and its backward difference over `velocity_lag` windows follow the features.
    """

    filters: Sequence[Step]
    features: FeatureSet
    max_gap: int
    uses_angle: bool = False
    mains_hz: float | None = None
    """What the filters' notch was set to, for the record."""

    def __post_init__(self) -> None:
        cut = self.features
        self._amplitude = FeatureSet(
            resolve("MAV"), cut.rate_hz, cut.length, cut.step, cut.channels
        )
        self.step_s = cut.step / cut.rate_hz
        self.velocity_lag = max(round(VELOCITY_SPAN_S / self.step_s), 1)
        self.columns = [Column(*column) for column in cut.columns]
        self.columns += JOINT_COLUMNS if self.uses_angle else ()
        self.reset()

    def reset(self) -> None:
        for step in self.filters:
            step.reset()
        self._hold, self._angle_hold = Hold(self.features.channels), Hold(1)
        self._seen = 0  # samples so far
        self._next_start = 0  # the first sample of the next window
        self._last_lost = -1  # the newest sample that lay in a long gap
        self._tail: Array = np.empty((0, self.features.channels))  # filtered, from `_next_start`
        self._angles: Array = np.full(self.velocity_lag, np.nan)

    def process(self, chunk: Array) -> Frames:
        cut, first = self.features, self._seen
        self._seen += len(chunk)
        count = count_windows(self._seen - self._next_start, cut.length, cut.step)
        starts = self._next_start + cut.step * np.arange(count)
        ends = starts + (cut.length - 1)

        emg, ages = self._hold.process(chunk[:, : cut.channels])
        signal = np.concatenate([self._tail, self._filter(emg)[max(self._next_start - first, 0) :]])
        self._tail = signal[count * cut.step :].copy()
        self._next_start += count * cut.step

        inputs = cut.compute(signal)
        valid = self._clear_of_gaps(ages, first, starts, ends)
        if self.uses_angle:
            inputs = np.column_stack([inputs, self._joint(chunk[:, -1:], ends - first)])
        valid &= np.isfinite(inputs).all(axis=1)
        return Frames(ends / cut.rate_hz, inputs, self._amplitude.compute(signal), valid)

    def _filter(self, emg: Array) -> Array:
        """The filters start only once every muscle has had a value."""
        if len(emg) and np.isnan(emg[0]).any():
            waiting = int(np.isnan(emg).any(axis=1).sum())
            return np.concatenate([np.zeros_like(emg[:waiting]), self._filter(emg[waiting:])])
        for step in self.filters if len(emg) else ():
            emg = step.process(emg)
        return emg

    def _clear_of_gaps(
        self, ages: Indices | None, first: int, starts: Indices, ends: Indices
    ) -> Mask:
        if ages is None:
            return starts > self._last_lost
        lost = np.r_[self._last_lost, first + np.flatnonzero(ages > self.max_gap)]
        self._last_lost = int(lost[-1])
        newest: Indices = lost[np.searchsorted(lost, ends, side="right") - 1]
        return starts > newest

    def _joint(self, column: Array, rows: Indices) -> Array:
        held, ages = self._angle_hold.process(column)
        angles = held[rows, 0]
        if ages is not None:
            angles[ages[rows] > OLDEST_ANGLE_S * self.features.rate_hz] = np.nan
        history = np.concatenate([self._angles, angles])
        self._angles = history[len(angles) :]
        velocities = (angles - history[: len(angles)]) / (self.velocity_lag * self.step_s)
        return np.column_stack([angles, np.nan_to_num(velocities)])
