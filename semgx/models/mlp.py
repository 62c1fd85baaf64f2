"""A feed-forward network of any width and depth. It trains in torch and runs in NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from semgx.core.errors import require
from semgx.core.progress import Advance
from semgx.models.learner import Fitted, Problem
from semgx.models.network import Activation
from semgx.models.trainers import Trainer

MOST_HIDDEN_NODES = 4096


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

        activations = (*[self.activation] * len(self.hidden), self.output)
        return train_networks(self.hidden, activations, self.trainer, problems, advance)
