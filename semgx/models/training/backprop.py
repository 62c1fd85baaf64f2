"""The GRU's and the MLP's passes, for a stack of networks at once.

At these sizes the cost is the overhead of each call, so the gradients are written out in NumPy.
The tests hold them to torch's. Signals are (windows, networks, rows, examples), weights are
(networks, outputs, inputs), and the last row of an input is ones, which carries the bias.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import Step
from semgx.models.blocks import GruLayer
from semgx.models.linear import Linear
from semgx.models.network import Network

Backward = Callable[[Array], list[Array]]
"""From the loss's gradient by the outputs to its gradient by each weight array."""


class Architecture(Protocol):
    """One kind of network."""

    def shapes(self, inputs: int, hidden: int, outputs: int) -> list[tuple[int, int]]:
        """The shape of each of one network's weight arrays."""
        ...

    def forward(self, weights: Sequence[Array], inputs: Array) -> tuple[Array, Backward]:
        """The outputs, and the way back, which can be taken once."""
        ...

    def steps(self, weights: Sequence[Array]) -> list[Step]:
        """One network as it runs in a decoder."""
        ...


def _outer(gradient: Array, signal: Array) -> Array:
    """The gradient by the weights that multiply `signal`."""
    total: Array = (gradient @ signal.mT).sum(axis=0)
    return total


def _row_sums(gradient: Array) -> Array:
    """The gradient by a bias."""
    total: Array = gradient.sum(axis=0).sum(axis=-1, keepdims=True)
    return total


def _back_through(weights: Array, gradient: Array) -> Array:
    """The gradient by what `weights` multiply. For a single output, broadcasting is faster."""
    return weights.mT * gradient if weights.shape[1] == 1 else weights.mT @ gradient


class Dense:
    """Two hidden layers of rectified linear units."""

    def shapes(self, inputs: int, hidden: int, outputs: int) -> list[tuple[int, int]]:
        return [
            (hidden, inputs + 1),
            (hidden, hidden),
            (hidden, 1),
            (outputs, hidden),
            (outputs, 1),
        ]

    def forward(self, weights: Sequence[Array], inputs: Array) -> tuple[Array, Backward]:
        first, second, second_bias, last, last_bias = weights
        lower = np.maximum(first @ inputs, 0)
        upper = np.maximum(second @ lower + second_bias, 0)

        def backward(by_output: Array) -> list[Array]:
            by_upper = _back_through(last, by_output) * (upper > 0)
            by_lower = _back_through(second, by_upper) * (lower > 0)
            return [
                _outer(by_lower, inputs),
                _outer(by_upper, lower),
                _row_sums(by_upper),
                _outer(by_output, upper),
                _row_sums(by_output),
            ]

        return last @ upper + last_bias, backward

    def steps(self, weights: Sequence[Array]) -> list[Step]:
        first, second, second_bias, last, last_bias = weights
        layers = [
            Linear(first[:, :-1].T, first[:, -1]),
            Linear(second.T, second_bias[:, 0]),
            Linear(last.T, last_bias[:, 0]),
        ]
        return [Network(layers, ["relu", "relu", "linear"])]


class Recurrent:
    """A `GruLayer` and a linear readout."""

    def shapes(self, inputs: int, hidden: int, outputs: int) -> list[tuple[int, int]]:
        gates = 3 * hidden
        return [(gates, inputs + 1), (gates, hidden), (hidden, 1), (outputs, hidden), (outputs, 1)]

    def forward(self, weights: Sequence[Array], inputs: Array) -> tuple[Array, Backward]:
        from_input, from_state, state_bias, last, last_bias = weights
        (windows, networks, _, examples), units = inputs.shape, last.shape[2]
        # With the three gates on an axis before the networks, each is one block of memory.
        from_input, from_state = (_by_gate(matrix) for matrix in (from_input, from_state))
        gates = from_input @ inputs[:, None]
        states = np.zeros((windows + 1, networks, units, examples), inputs.dtype)
        gated = np.empty_like(states[1:])
        state_bias = np.repeat(state_bias, examples, axis=2)
        for now, before, after, let_in in zip(gates, states, states[1:], gated, strict=False):
            recalled = from_state @ before
            now[:2] += recalled[:2]
            _sigmoid_in_place(now[:2])
            reset, keep, new = now
            np.add(recalled[2], state_bias, out=let_in)
            let_in *= reset
            new += let_in
            np.tanh(new, out=new)
            np.subtract(before, new, out=after)
            after *= keep
            after += new

        def backward(by_output: Array) -> list[Array]:
            by_state = np.zeros_like(states[0])
            by_recalled = np.empty_like(gates[0])
            by_from_input, by_from_state = np.zeros_like(from_input), np.zeros_like(from_state)
            by_state_bias, to_state = np.zeros_like(by_state), from_state.mT.copy()
            inputs_t, states_t = inputs.mT.copy(), states.mT.copy()
            for index in reversed(range(windows)):
                reset, keep, new = gates[index]
                by_state += _back_through(last, by_output[index])
                kept = by_state * keep
                by_state -= kept
                by_new = by_state * (1 - new * new)
                np.multiply(by_new * gated[index], 1 - reset, out=by_recalled[0])
                np.multiply(by_state, states[index + 1] - new, out=by_recalled[1])
                np.multiply(by_new, reset, out=by_recalled[2])
                by_state = kept + (to_state @ by_recalled).sum(axis=0)
                by_from_state += by_recalled @ states_t[index]
                by_state_bias += by_recalled[2]
                by_recalled[2] = by_new
                by_from_input += by_recalled @ inputs_t[index]
            return [
                np.concatenate(by_from_input, axis=1),
                np.concatenate(by_from_state, axis=1),
                _row_sums(by_state_bias[None]),
                _outer(by_output, states[1:]),
                _row_sums(by_output),
            ]

        return last @ states[1:] + last_bias, backward

    def steps(self, weights: Sequence[Array]) -> list[Step]:
        from_input, from_state, state_bias, last, last_bias = weights
        return [
            GruLayer(from_input[:, :-1].T, from_input[:, -1], from_state.T, state_bias[:, 0]),
            Linear(last.T, last_bias[:, 0]),
        ]


def _by_gate(weights: Array) -> Array:
    return np.stack(np.split(weights, 3, axis=1))


def _sigmoid_in_place(values: Array) -> None:
    values *= 0.5
    np.tanh(values, out=values)
    values *= 0.5
    values += 0.5
