"""The networks that learn from augmented examples: a GRU, and an MLP with smoothed inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from semgx.core.errors import require
from semgx.core.notices import notify
from semgx.core.progress import Advance
from semgx.core.steps import Step
from semgx.models.augmentation import Augmentation
from semgx.models.blocks import Chain, Clip, Smoothing
from semgx.models.ensemble import averaged, reseeded, share_of
from semgx.models.learner import Fitted, Problem
from semgx.models.trainers import Adam, Trainer
from semgx.models.training.backprop import Architecture, Dense, Recurrent
from semgx.models.training.minibatch import Course, train

USUAL_EPOCHS = 400
LONGEST_CROP = 120  # windows, which bounds the training time at a short step
LIMITS = {"hidden": 1024, "copies": 64, "batch_size": 4096, "updates_per_epoch": 1000}


@dataclass(frozen=True)
class _Augmented:
    """What both networks share."""

    trainer: Trainer
    hidden: int = 32
    """Units in each hidden layer."""
    copies: int = 1
    """So many networks are trained, each with other random numbers, and averaged."""
    batch_size: int = 16
    """Examples in each update."""
    updates_per_epoch: int = 1
    """Updates for each of `trainer.epochs`."""
    augmentation: Augmentation = Augmentation()  # noqa: RUF009 (frozen)
    """How the examples are changed."""

    def __post_init__(self) -> None:
        for name, most in LIMITS.items():
            value = getattr(self, name)
            require(1 <= value <= most, f"model.{name} must be 1 to {most}, not {value}.")

    def _train(
        self, architecture: Architecture, windows: int, problems: list[Problem], advance: Advance
    ) -> list[list[Fitted]]:
        """The copies for each problem."""
        course = Course(
            architecture,
            self.hidden,
            self._adam(),
            self.augmentation,
            self.updates_per_epoch,
            self.batch_size,
            windows,
        )
        jobs = [reseeded(problem, copy) for problem in problems for copy in range(self.copies)]
        fitted = train(course, jobs, share_of(advance, self.copies))
        return [fitted[first : first + self.copies] for first in range(0, len(jobs), self.copies)]

    def _adam(self) -> Adam:
        if isinstance(self.trainer, Adam) and not self.trainer.validation_fraction:
            return self.trainer
        epochs = min(self.trainer.epochs, USUAL_EPOCHS)
        notify(
            f"The GRU and the augmented MLP train only with Adam and without early stopping, so "
            f"they take {epochs} epochs of that instead. Choose trainer=minibatch to set it."
        )
        return Adam(epochs=epochs)

    def _assemble(self, before: list[Step], copies: list[Fitted], topology: str) -> Fitted:
        mean = averaged(copies, f"{self.copies}×{topology}" if self.copies > 1 else topology)
        return replace(mean, step=Chain([*before, mean.step]))


@dataclass(frozen=True)
class Gru(_Augmented):
    """A layer of gated recurrent units and a linear readout. It remembers earlier windows."""

    augmentation: Augmentation = Augmentation(stretch=0.4)  # noqa: RUF009 (frozen)
    """How the examples are changed."""
    crop_s: float = 3.0
    """The length of an example. Each starts from an empty memory, anywhere in a trial."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.crop_s > 0, "model.crop_s must be above 0.")

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        fitted = []
        for step_s, run in groupby(problems, lambda problem: problem.step_s):
            alike = list(run)
            windows = max(round(min(self.crop_s / step_s, LONGEST_CROP)), 1)
            trained = self._train(Recurrent(), windows, alike, advance)
            for problem, copies in zip(alike, trained, strict=True):
                clip = Clip.fit(np.concatenate(problem.inputs))
                fitted.append(self._assemble([clip], copies, f"gru-{copies[0].topology}"))
        return fitted


@dataclass(frozen=True)
class AugmentedMlp(_Augmented):
    """Two layers of rectified linear units, on a window and on smoothed copies of it."""

    batch_size: int = 128
    """Examples in each update."""
    updates_per_epoch: int = 3
    """Updates for each of `trainer.epochs`."""
    smoothing_s: tuple[float, ...] = ()
    """The time constant of each smoothed copy. With none, each window is judged alone."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(all(s > 0 for s in self.smoothing_s), "Each of model.smoothing_s must be above 0.")

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        prepared = [self._prepare(problem) for problem in problems]
        trained = self._train(Dense(), 1, [problem for _, problem in prepared], advance)
        fitted = []
        for (before, problem), copies in zip(prepared, trained, strict=True):
            widths = len(problem.columns), self.hidden, self.hidden, problem.targets[0].shape[1]
            fitted.append(self._assemble(before, copies, "-".join(map(str, widths))))
        return fitted

    def _prepare(self, problem: Problem) -> tuple[list[Step], Problem]:
        """The steps before the network, and the problem as the network sees it."""
        clip = Clip.fit(np.concatenate(problem.inputs))
        if not self.smoothing_s:
            return [clip], problem
        rates = -np.expm1(-problem.step_s / np.array(self.smoothing_s))
        inputs = [Smoothing(rates).process(trial) for trial in problem.inputs]
        columns = [*problem.columns] * (len(rates) + 1)
        return [clip, Smoothing(rates)], replace(problem, inputs=inputs, columns=columns)
