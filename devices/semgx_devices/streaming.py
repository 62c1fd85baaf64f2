"""What the real sources share: waiting for samples, counting losses and noticing silence."""

import time
from abc import abstractmethod
from typing import ClassVar

import numpy as np

from semgx_devices.interfaces import DeviceError, Samples, Source, StreamInfo

SILENCE_S = 3.0


def count_lost(rows: Samples) -> int:
    """How many rows stand for lost samples."""
    return int(np.isnan(rows).all(axis=1).sum())


class StreamingSource(Source):
    """A driver implements `_start`, `_fetch` and `_stop`."""

    label: ClassVar[str]
    """The device's name in messages."""
    info: StreamInfo | None = None
    """The stream's channels while it is open."""

    @abstractmethod
    def _start(self) -> StreamInfo:
        """Connect and start the stream."""

    @abstractmethod
    def _fetch(self, timeout_s: float) -> Samples:
        """The new rows. It may return none before `timeout_s` is over."""

    @abstractmethod
    def _stop(self) -> None:
        """Release whatever `_start` has taken, even if that failed half way. Never raises."""

    def open(self) -> StreamInfo:
        if self.info is None:
            try:
                self.info = self._start()
            except BaseException:
                self._stop()
                raise
            self.lost_samples, self._heard_s = 0, time.monotonic()
        return self.info

    def read(self, timeout_s: float = 0.0) -> Samples:
        if self.info is None:
            raise DeviceError(f"The {self.label} is not open.")
        deadline = time.monotonic() + timeout_s
        while True:
            asked_s = time.monotonic()
            rows = self._fetch(min(max(deadline - asked_s, 0.0), SILENCE_S))
            if len(rows):
                self._heard_s = time.monotonic()
                self.lost_samples += count_lost(rows)
                return rows
            if asked_s - self._heard_s > SILENCE_S:
                raise DeviceError(
                    f"The {self.label} has gone silent: no sample for {SILENCE_S:g} s. Check its "
                    "power or battery, and its cable."
                )
            if time.monotonic() >= deadline:
                return rows

    def close(self) -> None:
        self.info = None
        self._stop()
