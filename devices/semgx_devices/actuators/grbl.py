"""A geared stepper on GRBL 1.1, moved by short jogs. One of GRBL's units is one degree."""

import math
import re
import time
from dataclasses import dataclass
from typing import ClassVar, Literal

from semgx_devices.actuators.rules import SECTION
from semgx_devices.actuators.serial_actuator import SerialActuator
from semgx_devices.checks import require, require_finite, require_positive
from semgx_devices.interfaces import Command, DeviceError, Limits
from semgx_devices.serial_link import LineSplitter

AXES = "XYZ"
CANCEL_JOG = b"\x85"
STATUS = re.compile(r"<(\w+)[^|>]*\|([MW])Pos:(-?\d+\.?\d*(?:,-?\d+\.?\d*)*)[|>]")
SETTING = re.compile(r"\$(\d+)=(-?\d+\.?\d*)")
IDLE_DELAY, REPORT_MASK, REPORT_INCHES = 1, 10, 13
STEPS_PER_UNIT, TOP_RATE, ACCELERATION = 100, 110, 120
ALWAYS_POWERED = 255
BOOT_S, ANSWER_S, STATUS_PERIOD_S, LINE_PARSED_S = 4.0, 2.0, 0.2, 0.02
CATCH_UP = 1.5  # a jog at exactly the wanted speed would never make up a delay
ERRORS = {
    "error:2": "bad number",
    "error:3": "bad $ command",
    "error:8": "not idle",
    "error:9": "locked by an alarm",
    "error:11": "line too long",
    "error:15": "the jog passes a soft limit",
    "error:16": "bad jog",
    "error:20": "unsupported command",
    "error:22": "no feed rate",
    "ALARM:1": "a hard limit switch was hit",
    "ALARM:2": "a soft limit was passed",
    "ALARM:3": "reset in motion, so the position is lost",
}


def _raise_if_error(line: str) -> None:
    if line.startswith(("error:", "ALARM:")):
        meaning = f" ({ERRORS[line]})" if line in ERRORS else ""
        raise DeviceError(f"GRBL reports {line}{meaning}.")


@dataclass(kw_only=True, eq=False)
class Grbl(SerialActuator):
    """GRBL counts steps but measures nothing, so no angle is reported."""

    label: ClassVar[str] = "GRBL controller"

    baud: int = 115200
    """The controller's baud rate."""
    axis: Literal["X", "Y", "Z"] = "X"
    """The axis that drives the joint."""
    park_deg: float = 0.0
    """The joint's angle at machine position 0: where it must rest when the board starts."""
    steps_per_deg: float | None = None
    """Microsteps for a degree of the joint, gear included; null keeps the stored $100."""
    invert: bool = False
    """Whether the axis counts against the joint's angle."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.axis in tuple(AXES), f"{SECTION}.axis must be X, Y or Z.")
        require_finite(SECTION, park_deg=self.park_deg)
        require_positive(SECTION, steps_per_deg=self.steps_per_deg)
        self._sign = -1 if self.invert else 1

    def _greet(self, limits: Limits) -> None:
        self._lines = LineSplitter()
        state = self._await_status()[1]
        require(
            state == "Idle",
            f"GRBL is in the state {state}, not Idle. With the arm out of the robot, home it ($H), "
            "unlock it ($X) or reset it from a serial terminal.",
        )

    def _prepare(self, limits: Limits) -> float:
        self._jog_sent_s: float | None = None
        self._asked_s: float | None = None
        self._store_settings(limits)
        status = self._await_status()
        positions = status[3].split(",")
        require(
            status[2] == "M" and len(positions) > AXES.index(self.axis),
            f"GRBL does not report the machine position of axis {self.axis}. Set $10=1.",
        )
        self._status_s = time.monotonic()
        return self.park_deg + self._sign * float(positions[AXES.index(self.axis)])

    def _await_status(self) -> re.Match[str]:
        asked_s = -math.inf
        for data in self.link.listen(BOOT_S):  # opening the port resets most boards
            for line in self._lines.feed(data):
                if status := STATUS.match(line):
                    return status
            if time.monotonic() - asked_s > STATUS_PERIOD_S:
                asked_s = time.monotonic()
                self.link.write(b"?")
        raise self.link.not_recognised("It must run GRBL 1.1.")

    def _ask(self, request: str) -> list[str]:
        self.link.write(f"{request}\n".encode())
        lines: list[str] = []
        for data in self.link.listen(ANSWER_S):
            for line in self._lines.feed(data):
                _raise_if_error(line)
                lines.append(line)
            if "ok" in lines:
                return lines
        raise DeviceError(f"GRBL on {self.port} did not answer '{request}'. Check its cable.")

    def _store_settings(self, limits: Limits) -> None:
        """Write only the settings that differ, because each write wears the EEPROM."""
        found = filter(None, map(SETTING.match, self._ask("$$")))
        stored = {int(setting[1]): float(setting[2]) for setting in found}
        axis = AXES.index(self.axis)
        wanted = {
            IDLE_DELAY: ALWAYS_POWERED,
            REPORT_MASK: int(stored.get(REPORT_MASK, 1)) | 1,
            REPORT_INCHES: 0,
            TOP_RATE + axis: limits.speed_deg_s * 60,
            ACCELERATION + axis: limits.acceleration_deg_s2,
        }
        if self.steps_per_deg is not None:
            wanted[STEPS_PER_UNIT + axis] = self.steps_per_deg
        for number, value in wanted.items():
            if not math.isclose(stored.get(number, math.nan), value, rel_tol=1e-6, abs_tol=1e-3):
                self._ask(f"${number}={round(value, 3):.10g}")

    def _receive(self, data: bytes) -> None:
        for line in self._lines.feed(data):
            _raise_if_error(line)
            if line == "ok":
                self._jog_sent_s = None
            elif line.startswith("Grbl "):
                raise DeviceError("GRBL has restarted and lost its position. Check its power.")
            elif status := STATUS.match(line):
                self._asked_s = None
                require(status[1] in ("Idle", "Jog"), f"GRBL has gone into the state {status[1]}.")
        self._check_answered(self._asked_s)
        self._check_answered(self._jog_sent_s)

    def _encode(self, command: Command) -> bytes | None:
        if self._jog_sent_s is not None:  # a cancel spares unparsed lines, so only one may be out
            return None
        before = self._target_deg
        distance = abs(self._advance(command.angle_deg) - before)
        if not distance:
            return b""
        speed = min(CATCH_UP * distance / self._step_s, self._limits.speed_deg_s)
        position = self._sign * (self._target_deg - self.park_deg)
        self._jog_sent_s = time.monotonic()
        return f"$J=G90 G21 G53 {self.axis}{position:.3f} F{max(speed * 60, 1):.1f}\n".encode()

    def _queries(self) -> bytes:
        now_s = time.monotonic()
        if self._asked_s is not None or now_s - self._status_s < STATUS_PERIOD_S:
            return b""
        self._asked_s = self._status_s = now_s
        return b"?"

    def _write_stop(self) -> None:
        self.link.write(CANCEL_JOG)
        if self._jog_sent_s is not None:
            time.sleep(LINE_PARSED_S)
            self.link.write(CANCEL_JOG)
        if self.safe_state == "release":  # GRBL sleeps only once it has braked
            time.sleep(self._limits.speed_deg_s / self._limits.acceleration_deg_s2 + LINE_PARSED_S)
            self.link.write(b"$SLP\n")
