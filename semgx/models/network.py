"""A trained feed-forward network, in NumPy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import Step, stored
from semgx.models.linear import Linear

Activation = Literal["tanh", "sigmoid", "relu", "linear"]
ACTIVATIONS: dict[Activation, Callable[[Array], Array]] = {
    "tanh": np.tanh,
    "sigmoid": lambda x: 0.5 + 0.5 * np.tanh(0.5 * x),
    "relu": lambda x: np.maximum(x, 0),
    "linear": lambda x: x,
}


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
