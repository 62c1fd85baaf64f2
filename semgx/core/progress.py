"""Progress of long work: a bar on a terminal, plain lines when piped."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[float], None]
SECONDS_BETWEEN_LINES = 10.0


def ignore_progress(amount: float) -> None:
    """An `Advance` that shows nothing."""


@contextmanager
def progress(label: str, total: float) -> Iterator[Advance]:
    """Yield a function that adds to the work done, out of `total`."""
    if not sys.stderr.isatty():
        yield _plain_lines(label, total)
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(escape(label), total=total)
        yield lambda amount: bar.advance(task, amount)
        bar.update(task, completed=total)


def _plain_lines(label: str, total: float) -> Advance:
    print(label, file=sys.stderr, flush=True)
    done, last_line = 0.0, time.monotonic()

    def advance(amount: float) -> None:
        nonlocal done, last_line
        done += amount
        if time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            print(f"{label}: {min(done / total, 1):.0%}", file=sys.stderr, flush=True)

    return advance
