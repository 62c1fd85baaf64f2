"""Fitting decoders. Nothing here ever sees a test trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from semgx.core.arrays import Array, Mask
from semgx.core.errors import require
from semgx.core.progress import Advance
from semgx.core.steps import Step
from semgx.decoding.decoder import Decoder
from semgx.decoding.estimates import Target
from semgx.decoding.front_end import Frames, FrontEnd
from semgx.decoding.readout import Classification, Regression
from semgx.decoding.recipe import Recipe
from semgx.models.learner import Column, Fitted, Problem
from semgx.models.linear import Scaling, principal_components
from semgx.recordings.trial import Trial

RANGE_MARGIN = 0.05
STRONG_PERCENTILE = 95
VALUES_AT_ONCE = 12_000_000  # scaled inputs held in memory, over all fits of one group


@dataclass(frozen=True, eq=False)
class Example:
    """A trial's frames, with the angle, torque or class index at each end (NaN if unknown)."""

    trial: Trial
    frames: Frames
    measured: Array

    @property
    def usable(self) -> Mask:
        return self.frames.valid & np.isfinite(self.measured)


@dataclass(frozen=True, eq=False)
class Lesson:
    """What one decoder learns from, and the front end that it will run behind."""

    examples: Sequence[Example]
    front_end: FrontEnd
    seed: int


@dataclass(frozen=True, eq=False)
class Trained:
    """A decoder, and how its training went. `variance_kept` is PCA's share, if there is one."""

    decoder: Decoder
    model: Fitted
    variance_kept: float | None


def fit_decoders(lessons: Sequence[Lesson], recipe: Recipe, advance: Advance) -> list[Trained]:
    """A decoder for each lesson. The learner gets many at once, so that it can batch them."""
    trained: list[Trained] = []
    group: list[_Draft] = []
    for lesson in lessons:
        group.append(_Draft.of(lesson, recipe))
        held = sum(inputs.size for draft in group for inputs in draft.problem.inputs)
        if held >= VALUES_AT_ONCE or lesson is lessons[-1]:
            models = recipe.learner.fit([draft.problem for draft in group], advance)
            trained += [d.finish(model, recipe) for d, model in zip(group, models, strict=True)]
            group = []
    return trained


def _target(recipe: Recipe, trial: Trial, measured: Array) -> Target:
    if recipe.kind == "class":
        return Target("class", classes=trial.classes)
    unit = trial.torque.unit if recipe.kind == "torque" and trial.torque else "°"
    margin = RANGE_MARGIN * float(np.ptp(measured)) or 1e-6 * max(abs(float(measured[0])), 1)
    return Target(recipe.kind, unit, float(measured.min()) - margin, float(measured.max()) + margin)


@dataclass(frozen=True, eq=False)
class _Draft:
    """A decoder that lacks only its model."""

    lesson: Lesson
    target: Target
    steps: list[Step]
    problem: Problem
    measured: list[Array]
    variance_kept: float | None

    @classmethod
    def of(cls, lesson: Lesson, recipe: Recipe) -> Self:
        examples = [example for example in lesson.examples if example.usable.any()]
        require(
            examples,
            f"No window of {lesson.examples[0].trial.place} and the other training trials has "
            "both EMG and a target. Check the files for gaps with `semgx inspect`.",
        )
        inputs = [example.frames.inputs[example.usable] for example in examples]
        measured = [example.measured[example.usable] for example in examples]
        all_measured = np.concatenate(measured)
        target = _target(recipe, examples[0].trial, all_measured)

        scaling = Scaling.fit(np.concatenate(inputs))
        steps: list[Step] = [scaling]
        inputs = [scaling.process(rows) for rows in inputs]
        columns, variance_kept = lesson.front_end.columns, None
        if count := recipe.inputs.components_of(len(columns)):
            projection, variance_kept = principal_components(np.concatenate(inputs), count)
            steps.append(projection)
            inputs = [projection.process(rows) for rows in inputs]
            columns = [Column(f"PC{index + 1}") for index in range(count)]
            scaling = Scaling(np.zeros(count), np.ones(count))

        if recipe.kind == "class":
            target_scaling = Scaling(np.zeros(1), np.ones(1))
            targets = [np.eye(len(target.classes))[labels.astype(int)] for labels in measured]
        else:
            target_scaling = Scaling.fit(all_measured[:, None])
            targets = [target_scaling.process(values[:, None]) for values in measured]
        problem = Problem(
            inputs,
            targets,
            recipe.kind,
            columns,
            input_mean=scaling.mean,
            input_scale=scaling.scale,
            target_mean=float(target_scaling.mean[0]),
            target_scale=float(target_scaling.scale[0]),
            step_s=lesson.front_end.step_s,
            seed=lesson.seed,
        )
        return cls(lesson, target, steps, problem, measured, variance_kept)

    def finish(self, model: Fitted, recipe: Recipe) -> Trained:
        require(
            np.isfinite(_afresh(model.step, self.problem.inputs[0][:50])).all(),
            "Training diverged: the model gives values that are not finite, so it is not kept. "
            "Lower trainer.learning_rate.",
        )
        examples = self.lesson.examples
        trial = examples[0].trial
        amplitudes = np.concatenate([e.frames.amplitudes[e.frames.valid] for e in examples])
        levels = np.percentile(amplitudes, STRONG_PERCENTILE, axis=0)
        decoder = Decoder(
            trial.muscles,
            trial.units,
            self.target,
            self.lesson.front_end,
            [*self.steps, model.step],
            self._readout(model.step, recipe),
            levels=np.maximum(levels, 1e-6 * levels.max() or 1.0),
            aliases=trial.sources,
            angle_alias=trial.angle_source,
            simulated=any(example.trial.simulated for example in examples),
        )
        decoder.reset()
        return Trained(decoder, model, self.variance_kept)

    def _readout(self, model: Step, recipe: Recipe) -> Regression | Classification:
        if recipe.kind == "class":
            return Classification(recipe.decision)
        problem, low, high = self.problem, self.target.low, self.target.high
        readout = Regression(problem.target_mean, problem.target_scale, low, high)
        if recipe.kalman.name != "none":
            outputs = (_afresh(model, inputs) for inputs in problem.inputs)
            raw = [readout.read(rows, np.ones(len(rows), dtype=bool)).raw for rows in outputs]
            readout.kalman = recipe.kalman.fit(raw, self.measured, problem.step_s, low, high)
        return readout


def _afresh(step: Step, rows: Array) -> Array:
    step.reset()
    return step.process(rows)
