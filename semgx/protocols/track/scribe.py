"""The disk and the terminal, kept off the control path."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any, Self

from semgx.protocols.acquire.trial_writer import TrialWriter
from semgx.protocols.sensors.batch import Batch
from semgx.protocols.session.terminal import Terminal

LONGEST_IDLE_S = 0.2


class Scribe:
    """A thread that does what it is asked, in order. Asking never waits.

    `on_failure` is told if a trial cannot be written. Leaving the block finishes every job.
    """

    def __init__(self, on_failure: Callable[[str], None]) -> None:
        self.status: Callable[[], str] = str
        """Makes the terminal's last line."""
        self._on_failure = on_failure
        self._jobs: deque[Callable[[], None]] = deque()
        self._writer: TrialWriter | None = None
        self._terminal = Terminal()
        self._woken, self._leaving = threading.Event(), False
        self._thread = threading.Thread(target=self._run, name="semgx-scribe", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *raised: object) -> None:
        self.status = str
        self._jobs.append(lambda: self._end(None))
        self._leaving = True
        self.wake()
        self._thread.join()

    def wake(self) -> None:
        """Work now, just after a step, so as not to hold Python's lock when the next is due."""
        self._woken.set()

    def say(self, text: str) -> None:
        self._jobs.append(lambda: self._terminal.say(text))

    def begin(self, create: Callable[[], TrialWriter]) -> None:
        """Start a trial's file. It stays marked as incomplete until `finish`."""
        self._jobs.append(lambda: setattr(self, "_writer", create()))

    def add(self, batch: Batch) -> None:
        self._jobs.append(lambda: self._writer.add(batch) if self._writer else None)

    def finish(self, **details: Any) -> None:
        self._jobs.append(lambda: self._end(details))

    def _end(self, details: dict[str, Any] | None) -> None:
        writer, self._writer = self._writer, None
        if writer and details is None:
            writer.close()
        elif writer and details is not None:
            writer.finish(**details)

    def _run(self) -> None:
        ended = False
        while not ended:
            self._woken.wait(LONGEST_IDLE_S)
            self._woken.clear()
            ended = self._leaving
            self._jobs.append(lambda: self._terminal.status(self.status()))
            while self._jobs:
                try:
                    self._jobs.popleft()()
                except Exception as error:
                    self._on_failure(f"The trial cannot be recorded: {error}")
