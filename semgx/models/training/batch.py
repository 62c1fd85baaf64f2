"""Many small networks of one shape as one tensor, with their derivatives by hand.

A small network's cost in torch is overhead per call, so all folds share each call, and autograd
is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import torch
from torch import Tensor

from semgx.core.arrays import Array
from semgx.models.network import Activation


def _activate(activation: Activation, sums: Tensor) -> Tensor:
    if activation == "tanh":  # by way of the sigmoid, which torch computes several times faster
        return sums.mul_(2).sigmoid_().mul_(2).sub_(1)
    if activation == "sigmoid":
        return sums.sigmoid_()
    return sums.relu_() if activation == "relu" else sums


def _through(activation: Activation, slope: Tensor, output: Tensor) -> Tensor:
    """Carry a slope at an activation's output back to its input."""
    if activation == "linear":
        return slope
    if activation == "relu":
        return slope * (output > 0)
    backward = (
        torch.ops.aten.tanh_backward if activation == "tanh" else torch.ops.aten.sigmoid_backward
    )
    carried: Tensor = backward.default(slope, output)
    return carried


@dataclass(frozen=True)
class Shape:
    """Layer widths from input to output, and each layer's activation."""

    widths: tuple[int, ...]
    activations: tuple[Activation, ...]

    @property
    def size(self) -> int:
        return sum((before + 1) * after for before, after in pairwise(self.widths))

    def layers(self, weights: Tensor) -> list[Tensor]:
        """Views of (networks, size) as (networks, outputs, inputs + 1), with the bias last."""
        sizes = [(before + 1) * after for before, after in pairwise(self.widths)]
        parts = zip(weights.split_with_sizes(sizes, dim=1), self.widths[1:], strict=True)
        return [torch.unflatten(part, 1, (after, -1)) for part, after in parts]

    def initial_weights(self, generator: np.random.Generator) -> Tensor:
        """Uniform within ±1/√inputs for each layer."""
        parts = [
            generator.uniform(-1, 1, (before + 1) * after) / np.sqrt(before)
            for before, after in pairwise(self.widths)
        ]
        return torch.tensor(np.concatenate(parts), dtype=torch.float32)


@dataclass(frozen=True)
class Batch:
    """Each network's windows, padded to one length. Tensors are (networks, columns, windows).

    `inputs` ends in a row of ones for the bias. `share` is 1 / (windows × outputs) for a real
    window and 0 for padding.
    """

    shape: Shape
    inputs: Tensor
    targets: Tensor
    share: Tensor

    @classmethod
    def pad(cls, shape: Shape, tables: Sequence[tuple[Array, Array]]) -> Self:
        """From each network's (windows, inputs) and (windows, outputs)."""
        longest = max(len(inputs) for inputs, _ in tables)
        padded_inputs = torch.ones(len(tables), shape.widths[0] + 1, longest)
        padded_targets = torch.zeros(len(tables), shape.widths[-1], longest)
        share = torch.zeros(len(tables), 1, longest)
        for index, (inputs, targets) in enumerate(tables):
            padded_inputs[index, :-1, : len(inputs)] = torch.tensor(inputs.T)
            padded_targets[index, :, : len(inputs)] = torch.tensor(targets.T)
            share[index, :, : len(inputs)] = 1 / targets.size
        return cls(shape, padded_inputs, padded_targets, share)

    def _outputs(self, layers: list[Tensor]) -> list[Tensor]:
        """Each layer's output. A batch of one network's windows may serve many sets of weights."""
        outputs = [_activate(self.shape.activations[0], layers[0] @ self.inputs)]
        for layer, activation in zip(layers[1:], self.shape.activations[1:], strict=True):
            sums = torch.baddbmm(layer[:, :, -1:], layer[:, :, :-1], outputs[-1])
            outputs.append(_activate(activation, sums))
        return outputs

    def _slopes(self, layers: list[Tensor], outputs: list[Tensor], slope: Tensor) -> list[Tensor]:
        """Backpropagation: from a slope at the output to the slope at each layer's sums."""
        slopes = [_through(self.shape.activations[-1], slope, outputs[-1])]
        for index in range(len(layers) - 1, 0, -1):
            back = layers[index][:, :, :-1].mT
            carried = back * slopes[0] if back.shape[2] == 1 else back @ slopes[0]
            slopes.insert(
                0, _through(self.shape.activations[index - 1], carried, outputs[index - 1])
            )
        return slopes

    def loss(self, weights: Tensor) -> Tensor:
        """Each network's mean squared error."""
        errors = self._outputs(self.shape.layers(weights))[-1].sub_(self.targets)
        return errors.square_().mul_(self.share).sum((1, 2))

    def loss_and_gradient(self, weights: Tensor) -> tuple[Tensor, Tensor]:
        layers = self.shape.layers(weights)
        outputs = self._outputs(layers)
        errors = outputs[-1] - self.targets
        weighted = errors * self.share
        slopes = self._slopes(layers, outputs, weighted)
        parts = [slopes[0] @ self.inputs.mT]
        for slope, below in zip(slopes[1:], outputs, strict=False):
            parts.append(torch.cat([slope @ below.mT, slope.sum(2, keepdim=True)], dim=2))
        gradient = torch.cat([part.flatten(1) for part in parts], dim=1).mul_(2)
        return errors.mul_(weighted).sum((1, 2)), gradient

    def normal_equations(self, weights: Tensor) -> tuple[Tensor, Tensor]:
        """JᵀJ and Jᵀe for the errors e and their Jacobian J, as means over the windows."""
        layers = self.shape.layers(weights)
        outputs = self._outputs(layers)
        root = self.share.sqrt()
        errors = (outputs[-1] - self.targets) * root
        ones = self.inputs[:, -1:]
        below = [self.inputs, *(torch.cat([output, ones], dim=1) for output in outputs[:-1])]
        networks, size = weights.shape
        jacobian = torch.empty(networks, size, root.shape[2])
        parts = jacobian.split_with_sizes([layer[0].numel() for layer in layers], dim=1)
        curvature, pull = torch.zeros(networks, size, size), torch.zeros(networks, size, 1)
        for column, pick in enumerate(torch.eye(self.shape.widths[-1])):
            slopes = self._slopes(layers, outputs, pick[:, None] * root)
            for slope, inputs, part in zip(slopes, below, parts, strict=True):
                grid = torch.unflatten(part, 1, (slope.shape[1], -1))
                torch.mul(slope[:, :, None], inputs[:, None], out=grid)
            for index, rows in enumerate(jacobian.numpy()):
                # NumPy sees that the product is symmetric, and does half the work.
                curvature[index] += torch.from_numpy(rows @ rows.T)
            pull.baddbmm_(jacobian, errors[:, column, :, None])
        return curvature, pull[:, :, 0]
