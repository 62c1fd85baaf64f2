"""Stopping the robot from outside the control loop."""

import signal
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any, Self

from semgx.control.guard import Guard

POLL_S = 0.005
REPEAT_S = 1.0
CTRL_C = "Ctrl-C was pressed."
SIGNALS = {
    getattr(signal, name): CTRL_C if name == "SIGINT" else f"The process got {name}."
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
}


class StopRequests:
    """Signals and the view's Stop button.

    A signal is only noted, so that it cannot cut a command in half. Another one, a second or more
    later, interrupts a process that hangs.
    """

    def __init__(self, stop_pressed: Callable[[], bool]) -> None:
        self._stop_pressed = stop_pressed
        self._signalled: str | None = None
        self._old_handlers: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._old_handlers = {kind: signal.signal(kind, self._note) for kind in SIGNALS}
        return self

    def __exit__(self, *raised: object) -> None:
        for number, handler in self._old_handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)

    @property
    def reason(self) -> str | None:
        """Why the robot must stop, if anyone has asked."""
        pressed = "Stop was pressed in the live view." if self._stop_pressed() else None
        return self._signalled or pressed

    def _note(self, number: int, frame: FrameType | None) -> None:
        if self._signalled is None:
            self._signalled, self._signalled_s = SIGNALS[number], time.perf_counter()
        elif time.perf_counter() - self._signalled_s > REPEAT_S:
            raise KeyboardInterrupt


class Watchdog:
    """A thread that trips the guard on request, or when a real actuator's loop hangs."""

    def __init__(self, guard: Guard, requests: StopRequests) -> None:
        self._guard, self.requests = guard, requests
        self._patience_s = guard.envelope.watchdog_ms / 1000 + guard.step_s
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name="semgx-watchdog", daemon=True)

    def __enter__(self) -> Self:
        self.feed()
        self._thread.start()
        return self

    def __exit__(self, *raised: object) -> None:
        self._done.set()
        self._thread.join()

    def feed(self) -> None:
        """Say that the loop is alive."""
        self._fed_s = time.perf_counter()
        self._obey()

    def _obey(self) -> None:
        if reason := self.requests.reason:
            self._guard.trip(reason)

    def _run(self) -> None:
        guard = self._guard
        while guard.fault is None and not self._done.wait(POLL_S):
            self._obey()
            hung = time.perf_counter() - self._fed_s > self._patience_s
            if hung and not guard.actuator.simulated:
                guard.trip(
                    "The watchdog found the control loop hanging for longer than "
                    f"safety.watchdog_ms={guard.envelope.watchdog_ms:g}."
                )
