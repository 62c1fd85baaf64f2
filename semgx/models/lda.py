"""Linear discriminant analysis with a shrunk covariance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.core.progress import Advance
from semgx.models.blocks import Chain, Softmax
from semgx.models.learner import Fitted, Problem
from semgx.models.linear import Linear

LEAST_RIDGE = 1e-9  # keeps the covariance of flat or twin columns invertible
NEVER = -1e15  # the score of a class that training did not show


def class_means(inputs: Array, one_hot: Array) -> Array:
    """Each class's mean row, or zeros if it has none."""
    means: Array = one_hot.T @ inputs / np.maximum(one_hot.sum(axis=0), 1)[:, None]
    return means


@dataclass(frozen=True)
class Lda:
    """Gaussian classes that share one covariance. The outputs are their probabilities."""

    shrinkage: float | Literal["auto"] = "auto"
    """How far the covariance moves towards a sphere, 0 to 1. `auto` is Ledoit and Wolf's."""
    temperature: float = 1.0
    """Divides the scores. A higher one lowers the confidence and changes no decision."""

    def __post_init__(self) -> None:
        require(
            self.shrinkage == "auto" or 0 <= self.shrinkage <= 1,
            f"model.shrinkage must be 0 to 1 or auto, not {self.shrinkage}.",
        )
        require(self.temperature > 0, "model.temperature must be above 0.")

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        fitted = []
        for problem in problems:
            require(
                problem.kind == "class",
                f"LDA tells classes apart, but this experiment's target is the {problem.kind}. "
                "Use model=linear, or a gesture experiment.",
            )
            fitted.append(self._fit(*problem.stacked()))
            advance(1)
        return fitted

    def _fit(self, inputs: Array, one_hot: Array) -> Fitted:
        means, priors = class_means(inputs, one_hot), one_hot.mean(axis=0)
        weights = self._solve(inputs - one_hot @ means, means.T)
        log_priors = np.log(priors, out=np.full(len(priors), NEVER), where=priors > 0)
        bias = log_priors - 0.5 * (means.T * weights).sum(axis=0)
        step = Chain([Linear(weights / self.temperature, bias / self.temperature), Softmax()])
        return Fitted(step, f"lda-{inputs.shape[1]}-{len(bias)}", weights.size + bias.size)

    def _solve(self, residuals: Array, right: Array) -> Array:
        """Σ⁻¹·right, for the shrunk covariance Σ of the residuals.

        With more columns than rows, as on an electrode grid, Woodbury's identity lets the smaller
        Gram matrix stand in for the covariance.
        """
        rows, width = residuals.shape
        gram = (residuals.T @ residuals if width <= rows else residuals @ residuals.T) / rows
        share = _ledoit_wolf(residuals, gram) if self.shrinkage == "auto" else self.shrinkage
        ridge = max(share * float(np.trace(gram)) / width, LEAST_RIDGE)
        shrunk = (1 - share) * gram + ridge * np.eye(len(gram))
        if width <= rows:
            return np.linalg.solve(shrunk, right)
        explained = residuals.T @ np.linalg.solve(shrunk, residuals @ right)
        solution: Array = (right - (1 - share) / rows * explained) / ridge
        return solution


def _ledoit_wolf(residuals: Array, gram: Array) -> float:
    """The covariance's sampling error over its distance from a sphere, both squared."""
    rows, width = residuals.shape
    size = np.square(gram).sum()
    error = (np.square(np.square(residuals).sum(axis=1)).mean() - size) / rows
    distance = size - np.trace(gram) ** 2 / width
    return float(max(error, 0) / distance) if distance > max(error, 0) else 1.0
