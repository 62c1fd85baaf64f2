"""Helpers for driver tests, and a device that says only what a test gives it."""

import time
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from semgx_devices import Limits
from semgx_devices.emulators.pty_device import PtyDevice

PATIENCE_S = 30.0
STEP_S = 0.025
LIMITS = Limits(-30.0, 90.0, 60.0, 300.0, torque_nm=2.0, pressure_mpa=0.3)


@dataclass(kw_only=True, eq=False)
class Scripted(PtyDevice):
    """Sends `pieces` `period_s` apart once the port is open, and answers requests in `replies`."""

    pieces: list[bytes] = field(default_factory=list)
    period_s: float = 0.0
    replies: dict[bytes, bytes] = field(default_factory=dict)

    def __post_init__(self):
        super().__post_init__()
        self._extra, self._sent, self._request = deque(), 0, b""

    def say(self, data):
        self._extra.append(data)

    def _restart(self):
        self._start_s = time.monotonic()

    def _hear(self, data):
        for byte in data:
            self._request += bytes([byte])
            if request := next(filter(self._request.endswith, self.replies), None):
                self._request = b""
                self._emit(self.replies[request])

    def _tick(self):
        passed_s = time.monotonic() - self._start_s
        while self._sent < len(self.pieces) and self._sent * self.period_s <= passed_s:
            self._emit(self.pieces[self._sent])
            self._sent += 1
        while self._extra:
            self._emit(self._extra.popleft())


def take(source, count):
    """At least `count` rows from an open source."""
    pieces, deadline = [], time.monotonic() + PATIENCE_S
    while sum(map(len, pieces)) < count:
        assert time.monotonic() < deadline, "the samples did not come"
        pieces.append(source.read(0.1))
    return np.concatenate(pieces)


def repeat(action, until=lambda: False):
    """Do `action` once a step, until the condition holds or it raises."""
    deadline = time.monotonic() + PATIENCE_S
    while not until():
        assert time.monotonic() < deadline, "the condition never held"
        action()
        time.sleep(STEP_S)
