"""An emulator of a Pololu Maestro with a 180° servo."""

import math
from dataclasses import dataclass

from semgx_devices.emulators.controller import ControllerEmulator, approach

COMMAND_BYTES = {0x84: 4, 0x87: 4, 0x90: 2, 0x93: 1, 0xA1: 1, 0xA2: 1}
OVERRUN, PROTOCOL_ERROR = 1 << 1, 1 << 4


@dataclass(kw_only=True, eq=False)
class MaestroEmulator(ControllerEmulator):
    """One channel. Any error sends it home, which is off."""

    channel: int = 0
    """The servo's channel."""
    stored_range_us: tuple[float, float] = (500.0, 2500.0)
    """The channel's stored Min and Max."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.pulse = self.target = 0.0
        """In quarter µs; 0 is off."""
        self.speed = self._errors = 0
        self._command = b""

    def _hear(self, data: bytes) -> None:
        for byte in data:
            expected = byte < 0x80 if self._command else byte in COMMAND_BYTES
            if not expected:
                self._command = b""
                self._fail(PROTOCOL_ERROR)
            if self._command or byte in COMMAND_BYTES:
                self._command += bytes([byte])
                if len(self._command) == COMMAND_BYTES[self._command[0]]:
                    self._obey(*self._command)
                    self._command = b""

    def _obey(self, code: int, channel: int | None = None, low: int = 0, high: int = 0) -> None:
        ours, value = channel == self.channel, low + 128 * high
        if code == 0x84 and ours:
            shortest, longest = (4 * end for end in self.stored_range_us)
            self.target = value and min(max(value, shortest), longest)
            if not (self.pulse and self.target):
                self.pulse = self.target
        elif code == 0x87 and ours:
            self.speed = value
        elif code == 0x90:
            self._emit((round(self.pulse) if ours else 0).to_bytes(2, "little"))
        elif code == 0x93:
            self._emit(bytes([self.pulse != self.target]))
        elif code == 0xA1:
            self._emit(self._errors.to_bytes(2, "little"))
            self._errors = 0
        elif code == 0xA2:
            self.pulse = self.target = 0.0

    def _fail(self, error: int) -> None:
        self._errors |= error
        self.pulse = self.target = 0.0

    def _tick(self) -> None:
        if self.fault == "error":
            self.fault = None
            self._fail(OVERRUN)

    def _move(self, seconds: float) -> None:
        step = self.speed * seconds / 0.01 if self.speed else math.inf
        self.pulse = approach(self.pulse, self.target, step)
        if self.pulse and self.fault != "stall":
            self.angle_deg = (self.pulse / 4 - 1500) * 90 / 1000
