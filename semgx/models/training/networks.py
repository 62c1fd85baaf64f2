"""Training feed-forward networks: batching, the goal, early stopping and divergence."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError
from semgx.core.progress import Advance
from semgx.models.learner import Fitted, Problem
from semgx.models.linear import Linear
from semgx.models.network import Activation, Network
from semgx.models.trainers import LevenbergMarquardt, Momentum, Trainer
from semgx.models.training.batch import Batch, Shape
from semgx.models.training.swarm import minimise
from semgx.models.training.updates import updates

Table = tuple[Array, Array]
BATCH_VALUES = 600_000  # the working set of one batch, which should stay in the cache
TANH_TARGET = 0.8
CHECKS = 200  # how often in a run the loss is recorded and early stopping looks


@contextmanager
def one_thread() -> Iterator[None]:
    """Small tensors gain nothing from more threads, and results then match on any core count."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


@dataclass(frozen=True, eq=False)
class _Job:
    """One network's data and start. Its output times `gain`, plus `offset`, is the target."""

    shape: Shape
    training: Table
    validation: Table
    weights: Tensor
    gain: float
    offset: float


def train_networks(
    hidden: tuple[int, ...],
    activations: tuple[Activation, ...],
    trainer: Trainer,
    problems: Sequence[Problem],
    advance: Advance,
) -> list[Fitted]:
    """One network for each problem. The last activation is the output layer's."""
    swarm_share = 0.8 if isinstance(trainer, Momentum) and trainer.swarm else 0.0
    fitted: dict[_Job, Fitted] = {}
    with one_thread(), torch.inference_mode():
        jobs = []
        for problem in problems:
            widths = problem.inputs[0].shape[1], *hidden, problem.targets[0].shape[1]
            jobs.append(_prepare(Shape(widths, activations), trainer, problem))
            advance(swarm_share)
        for batch in _batches(jobs, trainer):
            weights, losses = _train(trainer, batch, lambda done: advance(done * (1 - swarm_share)))
            fitted.update(zip(batch, map(_to_numpy, batch, weights, losses), strict=True))
    return [fitted[job] for job in jobs]


def hold_back(problem: Problem, fraction: float) -> tuple[Table, Table]:
    """Training and validation windows: evenly spread whole trials, or a single trial's end."""
    inputs, targets = problem.stacked()
    trials = len(problem.inputs)
    if trials > 1 and fraction:
        count = min(max(round(fraction * trials), 1), trials - 1)
        chosen = np.isin(np.arange(trials), (np.arange(count) + 0.5) * trials // count)
        held = np.repeat(chosen, [len(trial) for trial in problem.inputs])
    else:
        held = np.arange(len(inputs)) >= max(len(inputs) * (1 - fraction), 1)
    return (inputs[~held], targets[~held]), (inputs[held], targets[held])


def _prepare(shape: Shape, trainer: Trainer, problem: Problem) -> _Job:
    (inputs, targets), (held_inputs, held_targets) = hold_back(problem, trainer.validation_fraction)
    gain, offset = 1.0, 0.0
    if shape.activations[-1] == "tanh":
        gain = float(np.ptp(targets)) / (2 * TANH_TARGET) or 1.0
        offset = float(targets.max() + targets.min()) / 2
    training = inputs, (targets - offset) / gain
    validation = (held_inputs, (held_targets - offset) / gain) if len(held_inputs) else training
    weights = _initial_weights(trainer, shape, training, np.random.default_rng(problem.seed))
    return _Job(shape, training, validation, weights, gain, offset)


def _initial_weights(
    trainer: Trainer, shape: Shape, training: Table, generator: np.random.Generator
) -> Tensor:
    if not isinstance(trainer, Momentum) or trainer.swarm is None:
        return shape.initial_weights(generator)
    inputs, targets = training
    rows = np.unique(np.linspace(0, len(inputs) - 1, trainer.swarm.windows).astype(int))
    sample = Batch.pad(shape, [(inputs[rows], targets[rows])])

    def cost(places: Array) -> Array:
        return sample.loss(torch.from_numpy(places)).numpy()

    return torch.tensor(minimise(cost, shape.size, trainer.swarm, generator, trainer.goal))


def _batches(jobs: list[_Job], trainer: Trainer) -> Iterator[list[_Job]]:
    """Jobs of one shape and similar length, as many as fit the cache."""
    batch: list[_Job] = []
    for job in sorted(jobs, key=lambda job: (job.shape.widths, len(job.training[0]))):
        shape = job.shape
        columns = shape.size if isinstance(trainer, LevenbergMarquardt) else sum(shape.widths)
        values = (len(batch) + 1) * len(job.training[0]) * columns
        if batch and (shape != batch[0].shape or values > BATCH_VALUES):
            yield batch
            batch = []
        batch.append(job)
    if batch:
        yield batch


def _train(trainer: Trainer, jobs: list[_Job], advance: Advance) -> tuple[Tensor, list[Array]]:
    """The weights that each network ends with, and its loss curve."""
    shape, stopping = jobs[0].shape, trainer.validation_fraction > 0
    batch = Batch.pad(shape, [job.training for job in jobs])
    validation = Batch.pad(shape, [job.validation for job in jobs]) if stopping else batch
    kept = torch.stack([job.weights for job in jobs])
    running = np.ones(len(jobs), dtype=bool)
    lowest, lowest_at = np.full(len(jobs), np.inf), np.zeros(len(jobs))
    curves: list[list[tuple[int, float]]] = [[] for _ in jobs]
    stride, reported = max(trainer.epochs // CHECKS, 1), 0.0
    for epoch, (weights, loss) in enumerate(updates(trainer, batch, kept.clone())):
        losses = loss.numpy()
        ending = running & ((losses <= trainer.goal) | (epoch == trainer.epochs))
        if epoch % stride and not ending.any():
            continue
        checked = ending if epoch % stride else running
        for index in np.flatnonzero(checked):
            curves[index].append((epoch, float(losses[index])))
        _refuse_divergence(not np.isfinite(losses[checked]).all(), epoch, trainer)
        improved = checked
        if stopping:
            held_losses = validation.loss(weights).numpy()
            improved = checked & (held_losses < lowest)
            lowest[improved], lowest_at[improved] = held_losses[improved], epoch
            ending |= checked & (epoch - lowest_at >= trainer.patience)
        kept = torch.where(torch.tensor(improved)[:, None], weights, kept)
        running = running & ~ending
        done = len(jobs) * (epoch / trainer.epochs if running.any() else 1)
        advance(done - reported)
        reported = done
        if not running.any():
            break
    _refuse_divergence(
        any(curve[-1][1] > 2 * curve[0][1] + 0.1 for curve in curves), epoch, trainer
    )
    return kept, [np.array(curve) for curve in curves]


def _refuse_divergence(diverged: bool, epoch: int, trainer: Trainer) -> None:
    if diverged:
        rate = getattr(trainer, "learning_rate", None)
        raise SemgxError(
            f"Training diverged: by epoch {epoch} the loss had grown instead of falling, so no "
            f"model is kept. Lower trainer.learning_rate (now {rate}), or use "
            "trainer=levenberg_marquardt."
        )


def _to_numpy(job: _Job, weights: Tensor, losses: Array) -> Fitted:
    matrices = [layer[0].double().numpy() for layer in job.shape.layers(weights[None])]
    layers = [Linear(matrix[:, :-1].T.copy(), matrix[:, -1].copy()) for matrix in matrices]
    activations = list(job.shape.activations)
    if activations[-1] != "linear":
        outputs = job.shape.widths[-1]
        layers.append(Linear(job.gain * np.eye(outputs), np.full(outputs, job.offset)))
        activations.append("linear")
    topology = "-".join(map(str, job.shape.widths))
    return Fitted(Network(layers, activations), topology, job.shape.size, losses)
