"""A hobby servo on a Pololu Maestro, in the compact protocol. Pulses count in quarter µs."""

import math
import time
from dataclasses import dataclass
from typing import ClassVar

from semgx_devices.actuators.rules import SECTION
from semgx_devices.actuators.serial_actuator import SerialActuator
from semgx_devices.checks import require, require_finite, require_rising
from semgx_devices.interfaces import Command, DeviceError, Limits

SET_TARGET, SET_SPEED, GET_PULSE, GET_ERRORS, DETECT_BAUD = 0x84, 0x87, 0x90, 0xA1, 0xAA
QUARTERS_PER_US = 4
SPEED_PERIOD_S = 0.01
LARGEST_ARGUMENT = (1 << 14) - 1
CHANNELS = 24
REPLY_BYTES = 4
ANSWER_S = 2.0
STUCK_S, STUCK_DEG = 1.0, 2.0
ERRORS = (
    "serial signal error",
    "serial overrun",
    "receive buffer full",
    "CRC error",
    "protocol error",
    "serial timeout",
    "script stack error",
    "script call stack error",
    "script counter error",
)


@dataclass(kw_only=True, eq=False)
class Maestro(SerialActuator):
    """The Maestro knows the pulse that it sends but not the shaft's angle, so none is reported."""

    label: ClassVar[str] = "Maestro"

    channel: int = 0
    """The servo's channel."""
    park_deg: float = 0.0
    """Where the joint must rest if the servo is off: its first pulse ignores the speed limit."""
    centre_deg: float = 0.0
    """The joint's angle at `centre_us`."""
    centre_us: float = 1500.0
    """The pulse at `centre_deg`."""
    us_per_deg: float = 1000 / 90
    """The change of the pulse for a degree of the joint; negative reverses the servo."""
    pulse_range_us: tuple[float, float] = (500.0, 2500.0)
    """The shortest and longest pulse that the servo takes."""
    detect_baud: bool = False
    """Whether to send AA first, for a Maestro in UART mode with baud detection."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(
            0 <= self.channel < CHANNELS, f"{SECTION}.channel must be from 0 to {CHANNELS - 1}."
        )
        require_finite(
            SECTION,
            park_deg=self.park_deg,
            centre_deg=self.centre_deg,
            centre_us=self.centre_us,
            us_per_deg=self.us_per_deg,
        )
        require(self.us_per_deg, f"{SECTION}.us_per_deg must not be 0.")
        require_rising(SECTION, pulse_range_us=self.pulse_range_us)
        low, high = self.pulse_range_us
        require(
            low >= 1 and high * QUARTERS_PER_US <= LARGEST_ARGUMENT,
            f"{SECTION}.pulse_range_us must lie between 1 and 4095.",
        )
        self._query = bytes([GET_PULSE, self.channel, GET_ERRORS])

    def _pulse(self, angle_deg: float) -> int:
        pulse_us = self.centre_us + (angle_deg - self.centre_deg) * self.us_per_deg
        return round(pulse_us * QUARTERS_PER_US)

    def _angle(self, pulse: float) -> float:
        return self.centre_deg + (pulse / QUARTERS_PER_US - self.centre_us) / self.us_per_deg

    def _setter(self, code: int, value: int) -> bytes:
        return bytes([code, self.channel, value & 0x7F, value >> 7])

    @property
    def _reach_deg(self) -> list[float]:
        return sorted(self._angle(end * QUARTERS_PER_US) for end in self.pulse_range_us)

    def _greet(self, limits: Limits) -> None:
        low, high = self._reach_deg
        wanted = (limits.min_deg, limits.max_deg, self.park_deg)
        require(
            low - 1e-6 <= min(wanted) and max(wanted) <= high + 1e-6,
            f"The servo reaches {low:g}° to {high:g}°, but the safety limits are "
            f"{limits.min_deg:g}° to {limits.max_deg:g}° and it parks at {self.park_deg:g}°. "
            f"Narrow the limits, or check {SECTION}.centre_deg, .us_per_deg and .park_deg.",
        )
        if self.detect_baud:
            self.link.write(bytes([DETECT_BAUD]))
        self._ask(self._query)  # reading the errors clears those from before

    def _prepare(self, limits: Limits) -> float:
        low, high = self._reach_deg
        quarters_s = limits.speed_deg_s * abs(self.us_per_deg) * QUARTERS_PER_US
        speed = min(math.ceil(quarters_s * SPEED_PERIOD_S), LARGEST_ARGUMENT)
        self._reply = self._ask(self._setter(SET_SPEED, speed) + self._query)
        self._asked_s: float | None = None
        self._sent_pulse: int | None = None
        self._seen_pulse, self._moved_s = -1, time.monotonic()
        self._receive(b"")
        start_deg = self._angle(self._seen_pulse) if self._seen_pulse else self.park_deg
        require(
            low - 1e-6 <= start_deg <= high + 1e-6,
            f"The Maestro's channel {self.channel} is at {self._seen_pulse / QUARTERS_PER_US:g} "
            f"µs, outside {SECTION}.pulse_range_us. Check {SECTION}.channel.",
        )
        return start_deg

    def _ask(self, request: bytes) -> bytes:
        self.link.write(request)
        reply = b""
        for data in self.link.listen(ANSWER_S):
            reply += data
            if len(reply) >= REPLY_BYTES:
                break
        if len(reply) != REPLY_BYTES or int.from_bytes(reply[2:], "little") >> len(ERRORS):
            raise self.link.not_recognised("Use its Command Port, in USB Dual Port mode.")
        return reply

    def _receive(self, data: bytes) -> None:
        self._reply += data
        if len(self._reply) < REPLY_BYTES:
            self._check_answered(self._asked_s)
            return
        reply, self._reply, self._asked_s = self._reply, b"", None
        errors = int.from_bytes(reply[2:], "little")
        if errors >> len(ERRORS) or len(reply) > REPLY_BYTES:
            raise DeviceError(f"The Maestro on {self.port} sent garbage. Check its cable.")
        if errors:
            names = ", ".join(name for bit, name in enumerate(ERRORS) if errors >> bit & 1)
            raise DeviceError(f"The Maestro reports an error: {names}. That sends its servos home.")
        self._check_following(int.from_bytes(reply[:2], "little"))

    def _check_following(self, pulse: int) -> None:
        now_s = time.monotonic()
        behind = self._sent_pulse and abs(self._angle(pulse) - self._target_deg) > STUCK_DEG
        if pulse != self._seen_pulse or not behind:
            self._seen_pulse, self._moved_s = pulse, now_s
        elif now_s - self._moved_s > STUCK_S:
            raise DeviceError(
                f"The Maestro keeps its pulse at {pulse / QUARTERS_PER_US:g} µs, short of the "
                "target. Widen the channel's Min and Max in the Maestro Control Center."
            )

    def _encode(self, command: Command) -> bytes:
        self._sent_pulse = self._pulse(self._advance(command.angle_deg))
        return self._setter(SET_TARGET, self._sent_pulse)

    def _queries(self) -> bytes:
        if self._asked_s is not None:
            return b""
        self._asked_s = time.monotonic()
        return self._query

    def _write_stop(self) -> None:
        if self.safe_state == "release":
            self.link.write(self._setter(SET_TARGET, 0))
        elif self._sent_pulse is not None:  # repeated, as an error may have sent the servo home
            self.link.write(self._setter(SET_TARGET, self._sent_pulse))
