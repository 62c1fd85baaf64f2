"""A stand-in for a device, served by a thread, that records what it is sent and can misbehave."""

import random
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self

from semgx_devices.checks import require

LINK_FAULTS = ("silence", "garbage", "drop", "disconnect")
DROPPED_BYTES = 3
MOST_ARRIVALS = 100_000
MOST_UNSENT_BYTES = 1 << 22
TICK_S = 0.002


@dataclass(kw_only=True, eq=False)
class Emulator(ABC):
    """Use it in a `with` block, and give `port` to the driver.

    Every emulator has the faults `silence` (it listens but says nothing), `garbage` (noise in
    place of its bytes), `drop` (a few bytes go missing, once) and `disconnect` (for good).
    """

    faults: ClassVar[tuple[str, ...]] = LINK_FAULTS

    def __post_init__(self) -> None:
        self.port = ""
        self.fault: str | None = None
        self.arrivals: deque[tuple[float, bytes]] = deque(maxlen=MOST_ARRIVALS)
        """The newest pieces received, each with its `time.perf_counter()`."""
        self._unsent = bytearray()
        self._noise = random.Random(0)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name=type(self).__name__, daemon=True)

    @property
    def received(self) -> bytes:
        """The bytes that drivers have sent."""
        return b"".join(data for _, data in self.arrivals.copy())

    def inject(self, fault: str) -> None:
        """Start one of `faults`, in place of any other."""
        require(fault in self.faults, f"Unknown fault '{fault}'. Choose from: {self.faults}.")
        self.fault = fault

    def recover(self) -> None:
        """End the fault."""
        self.fault = None

    def wait_until(self, condition: Callable[[], object], timeout_s: float = 20.0) -> None:
        """Wait for `condition`, such as `lambda: b"V0" in emulator.received`."""
        deadline = time.monotonic() + timeout_s
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f"The last bytes received were {self.received[-200:]!r}.")
            time.sleep(TICK_S)

    def __enter__(self) -> Self:
        self.port = self._listen()
        self._thread.start()
        return self

    def __exit__(self, *raised: object) -> None:
        self._done.set()
        self._thread.join()

    def _run(self) -> None:
        try:
            while not self._done.is_set() and self.fault != "disconnect":
                self._serve()
        finally:
            self._hang_up()

    def _record(self, data: bytes) -> None:
        self.arrivals.append((time.perf_counter(), data))

    def _emit(self, data: bytes) -> None:
        """Queue `data` for the host, as the current fault leaves it."""
        if not data or self.fault == "silence" or len(self._unsent) > MOST_UNSENT_BYTES:
            return
        if self.fault == "garbage":
            data = self._noise.randbytes(len(data))
        elif self.fault == "drop":
            data, self.fault = data[:-DROPPED_BYTES], None
        self._unsent += data

    @abstractmethod
    def _listen(self) -> str:
        """Make the port, and return its name."""

    @abstractmethod
    def _serve(self) -> None:
        """Do what is due, waiting no longer than about `TICK_S`."""

    @abstractmethod
    def _hang_up(self) -> None:
        """Remove the port."""
