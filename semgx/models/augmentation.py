"""Random training examples: crops of the trials, changed as a new session might change them."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.core.errors import require
from semgx.models.lda import class_means
from semgx.models.learner import Problem

UNIFORM_WIDTH = 12**0.5  # of a uniform distribution with an SD of 1


@dataclass(frozen=True)
class Augmentation:
    """Sizes are in SDs of each input. A shift of a log amplitude is a change of gain."""

    noise: float = 0.1
    """Added to every value on its own."""
    muscle_shift: float = 0.15
    """The SD of an offset that all of a muscle's features share throughout an example."""
    common_shift: float = 0.1
    """The SD of such an offset that all muscles share."""
    mixup: float = 0.0
    """An example and its target move towards another one by up to this share."""
    stretch: float = 0.0
    """A crop plays faster or slower by a factor of up to e^stretch."""
    class_scatter: float = 0.0
    """For classes, the SD of the multiple added of any window's offset from its class's mean."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require(0 <= value <= 5, f"model.augmentation.{name} must be 0 to 5, not {value}.")
        require(self.mixup <= 1, "model.augmentation.mixup must be 0 to 1.")


class Sampler:
    """Draws from one problem. No example spans two trials: at an end, the last window repeats."""

    def __init__(
        self, problem: Problem, augmentation: Augmentation, generator: np.random.Generator
    ) -> None:
        self._changes, self._generator = augmentation, generator
        inputs, targets = problem.stacked()
        self._table = np.concatenate([inputs, targets], axis=1, dtype=np.float32)
        self._width = inputs.shape[1]

        lengths = np.array([len(trial) for trial in problem.inputs])
        self._first = np.repeat(lengths.cumsum() - lengths, lengths)
        self._last = np.repeat(lengths.cumsum() - 1, lengths)

        muscles = np.array([-1 if c.muscle is None else c.muscle for c in problem.columns])
        own = muscles == np.arange(muscles.max() + 1)[:, None]
        self._shifts = np.vstack(
            [augmentation.muscle_shift * own, augmentation.common_shift * (muscles >= 0)],
            dtype=np.float32,
        )
        self._scatter: Array | None = None
        if problem.kind == "class" and augmentation.class_scatter:
            offsets = inputs - targets @ class_means(inputs, targets)
            self._scatter = (augmentation.class_scatter * offsets).astype(np.float32)

    def draw(self, windows: int, examples: int) -> tuple[Array, Array]:
        """Inputs and targets in float32, each as (windows, examples, columns)."""
        changes, random = self._changes, self._generator
        crops = self._table.take(self._crop_rows(windows, examples), axis=0)
        if changes.mixup:
            others = self._table.take(self._crop_rows(windows, examples), axis=0)
            crops += changes.mixup * random.random((examples, 1), np.float32) * (others - crops)

        offsets = random.standard_normal((examples, len(self._shifts)), np.float32) @ self._shifts
        if self._scatter is not None:
            scatter = self._scatter[random.integers(len(self._table), size=examples)]
            offsets += random.standard_normal((examples, 1), np.float32) * scatter
        inputs = random.random((windows, examples, self._width), np.float32)
        inputs *= changes.noise * UNIFORM_WIDTH
        inputs += offsets - changes.noise * UNIFORM_WIDTH / 2
        inputs += crops[..., : self._width]
        return inputs, crops[..., self._width :]

    def _crop_rows(self, windows: int, examples: int) -> Indices:
        centres = self._generator.integers(len(self._table), size=(1, examples))
        if windows == 1:
            return centres
        speeds = np.exp(self._changes.stretch * self._generator.uniform(-1, 1, examples))
        rows = centres + np.rint((np.arange(windows)[:, None] - windows // 2) * speeds).astype(int)
        inside: Indices = rows.clip(self._first[centres], self._last[centres])
        return inside
