"""A search space: the values that each config key or group may take."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from optuna import Trial

from semgx.config.building import build
from semgx.core.errors import SemgxError, require, unknown
from semgx.reporting.record import flattened
from semgx.studies.search.options import MOST_TRIALS

Point = dict[str, Any]
FIELDS = ("choices", "low", "high", "step", "log", "type")
EXAMPLE = "a list of choices, or a range such as {low: 2, high: 20}"


def typed(value: Any) -> str:
    """A value as one would type it in an override."""
    return " ".join(flattened({"": value}).values())


def words_of(point: Mapping[str, Any]) -> list[str]:
    return [f"{key}={typed(value)}" for key, value in point.items()]


@dataclass(frozen=True)
class Choices:
    """Any values. Optuna stores only plain ones, so a list goes by its text."""

    key: str
    choices: tuple[Any, ...]

    def __post_init__(self) -> None:
        place, texts = f"search.space.{self.key}", [typed(choice) for choice in self.choices]
        require(self.choices, f"{place} has no choices.")
        require(
            all(math.isfinite(each) for each in self.choices if isinstance(each, float)),
            f"The choices of {place} must be finite.",
        )
        require(len(set(texts)) == len(texts), f"{place} lists a choice twice.")
        require(
            not any(isinstance(choice, Mapping) for choice in self.choices),
            f"A choice of {place} cannot be a mapping. Put it in a group's YAML, and list that.",
        )

    def __str__(self) -> str:
        return ", ".join(map(typed, self.choices))

    @property
    def examples(self) -> list[Any]:
        return list(self.choices)

    @property
    def size(self) -> float:
        return len(self.choices)

    def grid(self) -> list[Any]:
        return [typed(choice) if isinstance(choice, list) else choice for choice in self.choices]

    def suggest(self, trial: Trial) -> Any:
        stored = self.grid()
        return self.choices[stored.index(trial.suggest_categorical(self.key, stored))]


@dataclass(frozen=True)
class Range:
    """Numbers from `low` to `high`, both included."""

    key: str
    low: float
    high: float
    step: float | None = None
    log: bool = False
    type: str = "float"

    def __post_init__(self) -> None:
        place = f"search.space.{self.key}"
        if self.type not in ("int", "float"):
            raise unknown(f"value for {place}.type", self.type, ["int", "float"])
        require(
            self.low <= self.high, f"In {place}, low ({self.low:g}) is above high ({self.high:g})."
        )
        require(self.step is None or self.step > 0, f"{place}.step must be above 0.")
        require(not self.log or self.low > 0, f"With log: true, {place}.low must be above 0.")
        require(not (self.log and self.step), f"{place} cannot have both log and step.")
        require(
            self.type == "float" or not any(x % 1 for x in (self.low, self.high, self.step or 1)),
            f"With type: int, low, high and step of {place} must be whole numbers.",
        )

    def __str__(self) -> str:
        kind = "whole numbers" if self.type == "int" else "numbers"
        how = f" in steps of {self.step:g}" if self.step else ", log scale" if self.log else ""
        return f"{kind} from {self.low:.12g} to {self.high:.12g}{how}"

    @property
    def examples(self) -> list[Any]:
        return [self._at(0), self._at(self._steps)] if self._stride else [self.low, self.high]

    @property
    def size(self) -> float:
        return self._steps + 1 if self._stride else math.inf

    @property
    def _stride(self) -> float:
        return self.step or (1 if self.type == "int" else 0)

    @property
    def _steps(self) -> int:
        return math.floor((self.high - self.low) / self._stride + 1e-9)

    def _at(self, index: int) -> float:
        value = self.low + index * self._stride
        return round(value) if self.type == "int" else float(f"{value:.12g}")

    def grid(self) -> list[Any]:
        require(
            self.size <= MOST_TRIALS,
            f"search.space.{self.key} has too many values for a grid. Give it a step or a list of "
            "choices, or use search.sampler=tpe.",
        )
        return [self._at(index) for index in range(self._steps + 1)]

    def suggest(self, trial: Trial) -> Any:
        low, high = self.examples
        if self.type == "int":
            return trial.suggest_int(self.key, low, high, step=int(self._stride), log=self.log)
        value = trial.suggest_float(self.key, low, high, step=self.step, log=self.log)
        return float(f"{value:.12g}")


Dimension = Choices | Range


@dataclass(frozen=True)
class Space:
    dimensions: tuple[Dimension, ...]

    @classmethod
    def parse(cls, *nodes: Mapping[str, Any]) -> "Space":
        """Keys may be dotted or nested. Later nodes replace or adjust what earlier ones give."""
        found: dict[str, dict[str, Any]] = {}
        for path, value in itertools.chain.from_iterable(map(_leaves, nodes)):
            key, _, last = path.rpartition(".")
            if value is None and last not in FIELDS:
                found.pop(path, None)
            elif isinstance(value, list):
                found[key if last == "choices" else path] = {"choices": value}
            elif key and last in FIELDS:
                earlier = {k: v for k, v in found.get(key, {}).items() if k != "choices"}
                found[key] = earlier | {last: value}
            elif key in found:
                raise unknown(f"field of search.space.{key}:", last, FIELDS)
            else:
                raise SemgxError(f"search.space.{path} must be {EXAMPLE}, not {value!r}.")
        return cls(tuple(_dimension(key, fields) for key, fields in found.items()))

    @property
    def keys(self) -> list[str]:
        return [dimension.key for dimension in self.dimensions]

    @property
    def size(self) -> float:
        """The number of points."""
        return math.prod(dimension.size for dimension in self.dimensions)

    def examples(self) -> list[Point]:
        """Points that hold every choice and both ends of every range."""
        first = {each.key: each.examples[0] for each in self.dimensions}
        others = [first | {d.key: value} for d in self.dimensions for value in d.examples[1:]]
        return [first, *others]

    def grid(self, seed: int) -> list[Point]:
        """Every point as Optuna stores it, shuffled so that any first few are spread out."""
        axes = [dimension.grid() for dimension in self.dimensions]
        require(
            self.size <= MOST_TRIALS,
            f"This grid has over {MOST_TRIALS} points. Use search.sampler=tpe.",
        )
        points = [dict(zip(self.keys, values, strict=True)) for values in itertools.product(*axes)]
        return [points[index] for index in np.random.default_rng(seed).permutation(len(points))]

    def suggest(self, trial: Trial) -> Point:
        return {dimension.key: dimension.suggest(trial) for dimension in self.dimensions}


def _leaves(node: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in node.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _dimension(key: str, fields: dict[str, Any]) -> Dimension:
    if isinstance(choices := fields.get("choices"), list) and len(fields) == 1:
        return Choices(key, tuple(choices))
    require("low" in fields and "high" in fields, f"search.space.{key} must be {EXAMPLE}.")
    numbers = (fields.get(name) for name in ("low", "high", "step"))
    kind = "float" if any(isinstance(number, float) for number in numbers) else "int"
    return build(Range, {"key": key, "type": kind} | fields, f"search.space.{key}")
