"""A class that a config names with `_target_`, waiting to be built."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

Built = TypeVar("Built")


@dataclass(frozen=True)
class Plugin(Generic[Built]):
    """A class or function with its checked options.

    `name` is the config option that chose it, such as `grbl`.
    """

    target: Callable[..., Built]
    options: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""

    def create(self, **context: Any) -> Built:
        """Call the target with its options, and with whatever it asks for from `context`.

        An option that is set wins over the context.
        """
        parameters = inspect.signature(self.target).parameters
        wanted = {
            key: value
            for key, value in context.items()
            if key in parameters and self.options.get(key) is None
        }
        return self.target(**{**self.options, **wanted})
