"""Several models whose outputs are averaged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from semgx.core.errors import require
from semgx.core.plugins import Plugin
from semgx.core.progress import Advance
from semgx.models.blocks import Average
from semgx.models.learner import Fitted, Learner, Problem
from semgx.models.trainers import Trainer


def reseeded(problem: Problem, index: int) -> Problem:
    """The same problem for one of several members, each with random numbers of its own."""
    seed = np.random.SeedSequence([problem.seed, index]).generate_state(1)[0]
    return replace(problem, seed=int(seed))


def share_of(advance: Advance, parts: int) -> Advance:
    """Progress for one of so many equal parts of the work."""
    return lambda done: advance(done / parts)


def averaged(members: Sequence[Fitted], topology: str) -> Fitted:
    """The members' mean as one model. Its loss curve is that of the first which has one."""
    return Fitted(
        Average([member.step for member in members]),
        topology,
        sum(member.parameters for member in members),
        next((member.losses for member in members if len(member.losses)), members[0].losses),
    )


@dataclass(frozen=True)
class Ensemble:
    """The mean of its members' estimates or class probabilities."""

    trainer: Trainer
    members: dict[str, Plugin[Learner]]
    """The models, each with its `_target_` and options, under a name of your choice."""
    hidden: int | None = None
    """The width of every member that does not set its own."""

    def __post_init__(self) -> None:
        require(self.members, "model.members must hold at least one model.")
        self._learners()

    def _learners(self) -> list[Learner]:
        widths = {} if self.hidden is None else {"hidden": self.hidden}
        return [member.create(trainer=self.trainer, **widths) for member in self.members.values()]

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        share = share_of(advance, len(self.members))
        by_member = [
            learner.fit([reseeded(problem, index) for problem in problems], share)
            for index, learner in enumerate(self._learners())
        ]
        return [
            averaged(members, " + ".join(member.topology for member in members))
            for members in zip(*by_member, strict=True)
        ]
