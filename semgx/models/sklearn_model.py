"""Any scikit-learn estimator as a model. It is stored with skops, never with pickle."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, import_extra, listed, require
from semgx.core.plugins import Plugin, locate
from semgx.core.progress import Advance
from semgx.core.steps import Step, stored
from semgx.models.learner import Fitted, Problem

TREE_TYPES = [
    "sklearn.tree._tree.Tree",
    "sklearn.ensemble._hist_gradient_boosting.predictor.TreePredictor",
]
"""Plain tables of nodes, and all that is loaded beyond the types that skops trusts by itself."""


@stored("sklearn")
@dataclass(eq=False)
class SklearnEstimator(Step):
    """A fitted estimator, as the bytes of its skops file. `classes` is 0 for a regressor."""

    packed: NDArray[np.uint8]
    classes: int

    def __post_init__(self) -> None:
        skops, packed = import_extra("skops.io", "sklearn"), self.packed.tobytes()
        untrusted = sorted(set(skops.get_untrusted_types(data=packed)) - set(TREE_TYPES))
        require(
            not untrusted,
            f"This scikit-learn estimator holds types that skops does not trust, so a decoder "
            f"cannot keep it: {listed(untrusted)}. Choose another estimator.",
        )
        self._estimator = skops.loads(packed, trusted=TREE_TYPES)

    def process(self, chunk: Array) -> Array:
        estimator = self._estimator
        if not self.classes:
            return np.asarray(estimator.predict(chunk), dtype=float).reshape(-1, 1)
        if not hasattr(estimator, "predict_proba"):
            decided: Array = np.eye(self.classes)[estimator.predict(chunk)]
            return decided
        probabilities = np.zeros((len(chunk), self.classes))
        probabilities[:, estimator.classes_] = estimator.predict_proba(chunk)
        return probabilities


@dataclass(frozen=True)
class SklearnLearner:
    """Fits a scikit-learn classifier or regressor on single windows."""

    estimator: Plugin[Any]
    """The estimator's `_target_` and options. `random_state` follows the seed unless it is set."""

    def __post_init__(self) -> None:
        import_extra("skops.io", "sklearn")

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        fitted = []
        for problem in problems:
            fitted.append(self._fit(problem))
            advance(1)
        return fitted

    def _fit(self, problem: Problem) -> Fitted:
        base, skops = import_extra("sklearn.base", "sklearn"), import_extra("skops.io", "sklearn")
        estimator, classifies = _build(self.estimator), problem.kind == "class"
        name, wanted = type(estimator).__name__, "classifier" if classifies else "regressor"
        require(
            isinstance(estimator, base.BaseEstimator) and getattr(base, f"is_{wanted}")(estimator),
            f"{name} is no scikit-learn {wanted}, which the target '{problem.kind}' needs. "
            f"Name a {wanted} as the model's _target_.",
        )
        _settle_open_options(estimator, problem.seed)
        inputs, targets = problem.stacked()
        try:
            estimator.fit(inputs, targets.argmax(axis=1) if classifies else targets[:, 0])
        except ValueError as error:
            raise SemgxError(f"{name} cannot be fitted: {error}") from error
        for part in _parts(estimator):
            vars(part).pop("_optimizer", None)  # an MLP's training state, which skops distrusts
        packed = np.frombuffer(skops.dumps(estimator), dtype=np.uint8)
        return Fitted(SklearnEstimator(packed, targets.shape[1] if classifies else 0), name, 0)


def _build(option: Any) -> Any:
    """The option with every `_target_` inside it built, as in a pipeline."""
    if isinstance(option, dict) and "_target_" in option:
        options = dict(option)
        option = Plugin(locate(options.pop("_target_")), options)
    if isinstance(option, Plugin):
        return option.target(**{name: _build(inner) for name, inner in option.options.items()})
    if isinstance(option, list | tuple):
        return type(option)(map(_build, option))
    return option


def _parts(estimator: Any) -> Iterator[Any]:
    """The estimator and those inside it."""
    yield estimator
    yield from (part for part in estimator.get_params().values() if hasattr(part, "get_params"))


def _settle_open_options(estimator: Any, seed: int) -> None:
    """Seed what is random, and keep neighbours from building a tree that skops distrusts."""
    for part in _parts(estimator):
        options = part.get_params(deep=False)
        if options.get("random_state", seed) is None:
            part.set_params(random_state=seed % 2**32)
        if options.get("algorithm") == "auto" and "leaf_size" in options:
            part.set_params(algorithm="brute")
