"""What the study's trials found, and which of them wins."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

from optuna.trial import FrozenTrial, TrialState

from semgx.studies.search.space import Point, words_of

Status = Literal["complete", "pruned", "failed"]
STATES: dict[Status, TrialState] = {
    "complete": TrialState.COMPLETE,
    "pruned": TrialState.PRUNED,
    "failed": TrialState.FAIL,
}
KEPT = ("point", "errors", "size", "topology", "failure")


@dataclass(frozen=True)
class Attempt:
    """One of Optuna's trials. `errors` has each validation round's; `size` counts weights."""

    number: int
    status: Status
    point: Point
    errors: Sequence[float] = ()
    size: int = 0
    topology: str = ""
    failure: str = ""

    @classmethod
    def of(cls, trial: FrozenTrial) -> Self:
        status = next(status for status, state in STATES.items() if state == trial.state)
        kept = {name: trial.user_attrs[name] for name in KEPT if name in trial.user_attrs}
        return cls(trial.number, status, kept.pop("point", trial.params), **kept)

    @property
    def error(self) -> float:
        return statistics.fmean(self.errors)

    @property
    def standard_error(self) -> float:
        return statistics.stdev(self.errors) / math.sqrt(len(self.errors))

    @property
    def words(self) -> str:
        """The point as overrides, with numbers short enough to read."""
        short = {k: float(f"{v:.4g}") for k, v in self.point.items() if isinstance(v, float)}
        return " ".join(words_of(self.point | short))


def best_of(complete: Sequence[Attempt]) -> Attempt:
    return min(complete, key=lambda each: (each.error, each.size, each.number))


def smallest_of(complete: Sequence[Attempt]) -> Attempt:
    """The smallest model whose error is within one standard error of the best one's."""
    best = best_of(complete)
    near = [each for each in complete if each.error <= best.error + best.standard_error]
    return min(near, key=lambda each: (each.size, each.error, each.number))


def pareto_front(complete: Sequence[Attempt]) -> list[Attempt]:
    """By size, the attempts that no other beats in both size and error."""
    front: list[Attempt] = []
    for each in sorted(complete, key=lambda each: (each.size, each.error)):
        if not front or each.error < front[-1].error:
            front.append(each)
    return front


def error_name(metric: str) -> str:
    """The name of what is minimised: the metric, or for an accuracy the share that is wrong."""
    return metric.replace("accuracy", "error_share")
