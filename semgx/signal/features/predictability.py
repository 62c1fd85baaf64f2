"""How well the signal's past foretells it: autoregression and sample entropy."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import stored
from semgx.signal.features.base import Feature, dot, ratio, variance
from semgx.signal.windows import Windows


@stored("feature.AR")
@dataclass(frozen=True)
class AR(Feature):
    """The coefficients a of x[i] ≈ Σ a[k]·x[i − k], by Burg's method."""

    order: int = 4
    """How many earlier samples foretell each one."""

    def __post_init__(self) -> None:
        self._check("order", 1, whole=True)

    def min_length(self) -> int:
        return self.order + 2

    def parts(self, rate_hz: float) -> list[str]:
        return [f"a{lag}" for lag in range(1, self.order + 1)]

    def compute(self, windows: Windows) -> Array:
        forward = backward = windows.samples  # the errors of predicting in each direction
        weights = np.zeros((*forward.shape[:2], self.order))
        for known in range(self.order):
            forward, backward = forward[..., 1:], backward[..., :-1]
            error = dot(forward, forward) + dot(backward, backward)
            reflection = ratio(2 * dot(forward, backward), error)[..., None]
            weights[..., :known] -= reflection * weights[..., :known][..., ::-1]
            weights[..., known : known + 1] = reflection
            if known + 1 < self.order:
                forward, backward = forward - reflection * backward, backward - reflection * forward
        return weights.swapaxes(1, 2)


@stored("feature.SAMPEN")
@dataclass(frozen=True)
class SAMPEN(Feature):
    """Sample entropy: −ln of the share of matching runs that still match one sample later."""

    dimension: int = 2
    """The samples in a run."""
    tolerance: float = 0.2
    """How far matching samples may differ, in standard deviations of the window."""

    def __post_init__(self) -> None:
        self._check("dimension", 1, whole=True)
        self._check("tolerance", 0)

    def min_length(self) -> int:
        return self.dimension + 2

    def compute(self, windows: Windows) -> Array:
        samples = np.ascontiguousarray(np.moveaxis(windows.samples, -1, 0))
        reach = self.tolerance * np.sqrt(windows.shared(variance, 0))
        runs = windows.length - self.dimension
        short, long = np.zeros((2, *reach.shape))
        for lag in range(1, runs):
            near = np.abs(samples[lag:] - samples[:-lag]) <= reach
            matching = near[: runs - lag]
            for offset in range(1, self.dimension):
                matching = matching & near[offset : offset + runs - lag]
            short += matching.sum(axis=0, dtype=np.int32)
            long += (matching & near[self.dimension :]).sum(axis=0, dtype=np.int32)
        # With no match the entropy is undefined; it gets the largest value that N samples allow.
        pairs = runs * (runs - 1) / 2
        return np.log(np.where(long > 0, ratio(short, long), pairs))
