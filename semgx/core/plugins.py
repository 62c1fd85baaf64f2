"""A class that a config names with `_target_`, waiting to be built."""

import importlib
import inspect
import pkgutil
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from semgx.core.errors import SemgxError

Built = TypeVar("Built")


@dataclass(frozen=True)
class Plugin(Generic[Built]):
    """A class or function with its checked options.

    `name` is the config option that chose it, such as `grbl`.
    """

    target: Callable[..., Built]
    options: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""

    def takes(self, parameter: str) -> bool:
        """Whether the target has a parameter of this name."""
        return parameter in inspect.signature(self.target).parameters

    def create(self, **context: Any) -> Built:
        """Call the target with its options, and with whatever it asks for from `context`.

        An option that is set wins over the context.
        """
        wanted = {
            key: value
            for key, value in context.items()
            if self.takes(key) and self.options.get(key) is None
        }
        return self.target(**{**self.options, **wanted})


def locate(dotted: str) -> Any:
    """Import `module.Name`. A module in the current folder is found too, after installed ones."""
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    importlib.invalidate_caches()
    try:
        return pkgutil.resolve_name(dotted)
    except (ImportError, AttributeError, ValueError, SyntaxError) as error:
        raise SemgxError(
            f"Cannot import {dotted}: {error}. Check the name, and install its package or put its "
            "module in the current folder."
        ) from error
