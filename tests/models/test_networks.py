from itertools import islice

import numpy as np
import pytest
import torch

from semgx.core.errors import SemgxError
from semgx.core.progress import ignore_progress
from semgx.models.learner import Column, Problem
from semgx.models.mlp import Mlp
from semgx.models.trainers import Adam, GradientDescent, LevenbergMarquardt, Momentum, Swarm
from semgx.models.training.batch import Batch, Shape
from semgx.models.training.networks import hold_back
from semgx.models.training.swarm import minimise
from semgx.models.training.updates import updates

SHAPES = [
    Shape((4, 3, 1), ("sigmoid", "linear")),
    Shape((5, 3, 1), ("tanh", "tanh")),
    Shape((3, 4, 2, 2), ("relu", "tanh", "linear")),
]
PEERS = {"tanh": torch.tanh, "sigmoid": torch.sigmoid, "relu": torch.relu, "linear": lambda x: x}


def problem(seed=0, rows=60, trials=4, noise=0.0):
    generator = np.random.default_rng(seed)
    inputs = [generator.standard_normal((rows, 3)) for _ in range(trials)]
    targets = [
        np.tanh(x[:, :1] - x[:, 1:2]) + noise * generator.standard_normal((rows, 1)) for x in inputs
    ]
    return Problem(inputs, targets, "angle", [Column("x")] * 3, np.zeros(3), np.ones(3), seed=seed)


def batch_of(shape):
    generator = np.random.default_rng(1)
    tables = [
        (
            generator.standard_normal((n, shape.widths[0])),
            generator.standard_normal((n, shape.widths[-1])),
        )
        for n in (7, 11)
    ]
    return (
        tables,
        Batch.pad(shape, tables),
        torch.stack([shape.initial_weights(generator) for _ in tables]),
    )


def plain_errors(shape, weights, table):
    rows, targets = (torch.tensor(x, dtype=torch.float32) for x in table)
    for layer, activation in zip(shape.layers(weights[None]), shape.activations, strict=True):
        rows = PEERS[activation](
            torch.nn.functional.linear(rows, layer[0, :, :-1], layer[0, :, -1])
        )
    return (rows - targets).ravel()


@pytest.mark.parametrize("shape", SHAPES)
def test_derivatives_by_hand_are_autograds(shape):
    tables, batch, weights = batch_of(shape)
    loss, gradient = batch.loss_and_gradient(weights)
    curvature, pull = batch.normal_equations(weights)
    for n, table in enumerate(tables):
        errors = plain_errors(shape, weights[n], table)
        jacobian = torch.autograd.functional.jacobian(
            lambda w, t=table: plain_errors(shape, w, t), weights[n]
        )
        torch.testing.assert_close(loss[n], errors.square().mean())
        torch.testing.assert_close(gradient[n], 2 * jacobian.T @ errors / len(errors))
        torch.testing.assert_close(pull[n], jacobian.T @ errors / len(errors))
        torch.testing.assert_close(curvature[n], jacobian.T @ jacobian / len(errors))


@pytest.mark.parametrize(
    ("trainer", "peer"), [(GradientDescent, torch.optim.SGD), (Adam, torch.optim.Adam)]
)
def test_updates_are_torchs(trainer, peer):
    tables, batch, weights = batch_of(SHAPES[0])
    expected = weights[0].clone().requires_grad_()
    optimiser = peer([expected], lr=0.05)
    for _ in range(20):
        optimiser.zero_grad()
        plain_errors(SHAPES[0], expected, tables[0]).square().mean().backward()
        optimiser.step()
    ((found, _),) = islice(updates(trainer(learning_rate=0.05), batch, weights), 20, 21)
    torch.testing.assert_close(found[0], expected.detach(), atol=1e-4, rtol=1e-4)


def test_momentum_by_hand():
    class Parabola:
        def loss_and_gradient(self, weights):
            return weights[:, 0] ** 2, 2 * weights

    trainer = Momentum(learning_rate=0.3, momentum=0.25, max_learning_rate=0.5)
    path = [float(w) for w, _ in islice(updates(trainer, Parabola(), torch.ones(1, 1)), 4)]
    # 1 − 0.3·0.75·2; the rate doubles to its bound: 0.55 − 0.5·(0.75·1.1 + 0.25·2);
    # the gradient turns, so it halves: −0.1125 − 0.25·(0.75·−0.225 + 0.25·1.1).
    assert path == pytest.approx([1, 0.55, -0.1125, -0.1390625])


def test_the_swarm_finds_the_minimum_of_rosenbrocks_valley_and_of_rastrigins_function():
    def rosenbrock(p):
        return (1 - p[:, 0]) ** 2 + 100 * (p[:, 1] - p[:, 0] ** 2) ** 2

    def rastrigin(p):
        return ((p - 2) ** 2 - 10 * np.cos(2 * np.pi * (p - 2))).sum(axis=1)

    swarm, generator = Swarm(iterations=500, bound=5), np.random.default_rng(0)
    np.testing.assert_allclose(minimise(rosenbrock, 2, swarm, generator), [1, 1], atol=0.01)
    np.testing.assert_allclose(minimise(rastrigin, 3, swarm, generator), [2, 2, 2], atol=0.01)


@pytest.mark.parametrize(
    "model",
    [
        Mlp(GradientDescent(epochs=600, learning_rate=0.1)),
        Mlp(Adam(epochs=300), hidden=(5, 4), activation="relu"),
        Mlp(LevenbergMarquardt(epochs=25), activation="sigmoid"),
        Mlp(Momentum(epochs=300, swarm=Swarm(iterations=30)), hidden=(3,), output="tanh"),
    ],
)
def test_each_trainer_learns_and_its_batch_mates_do_not_matter(model):
    done = []
    together = model.fit([problem(0), problem(1, rows=80)], done.append)[0]
    (alone,) = model.fit([problem(0)], ignore_progress)
    inputs, targets = problem(5).stacked()
    assert np.mean((together.step.process(inputs) - targets) ** 2) < 0.05 * targets.var()
    np.testing.assert_allclose(together.step.process(inputs), alone.step.process(inputs), atol=0.05)
    assert sum(done) == pytest.approx(2)


def test_training_ends_at_the_goal_with_the_loss_that_numpy_finds():
    (fitted,) = Mlp(Adam(epochs=5000, goal=0.02)).fit([problem()], ignore_progress)
    inputs, targets = problem().stacked()
    (_, before), (epoch, loss) = fitted.losses[-2:]
    assert epoch < 500
    assert loss <= 0.02 < before
    assert np.mean((fitted.step.process(inputs) - targets) ** 2) == pytest.approx(loss, rel=1e-3)


def test_early_stopping_keeps_a_network_that_generalises_better():
    def error(**options):
        model = Mlp(Adam(epochs=1000, learning_rate=0.03, **options), hidden=(40,))
        (fitted,) = model.fit([problem(rows=15, noise=0.5)], ignore_progress)
        inputs, targets = problem(5).stacked()
        return np.mean((fitted.step.process(inputs) - targets) ** 2)

    assert error(validation_fraction=0.25, patience=50) < 0.5 * error()


def test_early_stopping_holds_back_whole_trials():
    (training, _), (validation, _) = hold_back(problem(), 0.25)
    np.testing.assert_array_equal(validation, problem().inputs[2])
    assert len(training) == 180


def test_divergence_is_an_error_that_names_the_key():
    with pytest.raises(SemgxError, match=r"diverged.*trainer\.learning_rate"):
        Mlp(GradientDescent(epochs=50, learning_rate=50)).fit([problem()], ignore_progress)
