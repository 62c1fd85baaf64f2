"""From a model's outputs to estimates. Both readouts get the outputs of valid windows only."""

from collections import Counter, deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from semgx.core.arrays import Array, Mask
from semgx.core.errors import require
from semgx.core.steps import Step, stored

THRESHOLD = 0.5
REJECTED = -1


class Reading(NamedTuple):
    """The fields of `Estimates` that a readout gives."""

    values: Array
    raw: Array
    steady: Array
    confidence: Array


@stored("regression")
@dataclass(eq=False)
class Regression:
    """Undoes the target's scaling, clips to its range and applies the Kalman filter.

    A window that is not valid repeats the last estimate, or before any the training mean.
    """

    mean: float
    scale: float
    low: float
    high: float
    kalman: Step | None = None

    def __post_init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._last: Array = np.full((1, 2), self.mean)
        if self.kalman:
            self.kalman.reset()

    def read(self, outputs: Array, valid: Mask) -> Reading:
        pairs = self._last
        if len(outputs):
            raw = (outputs * self.scale + self.mean).clip(self.low, self.high)
            final = self.kalman.process(raw) if self.kalman else raw
            pairs = np.concatenate([pairs, np.concatenate([raw, final], axis=1)])
            self._last = pairs[-1:]
        raws, finals = pairs[valid.cumsum()].T
        return Reading(finals, raws, finals, np.ones(len(valid)))


@stored("decision")
@dataclass(frozen=True)
class Decision:
    """How class scores become a class."""

    rule: Literal["argmax", "threshold"] = "argmax"
    """`threshold` names a class only when exactly one score is over 0.5, and else rejects."""
    min_confidence: float = 0.0
    """For the robot, a decision with a lower score counts as rejected."""
    votes: int = 1
    """The robot follows the majority of this many latest decisions."""

    def __post_init__(self) -> None:
        require(0 <= self.min_confidence <= 1, "decision.min_confidence must be 0 to 1.")
        require(1 <= self.votes <= 1000, "decision.votes must be 1 to 1000.")


@stored("classification")
@dataclass(eq=False)
class Classification:
    """Decides each window alone, then votes. A window that is not valid is rejected."""

    decision: Decision

    def __post_init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._recent: deque[int] = deque(maxlen=self.decision.votes)

    def read(self, outputs: Array, valid: Mask) -> Reading:
        best, decided = np.full((2, len(valid)), REJECTED)
        confidence = np.zeros(len(valid))
        if len(outputs):
            best[valid] = decided[valid] = outputs.argmax(axis=1)
            confidence[valid] = outputs.max(axis=1).clip(0, 1)
            if self.decision.rule == "threshold":
                decided[np.flatnonzero(valid)[(outputs > THRESHOLD).sum(axis=1) != 1]] = REJECTED
        confident = np.where(confidence >= self.decision.min_confidence, decided, REJECTED)
        voted = np.array([self._vote(choice) for choice in confident.tolist()])
        values, raw, steady = (np.where(x == REJECTED, np.nan, x) for x in (decided, best, voted))
        return Reading(values, raw, steady, confidence)

    def _vote(self, choice: int) -> int:
        """Rejections vote too, and a tie goes to the class seen last."""
        self._recent.appendleft(choice)
        return Counter(self._recent).most_common(1)[0][0]
