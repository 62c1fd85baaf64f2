"""What every model implements: many small fits in, one NumPy step out for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from semgx.core.arrays import Array
from semgx.core.progress import Advance
from semgx.core.steps import Step
from semgx.recordings.trial import TargetKind


@dataclass(frozen=True)
class Column:
    """One model input: a feature of a muscle, or a joint value. `muscle` is None if not one."""

    feature: str
    muscle: int | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """One fit. It holds training trials only, each as its windows in time order.

    `inputs[i]` is (windows, columns), scaled: a feature is `input * input_scale + input_mean`.
    `targets[i]` is (windows, outputs): one-hot for classes, else one standardised column.
    """

    inputs: Sequence[Array]
    targets: Sequence[Array]
    kind: TargetKind
    columns: Sequence[Column]
    input_mean: Array
    input_scale: Array
    target_mean: float = 0.0
    target_scale: float = 1.0
    step_s: float = 0.05
    seed: int = 0

    def stacked(self) -> tuple[Array, Array]:
        """The inputs and the targets of all trials, end to end."""
        return np.concatenate(self.inputs), np.concatenate(self.targets)


@dataclass(frozen=True, eq=False)
class Fitted:
    """A trained model: a step from scaled inputs to scaled targets, or to class scores.

    `losses` holds rows of (epoch, training loss), and is empty for a closed-form fit.
    """

    step: Step
    topology: str
    parameters: int
    losses: Array = field(default_factory=lambda: np.empty((0, 2)))


class Learner(Protocol):
    """A kind of model. A constructor argument named `trainer` gets the config's trainer."""

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        """Fit each problem on its own data alone. Calls to `advance` add up to len(problems)."""
        ...
