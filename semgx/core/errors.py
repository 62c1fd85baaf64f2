"""Errors that a user can fix. The command line prints them without a traceback."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType
from typing import SupportsIndex

MOST_NAMES_LISTED = 24


class SemgxError(ValueError):
    """Bad input. The message names the cause and the fix."""


def require(condition: object, message: str) -> None:
    """Raise a SemgxError with `message` unless `condition` holds."""
    if not condition:
        raise SemgxError(message)


def listed(names: Iterable[object]) -> str:
    """Names joined for a message, cut short when there are many."""
    texts = [str(name) for name in names]
    extra = len(texts) - MOST_NAMES_LISTED
    return ", ".join(texts[:MOST_NAMES_LISTED]) + (f" and {extra} more" if extra > 0 else "")


def counted(count: SupportsIndex, thing: str) -> str:
    """Such as "1 trial" or "3 trials"."""
    return f"{count} {thing}{'' if count == 1 else 's'}"


def unknown(what: str, name: object, known: Iterable[object]) -> SemgxError:
    """The error for a name that does not exist, with the nearest one that does."""
    by_lower = {str(option).lower(): str(option) for option in known}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower, n=1, cutoff=0.5)
    hint = f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""
    choices = f"\nChoose from: {listed(by_lower.values())}." if by_lower else ""
    return SemgxError(f"Unknown {what} '{name}'.{hint}{choices}")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional package, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SemgxError(
            f"This needs the package '{module.partition('.')[0]}', which is part of the extra "
            f'semgx[{extra}]. In the semgx checkout, run: pip install ".[{extra}]"'
        ) from error
