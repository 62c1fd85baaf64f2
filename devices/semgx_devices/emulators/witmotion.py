"""Emulators of the WitMotion inertial sensors, with the joint's axis on X."""

import struct
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from semgx_devices.emulators.pty_device import PtyDevice
from semgx_devices.emulators.wearer import WornSensor
from semgx_devices.framing import FrameScanner
from semgx_devices.reference.witmotion import BAUD_CODES, RATE_CODES

ANGLES_BIT, FIRST_TYPE = 3, 0x50


@dataclass(kw_only=True, eq=False)
class _WitMotionEmulator(WornSensor, PtyDevice):
    command_bytes: ClassVar[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.content = 0b1110
        """Bit n is set if frames of type 0x50 + n are sent."""
        self._followed: Callable[[], float] | None = None
        self._commands = FrameScanner(b"\xff\xaa", self.command_bytes, bool)

    def follow(self, angle_deg: Callable[[], float]) -> None:
        """Measure something other than the arm, such as `lambda: robot.angle_deg`."""
        self._followed = angle_deg

    def _restart(self) -> None:
        self._begin_sampling()

    def _hear(self, data: bytes) -> None:
        for command in self._commands.feed(data):
            self._obey(command[2:])
            self._begin_sampling()

    @abstractmethod
    def _obey(self, command: bytes) -> None:
        """Take a command, without its `FF AA`."""

    def _tick(self) -> None:
        if not (numbers := self._due()):
            return
        if self._followed:
            angles = [self._followed()] * len(numbers)
        else:
            angles = self.arm.angle_deg(self._wall_times_s(numbers)).tolist()
        bits = [bit for bit in range(11) if self.content >> bit & 1]
        self._emit(b"".join(_frame(bit, angle) for angle in angles for bit in bits))


def _frame(bit: int, angle_deg: float) -> bytes:
    roll = round(angle_deg * 32768 / 180) % 65536 if bit == ANGLES_BIT else 0
    frame = struct.pack("<BB4H", 0x55, FIRST_TYPE + bit, roll, 0, 0, 0)
    return frame + bytes([sum(frame) % 256])


@dataclass(kw_only=True, eq=False)
class Wt901cEmulator(_WitMotionEmulator):
    """A WT901C. From the factory it has `baud=9600 rate_hz=10`."""

    command_bytes: ClassVar[int] = 5

    baud: int | None = 9600
    """The baud rate that the host must set; null takes any."""
    rate_hz: float = 20.0
    """The sample rate."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.content = 0b11110
        self._unlocked = False

    def _obey(self, command: bytes) -> None:
        register, value = struct.unpack("<BH", command)
        if register == 0x69:
            self._unlocked = value == 0xB588
        elif register == 0x00:
            self._unlocked = False
        elif self._unlocked and register == 0x02:
            self.content = value
        elif self._unlocked and register == 0x03:
            self.rate_hz = {code: hz for hz, code in RATE_CODES.items()}.get(value, 10)
        elif self._unlocked and register == 0x04:
            self.baud = {code: baud for baud, code in BAUD_CODES.items()}.get(value, self.baud)


@dataclass(kw_only=True, eq=False)
class Jy61Emulator(_WitMotionEmulator):
    """A JY61."""

    command_bytes: ClassVar[int] = 3

    baud: int | None = 115_200
    """The baud rate that the host must set; null takes any."""
    rate_hz: float = 100.0
    """The sample rate."""

    def _obey(self, command: bytes) -> None:
        if command == b"\x63":
            self.baud, self.rate_hz = 115_200, 100.0
        elif command == b"\x64":
            self.baud, self.rate_hz = 9600, 20.0
