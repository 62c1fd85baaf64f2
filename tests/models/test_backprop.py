"""The passes that are written out in NumPy, against torch."""

import numpy as np
import pytest
import torch
from torch.nn import functional

from semgx.models.blocks import Chain
from semgx.models.training.backprop import Dense, Recurrent
from semgx.models.training.minibatch import HUBER_DELTA, LABEL_SMOOTHING, cross_entropy, huber

WINDOWS, NETWORKS, INPUTS, HIDDEN, EXAMPLES = 7, 2, 3, 5, 4


def torch_gru(weights, inputs):
    from_input, from_state, state_bias, last, last_bias = weights
    parameters = {
        "weight_ih_l0": from_input[:, :-1].contiguous(),
        "bias_ih_l0": from_input[:, -1].contiguous(),
        "weight_hh_l0": from_state,
        "bias_hh_l0": functional.pad(state_bias[:, 0], (2 * HIDDEN, 0)),
    }
    layer = torch.nn.GRU(INPUTS, HIDDEN, dtype=torch.float64)
    states, _ = torch.func.functional_call(layer, parameters, (inputs,))
    return functional.linear(states, last, last_bias[:, 0])


def torch_mlp(weights, inputs):
    first, second, second_bias, last, last_bias = weights
    lower = functional.linear(inputs, first[:, :-1], first[:, -1]).relu()
    upper = functional.linear(lower, second, second_bias[:, 0]).relu()
    return functional.linear(upper, last, last_bias[:, 0])


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize(("network", "peer"), [(Recurrent(), torch_gru), (Dense(), torch_mlp)])
def test_outputs_gradients_and_the_running_steps_match_torch(network, peer, width):
    generator = np.random.default_rng(0)
    weights = [generator.normal(size=(NETWORKS, *s)) for s in network.shapes(INPUTS, HIDDEN, width)]
    inputs = generator.normal(size=(WINDOWS, NETWORKS, INPUTS + 1, EXAMPLES))
    inputs[:, :, -1] = 1
    outputs, backward = network.forward(weights, inputs)
    slopes = generator.normal(size=outputs.shape)
    gradients = backward(slopes)

    for index in range(NETWORKS):
        own = [array[index] for array in weights]
        tensors = [torch.tensor(array, requires_grad=True) for array in own]
        expected = peer(tensors, torch.tensor(inputs[:, index, :-1].mT))
        expected.backward(torch.tensor(slopes[:, index].mT))
        np.testing.assert_allclose(outputs[:, index].mT, expected.detach(), atol=1e-12)
        for gradient, tensor in zip(gradients, tensors, strict=True):
            np.testing.assert_allclose(gradient[index], tensor.grad, atol=1e-11)
        running = Chain(network.steps(own)).process(inputs[:, index, :-1, 0])
        np.testing.assert_allclose(running, expected.detach()[:, 0], atol=1e-12)


def torch_huber(outputs, targets):
    return functional.smooth_l1_loss(outputs, targets, beta=HUBER_DELTA, reduction="sum")


def torch_cross_entropy(outputs, targets):
    return functional.cross_entropy(
        outputs[0], targets[0], label_smoothing=LABEL_SMOOTHING, reduction="sum"
    )


@pytest.mark.parametrize(
    ("loss", "peer"), [(huber, torch_huber), (cross_entropy, torch_cross_entropy)]
)
def test_losses_and_their_gradients_match_torch(loss, peer):
    generator = np.random.default_rng(1)
    outputs = generator.normal(size=(1, NETWORKS, 3, 20))
    targets = np.eye(3)[generator.integers(3, size=(1, NETWORKS, 20))].mT
    tensor = torch.tensor(outputs, requires_grad=True)
    expected = peer(tensor, torch.tensor(targets))
    expected.backward()
    parts, slopes = loss(outputs, targets)
    assert parts.sum() == pytest.approx(expected.item())
    np.testing.assert_allclose(slopes, tensor.grad, atol=1e-12)
