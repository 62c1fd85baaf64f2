"""Things that a user should know but that do not stop the work. Each is said once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

logger = logging.getLogger("semgx")
_scopes: list[list[str]] = [[]]


def notify(message: str) -> None:
    """Log a warning, unless this run has already given it."""
    if message not in _scopes[-1]:
        _scopes[-1].append(message)
        logger.warning("%s", message)


@contextmanager
def collect_notices() -> Iterator[list[str]]:
    """Open a run's own scope, and yield the list that its notices go to."""
    _scopes.append([])
    try:
        yield _scopes[-1]
    finally:
        _scopes.pop()
