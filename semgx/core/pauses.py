"""Python's own pauses. Long work wants them rare, and a control loop wants them short."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

RARE = (100_000, 20, 20)
SHORT = (700, 10, 10)  # Python's own
TURN_S = 0.0003


def collect_rarely() -> None:
    """Importing torch and MLflow makes a million objects, which Python would scan many times."""
    gc.set_threshold(*RARE)


@contextmanager
def short_pauses() -> Iterator[None]:
    """Collect only new garbage, and let no other thread hold Python for its usual 5 ms."""
    earlier, earlier_turn_s = gc.get_threshold(), sys.getswitchinterval()
    sys.setswitchinterval(TURN_S)
    gc.freeze()
    gc.set_threshold(*SHORT)
    try:
        yield
    finally:
        gc.set_threshold(*earlier)
        gc.unfreeze()
        sys.setswitchinterval(earlier_turn_s)
