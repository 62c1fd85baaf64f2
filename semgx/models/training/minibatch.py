"""Adam on random, augmented examples, for several networks in step with each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice

import numpy as np
from threadpoolctl import threadpool_limits

from semgx.core.arrays import Array
from semgx.core.progress import Advance
from semgx.core.steps import Step
from semgx.models.augmentation import Augmentation, Sampler
from semgx.models.blocks import Chain, Softmax, softmax
from semgx.models.learner import Fitted, Problem
from semgx.models.trainers import Adam
from semgx.models.training.backprop import Architecture

HUBER_DELTA = 0.3  # in SDs of the target
LABEL_SMOOTHING = 0.1
LONGEST_GRADIENT = 1.0
MEAN_DECAY, SQUARE_DECAY = 0.9, 0.98
WARM_UP = 0.1
STACK_VALUES = 32_768  # in a layer, for one window of all examples; larger stacks are no faster
CURVE_POINTS = 50


@dataclass(frozen=True)
class Course:
    """How networks are trained. An update sees `examples` crops of `windows` windows."""

    architecture: Architecture
    hidden: int
    trainer: Adam
    augmentation: Augmentation
    updates_per_epoch: int
    examples: int
    windows: int


def huber(outputs: Array, targets: Array) -> tuple[Array, Array]:
    """Each output's loss, which is quadratic only near the target, and its gradient."""
    errors = outputs - targets
    slopes = (errors / HUBER_DELTA).clip(-1, 1)
    return slopes * (errors - HUBER_DELTA / 2 * slopes), slopes


def cross_entropy(outputs: Array, targets: Array) -> tuple[Array, Array]:
    """Each class's part of the loss against smoothed labels, and the gradient by its score."""
    wanted = (1 - LABEL_SMOOTHING) * targets + LABEL_SMOOTHING / targets.shape[2]
    probabilities = softmax(outputs, axis=2)
    return -wanted * np.log(probabilities + 1e-30), probabilities - wanted


def train(course: Course, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
    """A network for each problem. It depends on that problem alone, whatever its neighbours."""
    fitted: list[Fitted] = []
    most = max(STACK_VALUES // (course.hidden * course.examples), 1)
    with threadpool_limits(1), np.errstate(all="ignore"):  # a diverged model is refused later
        for _, alike in groupby(
            problems, lambda p: (p.kind, len(p.columns), p.targets[0].shape[1])
        ):
            while stack := list(islice(alike, most)):
                fitted += _Stack(course, stack).train(advance)
    return fitted


class _Stack:
    """Networks of one shape. Each row of `weights` holds all of one network's."""

    def __init__(self, course: Course, problems: Sequence[Problem]) -> None:
        self.course, self.classifies = course, problems[0].kind == "class"
        self.widths = len(problems[0].columns), course.hidden, problems[0].targets[0].shape[1]
        self.shapes = course.architecture.shapes(*self.widths)
        generators = [np.random.default_rng(problem.seed) for problem in problems]
        bounds = np.concatenate(
            [
                np.full(rows * columns, max(columns, course.hidden) ** -0.5)
                for rows, columns in self.shapes
            ]
        )
        self.weights = np.array([g.uniform(-bounds, bounds) for g in generators], np.float32)
        self.samplers = [
            Sampler(problem, course.augmentation, generator)
            for problem, generator in zip(problems, generators, strict=True)
        ]
        self.layers = self._split(self.weights)
        self.inputs, self.targets = (
            np.ones((course.windows, len(problems), rows, course.examples), np.float32)
            for rows in (self.widths[0] + 1, self.widths[2])
        )

    def train(self, advance: Advance) -> list[Fitted]:
        trainer, weights = self.course.trainer, self.weights
        updates = trainer.epochs * self.course.updates_per_epoch
        mean, square = np.zeros_like(weights), np.zeros_like(weights)
        losses = np.empty((updates, len(weights)))
        for update in range(1, updates + 1):
            losses[update - 1], gradient = self._loss_and_gradient()
            mean += (1 - MEAN_DECAY) * (gradient - mean)
            square += (1 - SQUARE_DECAY) * (gradient * gradient - square)
            done = (update - 0.5) / updates
            rate = trainer.learning_rate * min(done / WARM_UP, (1 - done) / (1 - WARM_UP))
            rate *= (1 - SQUARE_DECAY**update) ** 0.5 / (1 - MEAN_DECAY**update)
            weights -= rate * mean / (np.sqrt(square) + 1e-8)
            advance(len(weights) / updates)
        return [self._finish(*pair) for pair in zip(weights, losses.T, strict=True)]

    def _split(self, weights: Array) -> list[Array]:
        """Views of each weight array."""
        parts = np.split(weights, np.prod(self.shapes, axis=1).cumsum()[:-1], axis=-1)
        return [
            part.reshape(*weights.shape[:-1], *shape)
            for part, shape in zip(parts, self.shapes, strict=True)
        ]

    def _loss_and_gradient(self) -> tuple[Array, Array]:
        course = self.course
        for index, sampler in enumerate(self.samplers):
            inputs, targets = sampler.draw(course.windows, course.examples)
            self.inputs[:, index, :-1], self.targets[:, index] = inputs.mT, targets.mT
        outputs, backward = course.architecture.forward(self.layers, self.inputs)
        losses, slopes = (cross_entropy if self.classifies else huber)(outputs, self.targets)
        count = course.windows * course.examples
        gradient = np.hstack([part.reshape(len(part), -1) for part in backward(slopes / count)])
        if course.trainer.weight_decay:
            gradient += 2 * course.trainer.weight_decay * self.weights
        lengths = np.sqrt(np.vecdot(gradient, gradient))[:, None]
        gradient /= np.maximum(lengths / LONGEST_GRADIENT, 1)
        return losses.sum(axis=(0, 2, 3)) / count, gradient

    def _finish(self, weights: Array, losses: Array) -> Fitted:
        steps: list[Step] = self.course.architecture.steps(self._split(weights.astype(float)))
        spans = np.array_split(np.arange(len(losses)), min(CURVE_POINTS, len(losses)))
        curve = [((s[-1] + 1) / self.course.updates_per_epoch, losses[s].mean()) for s in spans]
        return Fitted(
            Chain([*steps, Softmax()] if self.classifies else steps),
            "-".join(map(str, self.widths)),
            weights.size,
            np.array(curve),
        )
