"""One trial, ready for an experiment: muscles in order, targets on the same clock."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from semgx.core.arrays import Array
from semgx.recordings.subjects import Measures

TargetKind = Literal["angle", "torque", "class"]


@dataclass(frozen=True, eq=False)
class Series:
    """Samples at increasing times from the trial's start. NaN marks a gap too long to bridge."""

    time_s: Array
    values: Array
    unit: str = ""

    def interpolated(self, time_s: Array) -> Array:
        """Values between samples. This looks ahead, so it is for targets only."""
        return np.interp(time_s, self.time_s, self.values)

    def held(self, time_s: Array) -> Array:
        """The newest value at each time, NaN before the first. This is causal."""
        newest = np.searchsorted(self.time_s, time_s + 1e-9, side="right") - 1
        return np.where(newest >= 0, self.values[newest], np.nan)


@dataclass(frozen=True, eq=False)
class Trial:
    """EMG of shape (samples, muscles), whose sample k is at k / rate_hz, with its targets.

    Missing EMG is NaN. `angle` is in degrees. `labels` holds indices into `classes`, the data's
    own labels as text; it is NaN where no class applies. `sources` is the file's own channel name
    for each muscle, and `angle_source` for the angle. `measures` came with the data.
    """

    subject: str
    name: str
    emg: Array
    rate_hz: float
    muscles: tuple[str, ...]
    units: tuple[str | None, ...]
    angle: Series | None = None
    torque: Series | None = None
    labels: Series | None = None
    classes: tuple[str, ...] = ()
    conditions: Mapping[str, float | str] = field(default_factory=dict)
    simulated: bool = False
    sources: tuple[str, ...] = ()
    angle_source: str | None = None
    measures: Measures | None = None

    @property
    def time_s(self) -> Array:
        return np.arange(len(self.emg)) / self.rate_hz

    @property
    def duration_s(self) -> float:
        return len(self.emg) / self.rate_hz

    @property
    def place(self) -> str:
        """The subject and the name, for messages."""
        return f"{self.subject}/{self.name}"

    @property
    def arrays(self) -> list[Array]:
        """The EMG, then the times and values of each target."""
        targets = filter(None, (self.angle, self.torque, self.labels))
        return [self.emg, *(array for each in targets for array in (each.time_s, each.values))]
