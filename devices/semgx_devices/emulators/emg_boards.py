"""Emulators of the serial EMG boards."""

import binascii
import struct
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semgx_devices.checks import require
from semgx_devices.emg.chords import BOARDS
from semgx_devices.emulators.pty_device import PtyDevice
from semgx_devices.emulators.wearer import SECTION, WornElectrodes
from semgx_devices.serial_link import LineSplitter

SPARE_ZERO_VOLTS, DEG_PER_VOLT, NM_PER_VOLT = 2.5, 60.0, 10.0


@dataclass(kw_only=True, eq=False)
class _SerialBoard(WornElectrodes, PtyDevice):
    def _restart(self) -> None:
        self._begin_sampling()


@dataclass(kw_only=True, eq=False)
class ArduinoEmulator(_SerialBoard):
    """The semgx sketch, with a SEN0240 on each muscle's input."""

    baud: int | None = 500_000
    """The baud rate that the host must set; null takes any."""
    spare: Literal["angle", "torque"] = "angle"
    """What A5 measures if it carries no muscle, scaled as the analog references expect."""

    def __post_init__(self) -> None:
        require(self.channels <= 6, f"The Arduino has 6 inputs: lower {SECTION}.channels.")
        super().__post_init__()

    def _tick(self) -> None:
        if not (numbers := self._due()):
            return
        volts = np.clip(1.5 + self._emg_mv(numbers, 6), 0.0, 3.0)
        if self.channels < 6:
            time_s = self._wall_times_s(numbers)
            if self.spare == "angle":
                volts[:, 5] = SPARE_ZERO_VOLTS + self.arm.angle_deg(time_s) / DEG_PER_VOLT
            else:
                volts[:, 5] = SPARE_ZERO_VOLTS + self.arm.torque_nm(time_s) / NM_PER_VOLT
        counts = np.clip(np.rint(volts * 1024 / 5), 0, 1023).astype(int).tolist()
        rows = zip(numbers, counts, strict=True)
        bodies = (struct.pack("<7H", number % 65536, *row) for number, row in rows)
        frames = (b"\xa5\x5a" + b + struct.pack("<H", binascii.crc_hqx(b, 0)) for b in bodies)
        self._emit(b"".join(frames))


@dataclass(kw_only=True, eq=False)
class SerialTextEmulator(_SerialBoard):
    """Millivolts between commas, a line for each sample."""

    counter: bool = False
    """Whether each line starts with a 16-bit sample counter."""

    def _tick(self) -> None:
        if not (numbers := self._due()):
            return
        template = "{0}," * self.counter + "{1}\r\n"
        rows = zip(numbers, self._emg_mv(numbers, self.channels).tolist(), strict=True)
        lines = (template.format(n % 65536, ",".join(f"{v:.4f}" for v in row)) for n, row in rows)
        self._emit("".join(lines).encode())


@dataclass(kw_only=True, eq=False)
class ChordsEmulator(_SerialBoard):
    """The Chords firmware. The board sets the rate."""

    baud: int | None = 230_400
    """The baud rate that the host must set; null takes any."""
    board: str = "UNO-R4"
    """The name that the board gives."""

    def __post_init__(self) -> None:
        require(self.board in BOARDS, f"{SECTION}.board must be one of {', '.join(BOARDS)}.")
        self._inputs, self.rate_hz, self._bits = BOARDS[self.board]
        super().__post_init__()

    def _restart(self) -> None:
        self._lines, self._streaming = LineSplitter(), False

    def _hear(self, data: bytes) -> None:
        self._streaming = False  # any byte halts the 2024 firmware
        for line in self._lines.feed(data):
            self._streaming = line == "START"
            if self._streaming:
                self._begin_sampling()
            elif line == "WHORU":
                self._emit(f"{self.board}\r\n".encode())

    def _tick(self) -> None:
        if not self._streaming or not (numbers := self._due()):
            return
        steps = 2**self._bits
        shares = 0.5 + self._emg_mv(numbers, self._inputs) / 5
        counts = np.clip(np.rint(shares * steps), 0, steps - 1).astype(">u2")
        rows = zip(numbers, counts, strict=True)
        self._emit(b"".join(b"\xc7\x7c%c%b\x01" % (n % 256, row.tobytes()) for n, row in rows))
