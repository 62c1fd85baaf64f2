"""Linear maps: scaling, principal components and least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.core.progress import Advance
from semgx.core.steps import Step, stored
from semgx.models.learner import Fitted, Problem

CONSTANT_SPREAD = 1e-9  # a column whose SD is under this share of its size counts as constant


@stored("scaling")
@dataclass(eq=False)
class Scaling(Step):
    """(x − mean) / scale."""

    mean: Array
    scale: Array

    @classmethod
    def fit(cls, rows: Array) -> Self:
        """To zero mean and unit variance. A constant column is only centred."""
        mean, spread = rows.mean(axis=0), rows.std(axis=0)
        return cls(mean, np.where(spread > CONSTANT_SPREAD * np.abs(mean), spread, 1.0))

    def process(self, chunk: Array) -> Array:
        return (chunk - self.mean) / self.scale


@stored("linear")
@dataclass(eq=False)
class Linear(Step):
    """x·weights + bias, with weights of shape (inputs, outputs)."""

    weights: Array
    bias: Array

    def process(self, chunk: Array) -> Array:
        return chunk @ self.weights + self.bias


def principal_components(rows: Array, count: int) -> tuple[Linear, float]:
    """The projection on the `count` directions of most variance, and the share that it keeps."""
    variances, directions = np.linalg.eigh(np.atleast_2d(np.cov(rows, rowvar=False)))
    kept = directions[:, ::-1][:, :count]
    kept = kept * np.sign(kept[np.abs(kept).argmax(axis=0), np.arange(count)])
    share = variances[::-1][:count].sum() / variances.sum() if variances.any() else 1.0
    return Linear(kept, -rows.mean(axis=0) @ kept), float(share)


@dataclass(frozen=True)
class LeastSquares:
    """A linear model with an intercept."""

    ridge: float = 0.0
    """The penalty on the squared weights, added to the mean squared error."""

    def __post_init__(self) -> None:
        require(self.ridge >= 0, "model.ridge must be 0 or more.")

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        fitted = [self._fit(*problem.stacked()) for problem in problems]
        advance(len(problems))
        return fitted

    def _fit(self, inputs: Array, targets: Array) -> Fitted:
        centre, (rows, width) = inputs.mean(axis=0), inputs.shape
        centred = inputs - centre
        gram = centred.T @ centred / rows + self.ridge * np.eye(width)
        weights = np.linalg.lstsq(gram, centred.T @ targets / rows, rcond=1e-12)[0]
        step = Linear(weights, targets.mean(axis=0) - centre @ weights)
        return Fitted(step, f"{width}-{targets.shape[1]}", weights.size + step.bias.size)
