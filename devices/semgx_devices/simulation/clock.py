"""Time, either the host's or one that passes only when someone sleeps."""

import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float:
        """Seconds since an arbitrary start."""

    def sleep(self, seconds: float) -> None:
        """Let time pass. A negative wait is no wait."""


class RealClock:
    """The host's time."""

    def now(self) -> float:
        return time.perf_counter()  # `monotonic` ticks only every 16 ms on Windows

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0))


class VirtualClock:
    """Time that costs nothing to wait for, and is the same in every run."""

    def __init__(self) -> None:
        self._now_s = 0.0

    def now(self) -> float:
        return self._now_s

    def sleep(self, seconds: float) -> None:
        self._now_s += max(seconds, 0.0)
