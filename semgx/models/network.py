"""A feed-forward network of any width and depth. It trains in torch and runs in NumPy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.core.progress import Advance
from semgx.core.steps import Step, stored
from semgx.models.learner import Fitted, Problem
from semgx.models.linear import Linear
from semgx.models.trainers import Trainer

Activation = Literal["tanh", "sigmoid", "relu", "linear"]
ACTIVATIONS: dict[Activation, Callable[[Array], Array]] = {
    "tanh": np.tanh,
    "sigmoid": lambda x: 0.5 + 0.5 * np.tanh(0.5 * x),
    "relu": lambda x: np.maximum(x, 0),
    "linear": lambda x: x,
}
MOST_HIDDEN_NODES = 4096


@stored("network")
@dataclass(eq=False)
class Network(Step):
    """Layers in turn, each followed by its activation."""

    layers: Sequence[Linear]
    activations: Sequence[Activation]

    def process(self, chunk: Array) -> Array:
        for layer, activation in zip(self.layers, self.activations, strict=True):
            chunk = ACTIVATIONS[activation](layer.process(chunk))
        return chunk


@dataclass(frozen=True)
class Mlp:
    """A multilayer perceptron. Its input and output widths follow from the data."""

    trainer: Trainer
    hidden: tuple[int, ...] = (6,)
    """Hidden nodes: a number, or a list with one for each layer."""
    activation: Activation = "tanh"
    """The hidden layers' activation."""
    output: Literal["linear", "tanh"] = "linear"
    """The output layer's activation. For `tanh`, the target is scaled to ±0.8."""

    def __post_init__(self) -> None:
        require(
            self.hidden and all(1 <= nodes <= MOST_HIDDEN_NODES for nodes in self.hidden),
            f"model.hidden must be 1 to {MOST_HIDDEN_NODES} nodes a layer, "
            f"not {', '.join(map(str, self.hidden)) or 'none'}.",
        )

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        from semgx.models.training.networks import train_networks

        return train_networks(self, problems, advance)
