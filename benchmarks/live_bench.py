"""The devices of `benchmarks.live`, in a process of their own, timing the bytes on their ptys."""

import time
import urllib.request
from array import array
from dataclasses import dataclass
from multiprocessing.connection import Connection

import numpy as np

from semgx_devices.emulators import MaestroEmulator
from semgx_devices.emulators.pty_device import PtyDevice

RATE_HZ, CHANNELS, MODULUS = 2000, 8, 1 << 16
SET_TARGET = 0x84
NO_PROXY = urllib.request.ProxyHandler({})


def signal() -> np.ndarray:
    """The noise that the board sends, over and over."""
    return np.random.default_rng(0).normal(0, 100, (MODULUS, CHANNELS)).round()


@dataclass(kw_only=True, eq=False)
class TimedBoard(PtyDevice):
    """Numbered lines of text. `sent` has the count and the time just before each write."""

    def __post_init__(self) -> None:
        super().__post_init__()
        rows = enumerate(signal().astype(int).tolist())
        self._lines = [f"{n},{','.join(map(str, row))}\n".encode() for n, row in rows]
        self.sent = array("d")

    def _restart(self) -> None:
        self._start_s, self._count = time.perf_counter(), 0

    def _tick(self) -> None:
        first, self._count = self._count, int((time.perf_counter() - self._start_s) * RATE_HZ)
        self._emit(b"".join(self._lines[n % MODULUS] for n in range(first, self._count)))
        self.sent.extend((self._count, time.perf_counter()))


def serve(pipe: Connection) -> None:
    """Send the ports, read the live view until it ends, then send the writes and the commands."""
    with TimedBoard() as board, MaestroEmulator() as servo:
        pipe.send((board.port, servo.port))
        with urllib.request.build_opener(NO_PROXY).open(pipe.recv() + "frames") as frames:
            while frames.readline():
                pass
    commands_s = [time_s for time_s, data in servo.arrivals if SET_TARGET in data]
    pipe.send((np.array(board.sent).reshape(-1, 2), np.array(commands_s)))


def time_idle_steps(pipe: Connection, step_s: float) -> None:
    """The machine's floor: how late a process wakes for each step when it does nothing else."""
    late_s = array("d")
    while True:
        due_s = time.perf_counter() + step_s
        time.sleep(step_s)
        late_s.append(time.perf_counter() - due_s)
        if pipe.poll():
            return pipe.send(1e3 * np.array(late_s))
