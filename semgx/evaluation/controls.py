"""Controls: the same recipe on examples from which the EMG's information is taken away."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from semgx.core.arrays import Array
from semgx.decoding.fitting import Example
from semgx.decoding.front_end import JOINT_COLUMNS
from semgx.decoding.recipe import Recipe
from semgx.evaluation.splits import seed_for

Examples = Sequence[Example]
Control = Callable[[Examples, Examples, Recipe, int], tuple[Examples, Examples]]
SHIFT_SHARES = (0.1, 0.9)  # of a trial's length


def trained_controls(recipe: Recipe) -> dict[str, Control]:
    """The controls that need decoders of their own."""
    if recipe.extraction.uses_angle:
        return {"shifted": shifted, "angle_only": angle_only, "emg_only": emg_only}
    return {"shifted": shifted}


def constant_guess(train: Examples, recipe: Recipe) -> float:
    """The training mean, or the commonest class."""
    measured = np.concatenate([example.measured[example.usable] for example in train])
    if recipe.kind == "class":
        return float(np.bincount(measured.astype(int)).argmax())
    return float(measured.mean())


def shifted(
    train: Examples, test: Examples, recipe: Recipe, seed: int
) -> tuple[Examples, Examples]:
    """Each trial's EMG turned round against its target by its own random amount.

    Where each trial holds one class that would change nothing, so the training trials swap labels.
    """
    if recipe.kind == "class" and (labels := _single_labels(train)):
        swapped = np.random.default_rng(seed).permutation(labels)
        return [
            replace(example, measured=np.where(np.isfinite(example.measured), label, np.nan))
            for example, label in zip(train, swapped, strict=True)
        ], test

    def shift(example: Example) -> Example:
        generator = np.random.default_rng(seed_for(seed, example.trial.place))
        rows, emg = np.flatnonzero(example.frames.valid), _emg_columns(recipe)
        amount = round(generator.uniform(*SHIFT_SHARES) * len(rows))
        inputs = example.frames.inputs.copy()
        inputs[rows, emg] = inputs[np.roll(rows, amount), emg]
        return _with_inputs(example, inputs)

    return [shift(example) for example in train], [shift(example) for example in test]


def angle_only(
    train: Examples, test: Examples, recipe: Recipe, seed: int
) -> tuple[Examples, Examples]:
    """The EMG's features held constant."""
    return _held(train, _emg_columns(recipe)), _held(test, _emg_columns(recipe))


def emg_only(
    train: Examples, test: Examples, recipe: Recipe, seed: int
) -> tuple[Examples, Examples]:
    """The angle and the velocity held constant."""
    joint = slice(-len(JOINT_COLUMNS), None)
    return _held(train, joint), _held(test, joint)


def _single_labels(examples: Examples) -> list[float]:
    """Each trial's class, or nothing if one has several."""
    classes = [np.unique(example.measured[example.usable]) for example in examples]
    if any(len(each) > 1 for each in classes):
        return []
    return [float(each[0]) if len(each) else np.nan for each in classes]


def _emg_columns(recipe: Recipe) -> slice:
    return slice(-len(JOINT_COLUMNS) if recipe.extraction.uses_angle else None)


def _held(examples: Examples, columns: slice) -> Examples:
    changed = [_with_inputs(example, example.frames.inputs.copy()) for example in examples]
    for example in changed:
        example.frames.inputs[:, columns] = 1.0
    return changed


def _with_inputs(example: Example, inputs: Array) -> Example:
    return replace(example, frames=replace(example.frames, inputs=inputs))
