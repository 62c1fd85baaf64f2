"""Delsys Trigno, through the TCP server of its Control Utility."""

import contextlib
import math
import select
import socket
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx_devices.checks import require, require_positive
from semgx_devices.emg.board import MILLIVOLTS_PER_VOLT, Board, Layout
from semgx_devices.interfaces import DeviceError, Samples

END = b"\r\n\r\n"
EMULATOR_MARK = "(emulated by semgx)"  # ends the greeting
SENSORS = 16
SCAN_BYTES = 4 * SENSORS
RANGE_VOLTS = (-0.011, 0.011)
IMPOSSIBLE_VOLTS = 100.0
CLASSIC_RATE_HZ = 2000.0
ANSWER_S = 3.0
LONGEST_ANSWER = 4096


@dataclass(kw_only=True, eq=False)
class Trigno(Board):
    """Input 0 is the first of the 16 slots. The stream has no counter, so losses do not show."""

    label: ClassVar[str] = "Trigno Control Utility"

    host: str = "127.0.0.1"
    """The computer that runs the Control Utility."""
    port: int = 50040
    """Its command port."""
    data_port: int | None = None
    """Its EMG port; null is the one after `port`. Newer sensors use 50043."""
    rate_hz: float | None = None
    """The rate on the EMG port; null is 2000, or with a `data_port` what the utility reports."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, rate_hz=self.rate_hz)
        require(
            0 < self.port < 65535 and 0 < (self.data_port or 1) <= 65535,
            f"{self.section}.port and .data_port must be TCP ports.",
        )
        self._sockets: list[socket.socket] = []

    def _dial(self, port: int) -> socket.socket:
        try:
            self._sockets.append(socket.create_connection((self.host, port), ANSWER_S))
        except (OSError, UnicodeError) as error:
            raise DeviceError(
                f"Cannot reach the {self.label} at {self.host}:{port} ({error}). Start it, and "
                f"check {self.section}.host, {self.section}.port and the firewall."
            ) from error
        return self._sockets[-1]

    def _ask(self, command: str | None) -> str:
        """The answer to `command`, or the greeting."""
        answer = b""
        with contextlib.suppress(OSError):
            if command:
                self._commands.sendall(command.encode() + END)
            while len(answer) < LONGEST_ANSWER and (data := self._commands.recv(LONGEST_ANSWER)):
                answer += data
                if answer.strip() and answer.endswith(b"\n"):
                    return answer.decode("latin-1").strip()
        raise DeviceError(
            f"The {self.label} at {self.host}:{self.port} is silent: no answer to "
            f"{command or 'connecting'}. Another program may be using it, or {self.section}.port "
            "is not its command port."
        )

    def _connect(self) -> Layout:
        self._commands = self._dial(self.port)
        self.simulated = self._ask(None).endswith(EMULATOR_MARK)
        rate_hz = self.rate_hz or (self._ask_rate() if self.data_port else CLASSIC_RATE_HZ)
        self._data, self._rest = self._dial(self.data_port or self.port + 1), b""
        answer = self._ask("START")
        require(answer == "OK", f"The {self.label} answered START with {answer[:80]!r}.")
        return Layout(SENSORS, rate_hz, "mV", 0.0, MILLIVOLTS_PER_VOLT, RANGE_VOLTS)

    def _ask_rate(self) -> float:
        sensor = 1 + (self._chosen_inputs() or [0])[0]
        answer = self._ask(f"SENSOR {sensor} CHANNEL 1 RATE?")
        with contextlib.suppress(ValueError):
            if 0 < float(answer) < math.inf:
                return float(answer)
        raise DeviceError(
            f"The {self.label} gave {answer[:80]!r} as the rate of sensor {sensor}. Check that it "
            f"is paired, or set {self.section}.rate_hz."
        )

    def _scan(self, timeout_s: float) -> Samples:
        if select.select([self._data], [], [], timeout_s)[0]:
            data = b""
            with contextlib.suppress(OSError):
                data = self._data.recv(1 << 20)
            require(data, f"Lost the link to the {self.label}: it closed the connection.")
            self._rest += data
        whole = len(self._rest) - len(self._rest) % SCAN_BYTES
        volts = np.frombuffer(self._rest[:whole], "<f4").reshape(-1, SENSORS)
        self._rest = self._rest[whole:]
        require(
            (np.abs(volts) < IMPOSSIBLE_VOLTS).all(),
            f"The {self.label} sends numbers that are not EMG in volts. Set it to little-endian, "
            f"and check {self.section}.data_port.",
        )
        return volts.astype(float)

    def _stop(self) -> None:
        sockets, self._sockets = self._sockets, []
        if sockets:
            with contextlib.suppress(OSError):
                sockets[0].sendall(b"STOP" + END)
        for connection in sockets:
            connection.close()
