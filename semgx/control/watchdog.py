"""Stopping the robot from outside the control loop."""

import signal
import threading
import time
from collections.abc import Callable
from types import FrameType, TracebackType
from typing import Any, Self

from semgx.control.guard import Guard

POLL_S = 0.005
STOP_PRESSED = "Stop was pressed in the live view."
SIGNALS = {signal.SIGINT: "Ctrl-C was pressed.", signal.SIGTERM: "The process got SIGTERM."}
for _name in ("SIGHUP", "SIGBREAK"):  # Each exists on some systems only.
    if hasattr(signal, _name):
        SIGNALS[getattr(signal, _name)] = f"The process got {_name}."


class Watchdog:
    """A thread that trips the guard on a signal, on Stop, or when a real actuator's loop hangs.

    A signal only sets a flag, so that it cannot cut a command in half. A second one interrupts.
    """

    def __init__(self, guard: Guard, stop_requested: Callable[[], bool]) -> None:
        self._guard, self._stop_requested = guard, stop_requested
        self._patience_s = guard.envelope.watchdog_ms / 1000 + guard.step_s
        self._signalled: str | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name="semgx-watchdog", daemon=True)
        self._old_handlers: dict[signal.Signals, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._old_handlers = {kind: signal.signal(kind, self._on_signal) for kind in SIGNALS}
        self.feed()
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        if kind is not None:
            self._guard.trip(f"The control loop failed with {kind.__name__}: {error}")
        self._done.set()
        self._thread.join()
        for number, handler in self._old_handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)
        self._obey_requests()

    def feed(self) -> None:
        """Say that the loop is alive."""
        self._fed_s = time.perf_counter()
        self._obey_requests()

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._signalled is not None:
            raise KeyboardInterrupt
        self._signalled = SIGNALS[signal.Signals(number)]

    def _obey_requests(self) -> None:
        if self._signalled is not None:
            self._guard.trip(self._signalled)
        elif self._stop_requested():
            self._guard.trip(STOP_PRESSED)

    def _run(self) -> None:
        guard = self._guard
        while guard.fault is None and not self._done.wait(POLL_S):
            self._obey_requests()
            hung = time.perf_counter() - self._fed_s > self._patience_s
            if hung and not guard.actuator.simulated:
                guard.trip(
                    "The watchdog found the control loop hanging for longer than "
                    f"safety.watchdog_ms={guard.envelope.watchdog_ms:g}."
                )
