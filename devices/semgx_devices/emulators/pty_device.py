"""A serial device on a pseudo-terminal. Windows has none."""

import contextlib
import os
import select
import sys
import time
from dataclasses import dataclass

from semgx_devices.checks import require
from semgx_devices.emulators.emulator import TICK_S, Emulator
from semgx_devices.serial_link import EMULATOR_MARK

INPUT_SPEED, OUTPUT_SPEED = 4, 5
BOOT_S = 0.05


@dataclass(kw_only=True, eq=False)
class PtyDevice(Emulator):
    """Like an Arduino it starts afresh when its port is opened. A wrong baud rate gives noise."""

    baud: int | None = None
    """The baud rate that the host must set; null takes any."""

    def _restart(self) -> None:
        """The host has opened the port."""

    def _hear(self, data: bytes) -> None:
        """Take bytes from the host."""

    def _tick(self) -> None:
        """Let time pass, while the port is open."""

    def _listen(self) -> str:
        require(sys.platform != "win32", "Serial emulators need a pty: use Linux, macOS or WSL.")
        import termios
        import tty

        self._master, slave = os.openpty()
        tty.setraw(slave)
        termios.tcsetwinsize(slave, EMULATOR_MARK)
        if (speed := self._speed_code()) is not None:
            settings = termios.tcgetattr(slave)
            settings[INPUT_SPEED] = settings[OUTPUT_SPEED] = speed
            termios.tcsetattr(slave, termios.TCSANOW, settings)
        name = os.ttyname(slave)
        os.close(slave)  # so that the master can tell whether a host has the port open
        os.set_blocking(self._master, False)
        self._opened_s: float | None = None
        self._booted = False
        self._heard = b""
        return name

    def _speed_code(self) -> int | None:
        import termios

        return getattr(termios, f"B{self.baud}", None)

    def _baud_matches(self) -> bool:
        import termios

        return self._speed_code() in (None, termios.tcgetattr(self._master)[OUTPUT_SPEED])

    def _serve(self) -> None:
        select.select([self._master], [], [], TICK_S)
        if not self._read_host():
            self._opened_s, self._booted, self._heard = None, False, b""
            self._unsent.clear()
            time.sleep(TICK_S)
            return
        self._opened_s = self._opened_s or time.monotonic()
        if not self._booted:
            if time.monotonic() - self._opened_s < BOOT_S:  # the host's open drops early bytes
                return
            self._booted = True
            self._restart()
        heard, self._heard = self._heard, b""
        if heard:
            self._hear(heard)
        self._tick()
        if self._unsent:
            with contextlib.suppress(OSError):  # full, or closed just now
                del self._unsent[: os.write(self._master, self._unsent)]

    def _read_host(self) -> bool:
        """Take what the host wrote. Returns whether it still has the port open."""
        try:
            data = os.read(self._master, 1 << 16)
        except BlockingIOError:
            return True
        except OSError:
            return False
        if data:
            self._record(data)
            self._heard += data if self._baud_matches() else b""
        return bool(data)

    def _emit(self, data: bytes) -> None:
        if data:
            super()._emit(data if self._baud_matches() else self._noise.randbytes(len(data)))

    def _hang_up(self) -> None:
        os.close(self._master)
