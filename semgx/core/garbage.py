"""When Python collects garbage. Long work wants it rare, and a control loop wants it short."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

RARE = (100_000, 20, 20)
SHORT = (700, 10, 10)  # Python's own


def collect_rarely() -> None:
    """Importing torch and MLflow makes a million objects, which Python would scan many times."""
    gc.set_threshold(*RARE)


@contextmanager
def short_pauses() -> Iterator[None]:
    """A collection over all that exists so far would stall a control loop for many steps."""
    earlier = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(*SHORT)
    try:
        yield
    finally:
        gc.set_threshold(*earlier)
        gc.unfreeze()
