"""What a decoder estimates, and what it returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from semgx.core.arrays import Array, Mask
from semgx.core.steps import stored
from semgx.recordings.trial import TargetKind


@stored("target")
@dataclass(frozen=True)
class Target:
    """The estimated quantity. Estimates stay within `low` and `high`, or name one of `classes`."""

    kind: TargetKind
    unit: str = ""
    low: float = 0.0
    high: float = 0.0
    classes: tuple[str, ...] = ()

    def labels(self, indices: Array) -> NDArray[Any]:
        """The data's own labels for class indices: numbers if all are, else text. NaN stays."""
        table: NDArray[Any]
        try:
            table = np.array([*map(float, self.classes), np.nan])
        except ValueError:
            table = np.array([*self.classes, np.nan], dtype=object)
        return np.take(table, np.nan_to_num(indices, nan=-1).astype(int))

    def cells(self, values: Array) -> list[float | str]:
        """Values for a table: numbers, or the data's own class labels with NaN for a rejection."""
        is_label = np.isfinite(values) & (self.kind == "class")
        pairs = zip(values.tolist(), is_label.tolist(), strict=True)
        return [self.classes[int(value)] if label else value for value, label in pairs]


@dataclass(frozen=True, eq=False)
class Estimates:
    """One entry for each window that ended. As an array, it is `estimated`.

    For classes, `values`, `raw` and `steady` are indices into `target.classes`, NaN if rejected.
    """

    target: Target
    time_s: Array
    """The time of the window's last sample, from the first sample after a reset."""
    values: Array
    """The final estimate. A class is decided from one window alone."""
    raw: Array
    """The estimate before the Kalman filter, or the class with the highest score."""
    steady: Array
    """What drives a robot: `values`, or for classes the vote over confident decisions."""
    confidence: Array
    """The best class's score from 0 to 1; 1 for an angle or a torque."""
    activity: Array
    """The busiest muscle's EMG amplitude, where 1 is a strong contraction in training."""
    valid: Mask
    """False where a long gap touched the window; it holds the last estimate, or is rejected."""

    @property
    def estimated(self) -> NDArray[Any]:
        """Degrees, N·m, or the data's own class labels."""
        return self.target.labels(self.values) if self.target.kind == "class" else self.values

    def __len__(self) -> int:
        return len(self.time_s)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.estimated, dtype=dtype, copy=copy)
