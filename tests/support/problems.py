"""Small learning problems whose answers are known."""

from collections.abc import Sequence

import numpy as np
from scipy.signal import lfilter

from semgx.core.progress import ignore_progress
from semgx.models.learner import Column, Fitted, Learner, Problem

WIDTH, CLASSES = 4, 3


def problem_of(inputs: Sequence[np.ndarray], targets: Sequence[np.ndarray], seed=0) -> Problem:
    """A problem with two features for each muscle. Several target columns are classes."""
    width = inputs[0].shape[1]
    kind = "class" if targets[0].shape[1] > 1 else "angle"
    columns = [Column("MAV", index // 2) for index in range(width)]
    return Problem(inputs, targets, kind, columns, np.zeros(width), np.ones(width), seed=seed)


def slow_noise(generator: np.random.Generator, rows: int) -> np.ndarray:
    """Columns with an SD near 1 that change over some ten rows."""
    return lfilter([0.44], [1, -0.9], generator.normal(size=(rows, WIDTH)), axis=0)


def toy_problem(kind: str, seed: int = 0, lengths: Sequence[int] = (150, 90, 120)) -> Problem:
    """The target is the difference of two columns, or says which of three is the largest."""
    generator = np.random.default_rng(seed)
    inputs = [slow_noise(generator, rows) for rows in lengths]
    if kind == "class":
        targets = [np.eye(CLASSES)[rows[:, :CLASSES].argmax(axis=1)] for rows in inputs]
    else:
        targets = [(rows[:, :1] - rows[:, 2:3]) / 2**0.5 for rows in inputs]
    return problem_of(inputs, targets, seed)


def fit_one(learner: Learner, problem: Problem) -> Fitted:
    return learner.fit([problem], ignore_progress)[0]


def outputs_of(fitted: Fitted, rows: np.ndarray) -> np.ndarray:
    fitted.step.reset()
    return fitted.step.process(rows)
