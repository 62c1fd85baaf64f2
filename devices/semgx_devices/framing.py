"""Finding frames in a byte stream, and the samples that are missing between them."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from semgx_devices.interfaces import Samples


class FrameScanner:
    """Finds frames of `size` bytes that begin with `start`. After a bad one it drops one byte."""

    def __init__(self, start: bytes, size: int, is_intact: Callable[[bytes], bool]) -> None:
        self._start, self._size, self._is_intact = start, size, is_intact
        self._rest = b""

    def candidates(self, data: bytes) -> Iterator[tuple[bytes, bool]]:
        """Each stretch that begins like a frame, and whether it is one. Consume all of them."""
        buffer, at = self._rest + data, 0
        while (found := buffer.find(self._start, at)) >= 0 and found + self._size <= len(buffer):
            frame = buffer[found : found + self._size]
            intact = self._is_intact(frame)
            at = found + (self._size if intact else 1)
            yield frame, intact
        self._rest = buffer[max(at, len(buffer) - self._size + 1) :]

    def feed(self, data: bytes) -> list[bytes]:
        """The intact frames that `data` completes."""
        return [frame for frame, intact in self.candidates(data) if intact]


def spread(rows: Samples, steps: NDArray[np.int64]) -> Samples:
    """Each row placed `steps` after the one before it, with rows of NaN between."""
    places = np.cumsum(steps) - 1
    if places[-1] == len(rows) - 1:
        return rows
    filled = np.full((places[-1] + 1, rows.shape[1]), np.nan)
    filled[places] = rows
    return filled


class GapFiller:
    """Puts a row of NaN wherever a device's wrapping sample counter skips."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self.last: int | None = None

    def steps(self, counters: NDArray[np.int64]) -> NDArray[np.int64]:
        """How far each counter is past the one before it: 1 if nothing was lost."""
        before = counters[0] - 1 if self.last is None else self.last
        return np.asarray((np.diff(counters, prepend=before) - 1) % self.modulus + 1)

    def fill(self, counters: NDArray[np.int64], rows: Samples) -> Samples:
        """`rows` with the gaps filled in."""
        if not len(rows):
            return rows
        steps, self.last = self.steps(counters), int(counters[-1])
        return spread(rows, steps)


class RateMeter:
    """The rate of a stream by the host's clock, from its first piece to its latest."""

    def __init__(self) -> None:
        self._first_s: float | None = None
        self.span_s = 0.0
        self.count = 0

    def add(self, count: int, now_s: float) -> None:
        """Note that `count` samples came. The first piece may have waited, so it is not counted."""
        if count and self._first_s is None:
            self._first_s = now_s
        elif count and self._first_s is not None:
            self.count += count
            self.span_s = now_s - self._first_s

    @property
    def rate_hz(self) -> float | None:
        return self.count / self.span_s if self.span_s > 0 else None
