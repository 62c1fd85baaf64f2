"""Samples from memory, given as a sensor would give them."""

import math
import time
from dataclasses import dataclass

from semgx_devices.interfaces import DeviceError, Samples, Source, StreamInfo
from semgx_devices.streaming import count_lost

UNPACED_CHUNK_S = 0.1


@dataclass(eq=False)
class Playback(Source):
    """Plays (samples, channels) once. Its time starts at the first `read`."""

    samples: Samples
    info: StreamInfo
    real_time: bool = True
    """Whether each sample waits for its time."""
    simulated: bool = False
    """Whether the samples were made up."""

    def __post_init__(self) -> None:
        self._next: int | None = None

    def open(self) -> StreamInfo:
        self._next, self.lost_samples = 0, 0
        self._start_s: float | None = None
        return self.info

    def read(self, timeout_s: float = 0.0) -> Samples:
        if self._next is None:
            raise DeviceError("The replay is not open.")
        if self._next >= len(self.samples):
            raise EOFError("The replay has ended.")
        end = self._due(self._next, timeout_s) if self.real_time else self._next + self._chunk
        rows, self._next = self.samples[self._next : end].copy(), end
        self.lost_samples += count_lost(rows)
        return rows

    @property
    def _chunk(self) -> int:
        return math.ceil(UNPACED_CHUNK_S * self.info.rate_hz)

    def _due(self, first: int, timeout_s: float) -> int:
        """Wait for sample `first`, and return how many are due by then."""
        self._start_s = self._start_s or time.perf_counter()
        wait_s = self._start_s + first / self.info.rate_hz - time.perf_counter()
        if wait_s > 0:
            time.sleep(min(wait_s, timeout_s))
        due = int((time.perf_counter() - self._start_s) * self.info.rate_hz) + 1
        return max(due, first + (wait_s <= timeout_s))

    def close(self) -> None:
        self._next = None
