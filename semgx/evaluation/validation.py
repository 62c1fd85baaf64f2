"""Cross-validation: fit each fold's decoder and its controls, and run them on its test trials."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from semgx.core.arrays import Array
from semgx.core.progress import Advance, ignore_progress
from semgx.decoding.decoder import Decoder
from semgx.decoding.fitting import Example, Lesson, Trained, fit_decoders
from semgx.decoding.recipe import Recipe
from semgx.evaluation.controls import Examples, constant_guess, trained_controls
from semgx.evaluation.examples import Material
from semgx.evaluation.splits import Fold, seed_for
from semgx.recordings.trial import Trial

OWN = ""  # the recipe itself, among the names of the controls


@dataclass(frozen=True, eq=False)
class Prediction:
    """A held-out trial's usable windows. Classes are indices, and NaN where rejected."""

    trial: Trial
    decoder: Decoder
    time_s: Array
    measured: Array
    estimated: Array
    raw: Array
    steady: Array
    left_out: int
    """Windows that touched a gap or had no target."""

    @classmethod
    def of(cls, decoder: Decoder, example: Example) -> Self:
        decoder.reset_back_end()
        estimates, usable = decoder.decode(example.frames), example.usable
        decoder.reset_back_end()
        columns = (
            estimates.time_s,
            example.measured,
            estimates.values,
            estimates.raw,
            estimates.steady,
        )
        time_s, measured, estimated, raw, steady = (column[usable] for column in columns)
        left_out = int(np.count_nonzero(~usable))
        return cls(example.trial, decoder, time_s, measured, estimated, raw, steady, left_out)


@dataclass(eq=False)
class Validation:
    """What cross-validation gave. `trained` follows the folds, and `final` is by subject."""

    predictions: list[Prediction] = field(default_factory=list)
    controls: dict[str, list[Prediction]] = field(default_factory=dict)
    trained: list[Trained] = field(default_factory=list)
    final: dict[str, Trained] = field(default_factory=dict)


class CrossValidation:
    """The fits that some folds need. Making one checks the data; `run` does the long work.

    A fold without test trials gives its subject's final decoder.
    """

    def __init__(
        self, material: Material, folds: Sequence[Fold], recipe: Recipe, controls: bool, seed: int
    ) -> None:
        self._recipe, self._controls = recipe, controls
        self._lessons: dict[tuple[str, Fold], Lesson] = {}
        self._tests: dict[tuple[str, Fold], Sequence[Example]] = {}
        rate_hz, muscles = material.trials[0].rate_hz, len(material.trials[0].muscles)
        for fold in folds:
            train, test = material.examples(fold)
            front_end = material.extraction(fold).front_end(rate_hz, muscles)
            recipe.inputs.components_of(len(front_end.columns))
            own_seed = seed_for(seed, *(example.trial.place for example in train))
            variants: dict[str, tuple[Examples, Examples]] = {OWN: (train, test)}
            variants |= {
                name: control(train, test, recipe, own_seed)
                for name, control in (trained_controls(recipe) if controls and test else {}).items()
            }
            for name, (examples, tested) in variants.items():
                self._lessons[name, replace(fold, test=())] = Lesson(examples, front_end, own_seed)
                self._tests[name, fold] = tested

    @property
    def fits(self) -> int:
        return len(self._lessons)

    def run(self, advance: Advance = ignore_progress) -> Validation:
        """Calls to `advance` add up to `fits`."""
        results = fit_decoders(list(self._lessons.values()), self._recipe, advance)
        trained = dict(zip(self._lessons, results, strict=True))
        validation = Validation()
        for (name, fold), examples in self._tests.items():
            key = name, replace(fold, test=())
            predictions = [Prediction.of(trained[key].decoder, example) for example in examples]
            if name != OWN:
                validation.controls.setdefault(name, []).extend(predictions)
            elif not fold.test:
                validation.final[fold.subject] = trained[key]
            else:
                validation.trained.append(trained[key])
                validation.predictions += predictions
                if self._controls:
                    guess = constant_guess(self._lessons[key].examples, self._recipe)
                    constant = validation.controls.setdefault("constant", [])
                    constant += [_always(prediction, guess) for prediction in predictions]
        return validation


def _always(prediction: Prediction, guess: float) -> Prediction:
    same = np.full(len(prediction.time_s), guess)
    return replace(prediction, estimated=same, raw=same, steady=same)
