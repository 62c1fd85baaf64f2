"""How each trainer moves the weights. Each yields (weights, loss) before every update."""

from collections.abc import Iterator
from functools import singledispatch
from itertools import count

import torch
from torch import Tensor

from semgx.core.errors import SemgxError, require
from semgx.models.trainers import Adam, GradientDescent, LevenbergMarquardt, Momentum, Trainer
from semgx.models.training.batch import Batch

Updates = Iterator[tuple[Tensor, Tensor]]
MOST_DAMPED_TRIES = 10
MOST_WEIGHTS_FOR_CURVATURE = 5000


@singledispatch
def updates(trainer: Trainer, batch: Batch, weights: Tensor) -> Updates:
    """The endless updates of `weights`, which is (networks, size)."""
    raise SemgxError(
        f"{type(trainer).__name__} cannot train this network. Pick one from `semgx list trainer`."
    )


def _penalised(trainer: Trainer, batch: Batch, weights: Tensor) -> tuple[Tensor, Tensor]:
    loss, gradient = batch.loss_and_gradient(weights)
    if trainer.weight_decay:
        gradient.add_(weights, alpha=2 * trainer.weight_decay)
    return loss, gradient


@updates.register
def _gradient_descent(trainer: GradientDescent, batch: Batch, weights: Tensor) -> Updates:
    while True:
        loss, gradient = _penalised(trainer, batch, weights)
        yield weights, loss
        weights = weights.sub(gradient, alpha=trainer.learning_rate)


@updates.register
def _adam(trainer: Adam, batch: Batch, weights: Tensor) -> Updates:
    mean, square = torch.zeros_like(weights), torch.zeros_like(weights)
    for epoch in count(1):
        loss, gradient = _penalised(trainer, batch, weights)
        yield weights, loss
        mean.lerp_(gradient, 0.1)
        square.lerp_(gradient.square(), 0.001)
        spread = (square / (1 - 0.999**epoch)).sqrt_().add_(1e-8)
        weights = weights.addcdiv(mean, spread, value=-trainer.learning_rate / (1 - 0.9**epoch))


@updates.register
def _momentum(trainer: Momentum, batch: Batch, weights: Tensor) -> Updates:
    rate = torch.full((len(weights), 1), trainer.learning_rate)
    before = torch.zeros_like(weights)
    while True:
        loss, gradient = _penalised(trainer, batch, weights)
        yield weights, loss
        agreement = (gradient * before).sum(1, keepdim=True).sign_()
        rate = (rate * 2**agreement).clamp_(trainer.min_learning_rate, trainer.max_learning_rate)
        weights = weights - rate * gradient.lerp(before, trainer.momentum)
        before = gradient


@updates.register
def _levenberg_marquardt(trainer: LevenbergMarquardt, batch: Batch, weights: Tensor) -> Updates:
    networks, size = weights.shape
    require(
        size <= MOST_WEIGHTS_FOR_CURVATURE,
        f"This network has {size} weights, too many for Levenberg-Marquardt. Use trainer=adam.",
    )
    decay, identity = trainer.weight_decay, torch.eye(size)
    damping = torch.full((networks,), trainer.damping)
    loss = batch.loss(weights)
    while True:
        yield weights, loss
        curvature, pull = batch.normal_equations(weights)
        pull = (pull + decay * weights)[:, :, None]
        start, to_beat = weights, loss + decay * weights.square().sum(1)
        waiting = torch.ones(networks, dtype=torch.bool)
        for _ in range(MOST_DAMPED_TRIES):
            damped = curvature + (damping + decay)[:, None, None] * identity
            factor, failed = torch.linalg.cholesky_ex(damped)
            tried = start - torch.cholesky_solve(pull, factor)[:, :, 0]
            tried_loss = batch.loss(tried)
            lower = tried_loss + decay * tried.square().sum(1) < to_beat
            accepted = waiting & lower & (failed == 0)
            weights = torch.where(accepted[:, None], tried, weights)
            loss = torch.where(accepted, tried_loss, loss)
            waiting &= ~accepted
            change = torch.where(accepted, 1 / 3, torch.where(waiting, 4.0, 1.0))
            damping = (damping * change).clamp_(1e-7, 1e7)
            if not waiting.any():
                break
