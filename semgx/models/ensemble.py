"""Several models whose outputs are averaged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from semgx.core.errors import require
from semgx.core.plugins import Plugin
from semgx.core.progress import Advance, ignore_progress
from semgx.core.steps import Step
from semgx.models.blocks import Average, Chain, Clip
from semgx.models.learner import Fitted, Learner, Problem
from semgx.models.linear import LeastSquares, Linear, Scaling
from semgx.models.trainers import Trainer

USUAL_QUANTILES = (0.1, 0.99)  # an input is held within their distance below the first
BASE_RIDGE = 0.1  # of the linear fit that a residual ensemble corrects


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


def _bounded(problem: Problem) -> tuple[list[Step], Problem]:
    """Steps that clip the inputs and scale them anew, and the problem after those steps.

    A dropout has a log amplitude far below all others, which would else set the scale.
    """
    rows = np.concatenate(problem.inputs)
    usual_low, usual_high = np.quantile(rows, USUAL_QUANTILES, axis=0)
    floor = np.where(usual_high > usual_low, 2 * usual_low - usual_high, -np.inf)
    clip = Clip.fit(np.maximum(rows, floor))
    scaling = Scaling.fit(clip.process(rows))
    return [clip, scaling], replace(
        problem,
        inputs=[scaling.process(clip.process(trial)) for trial in problem.inputs],
        input_mean=problem.input_mean + problem.input_scale * scaling.mean,
        input_scale=problem.input_scale * scaling.scale,
    )


def _left_over(problem: Problem, model: Fitted) -> Problem:
    """The problem of predicting the errors of a model that has no memory."""
    trials = zip(problem.inputs, problem.targets, strict=True)
    return replace(problem, targets=[wanted - model.step.process(rows) for rows, wanted in trials])


def _summed(first: Fitted, second: Fitted) -> Fitted:
    """The sum of two single outputs, as twice their mean."""
    mean = averaged([first, second], f"{first.topology} + {second.topology}")
    return replace(mean, step=Chain([mean.step, Linear(np.array([[2.0]]), np.zeros(1))]))


@dataclass(frozen=True)
class Ensemble:
    """The mean of its members' estimates or class probabilities, on clipped inputs."""

    trainer: Trainer
    members: dict[str, Plugin[Learner]]
    """The models, each with its `_target_` and options, under a name of your choice."""
    hidden: int | None = None
    """The width of every member that does not set its own."""
    residual: bool = False
    """For an angle or a torque, the members only correct a linear fit. It suits little data."""

    def __post_init__(self) -> None:
        require(self.members, "model.members must hold at least one model.")
        self._learners()

    def _learners(self) -> list[Learner]:
        widths = {} if self.hidden is None else {"hidden": self.hidden}
        return [member.create(trainer=self.trainer, **widths) for member in self.members.values()]

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        prepared = [_bounded(problem) for problem in problems]
        fit = self._fit_residual if self.residual else self._fit_mean
        fitted = fit([problem for _, problem in prepared], advance)
        return [
            replace(model, step=Chain([*before, model.step]))
            for (before, _), model in zip(prepared, fitted, strict=True)
        ]

    def _fit_mean(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        share = share_of(advance, len(self.members))
        by_member = [
            learner.fit([reseeded(problem, index) for problem in problems], share)
            for index, learner in enumerate(self._learners())
        ]
        return [
            averaged(members, " + ".join(member.topology for member in members))
            for members in zip(*by_member, strict=True)
        ]

    def _fit_residual(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        require(
            all(problem.kind != "class" for problem in problems),
            "model.residual is for an angle or a torque. For classes, use model=lda_mlp.",
        )
        lines = LeastSquares(BASE_RIDGE).fit(problems, ignore_progress)
        corrections = self._fit_mean(list(map(_left_over, problems, lines)), advance)
        return list(map(_summed, lines, corrections))
