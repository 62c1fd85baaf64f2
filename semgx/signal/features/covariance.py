"""How the channels vary together."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.core.steps import stored
from semgx.signal.features.base import SILENCE, Column, Feature, centred, floored_log
from semgx.signal.windows import Windows


@cache
def _upper_triangle(channels: int) -> tuple[Indices, ...]:
    return np.triu_indices(channels)


@stored("feature.LOGCOV")
@dataclass(frozen=True)
class LOGCOV(Feature):
    """The upper triangle, row by row, of the matrix logarithm of the channels' covariance."""

    order: int = 0
    """How often the signal is differenced first."""
    ridge: float = 1e-6
    """The share of the channels' mean variance that is added to each, for flat or twin channels."""

    def __post_init__(self) -> None:
        self._check("order", 0, 2, whole=True)
        self._check("ridge", 1e-12, 1)

    def min_length(self) -> int:
        return self.order + 2

    def columns(self, rate_hz: float, channels: int) -> list[Column]:
        pairs = zip(*_upper_triangle(channels), strict=True)
        return [(f"{self.label}.{row}_{column}", None) for row, column in pairs]

    def compute(self, windows: Windows) -> Array:
        deviations = windows.shared(centred, self.order)
        covariance = deviations @ deviations.swapaxes(1, 2) / deviations.shape[2]
        variances, axes = np.linalg.eigh(covariance)
        variances += self.ridge * variances.mean(axis=1, keepdims=True)
        logarithm = axes * floored_log(variances, SILENCE**2)[:, None] @ axes.swapaxes(1, 2)
        rows, columns = _upper_triangle(deviations.shape[1])
        upper: Array = logarithm[:, rows, columns]
        return upper
