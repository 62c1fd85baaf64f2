"""The small steps from which the larger models are put together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import Step, stored

CLIP_MARGIN = 0.1


@stored("chain")
@dataclass(eq=False)
class Chain(Step):
    """Steps in turn."""

    steps: Sequence[Step]

    def reset(self) -> None:
        for step in self.steps:
            step.reset()

    def process(self, chunk: Array) -> Array:
        for step in self.steps:
            chunk = step.process(chunk)
        return chunk


@stored("average")
@dataclass(eq=False)
class Average(Step):
    """The mean of what several steps make of the same input."""

    members: Sequence[Step]

    def reset(self) -> None:
        for member in self.members:
            member.reset()

    def process(self, chunk: Array) -> Array:
        total: Array = np.add.reduce([member.process(chunk) for member in self.members])
        return total / len(self.members)


@stored("clip")
@dataclass(eq=False)
class Clip(Step):
    """Keeps each column between its bounds, so that a dead or saturated channel has limited say."""

    low: Array
    high: Array

    @classmethod
    def fit(cls, rows: Array) -> Self:
        """To the range of `rows`, with a margin."""
        margin = CLIP_MARGIN * np.ptp(rows, axis=0)
        return cls(rows.min(axis=0) - margin, rows.max(axis=0) + margin)

    def process(self, chunk: Array) -> Array:
        return np.minimum(np.maximum(chunk, self.low), self.high)


@stored("smoothing")
@dataclass(eq=False)
class Smoothing(Step):
    """The input, then a smoothed copy of it for each rate: s ← s + rate·(x − s).

    Each copy starts at the first row.
    """

    rates: Array

    def reset(self) -> None:
        self._copies: Array | None = None

    def process(self, chunk: Array) -> Array:
        rates = self.rates[:, None]
        copies = np.tile(chunk[0], (len(rates), 1)) if self._copies is None else self._copies
        smoothed = np.empty((len(chunk), *copies.shape))
        for index, row in enumerate(chunk):
            smoothed[index] = copies = copies + rates * (row - copies)
        self._copies = copies
        return np.concatenate([chunk, smoothed.reshape(len(chunk), -1)], axis=1)


def softmax(scores: Array, axis: int = -1) -> Array:
    """Probabilities in proportion to e^score."""
    odds = np.exp(scores - scores.max(axis=axis, keepdims=True))
    probabilities: Array = odds / odds.sum(axis=axis, keepdims=True)
    return probabilities


@stored("softmax")
@dataclass(eq=False)
class Softmax(Step):
    """From class scores to probabilities."""

    def process(self, chunk: Array) -> Array:
        return softmax(chunk)


@stored("gru")
@dataclass(eq=False)
class GruLayer(Step):
    """Gated recurrent units. The output is the state h, which starts at 0.

    With a = x·input_weights + input_bias and b = h·state_weights, each cut into thirds:
    r = σ(a₁ + b₁), z = σ(a₂ + b₂), n = tanh(a₃ + r·(b₃ + state_bias)), h ← n + z·(h − n).
    """

    input_weights: Array
    input_bias: Array
    state_weights: Array
    state_bias: Array

    def reset(self) -> None:
        self._state: Array = np.zeros(len(self.state_bias))

    def process(self, chunk: Array) -> Array:
        state, units = self._state, len(self._state)
        states = np.empty((len(chunk), units))
        for index, driven in enumerate(chunk @ self.input_weights + self.input_bias):
            recalled = state @ self.state_weights
            gates = 0.5 + 0.5 * np.tanh(0.5 * (driven[:-units] + recalled[:-units]))
            new = np.tanh(driven[-units:] + gates[:units] * (recalled[-units:] + self.state_bias))
            states[index] = state = new + gates[units:] * (state - new)
        self._state = state
        return states
