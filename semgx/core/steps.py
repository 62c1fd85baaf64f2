"""The parts of a decoder, and the names under which they are stored."""

from collections.abc import Callable
from typing import TypeVar

from semgx.core.arrays import Array

STORED_CLASSES: dict[str, type] = {}
Stored = TypeVar("Stored", bound=type)


class Step:
    """One causal stage. Any chunking of its input gives the same output.

    A step is a dataclass. Its init fields are what a saved decoder stores: numbers, text, None,
    arrays, other stored dataclasses, and lists or dicts of these. Running state is set in `reset`.
    """

    def __post_init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget all earlier chunks."""

    def process(self, chunk: Array) -> Array:
        """Map (rows, inputs) to (rows, outputs), never changing `chunk`. It has one row or more."""
        raise NotImplementedError


def stored(name: str) -> Callable[[Stored], Stored]:
    """Register one of semgx's own dataclasses under its name in saved decoders."""

    def register(cls: Stored) -> Stored:
        STORED_CLASSES[name] = cls
        return cls

    return register
