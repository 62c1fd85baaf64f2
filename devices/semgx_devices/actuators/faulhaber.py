"""A geared DC motor on a FAULHABER MCDC 2805.

The controller has no torque command, and a speed command would run on if the host died. So every
move is a position target just ahead under a speed limit, and assistance sets the current limit.
"""

import math
import re
import time
from collections import deque
from dataclasses import dataclass
from typing import ClassVar

from semgx_devices.actuators.rules import SECTION
from semgx_devices.actuators.serial_actuator import SerialActuator
from semgx_devices.checks import require, require_finite, require_positive
from semgx_devices.interfaces import Command, DeviceError, Limits
from semgx_devices.motor import motor_current_a
from semgx_devices.plants.joints import clamp
from semgx_devices.serial_link import LineSplitter

LARGEST_RATE, LARGEST_CURRENT_A = 30000, 12.0
ANSWER_S, FAULT_PERIOD_S = 2.0, 0.25
UNASKED_LETTERS = "pvr"
NUMBER, FLAGS = re.compile(r"[-+]?\d+"), re.compile(r"[01]{4,}")
FAULTS = ("overheating", "current limiting", "undervoltage", "overvoltage")


@dataclass(kw_only=True, eq=False)
class Faulhaber(SerialActuator):
    """Position control with the encoder's angle, or assistance under a current limit."""

    label: ClassVar[str] = "FAULHABER controller"
    modes = ("angle", "torque")

    node: int | None = None
    """The controller's node number; null addresses whichever is on the line."""
    gear_ratio: float = 100.0
    """Motor turns for one turn of the joint."""
    counts_per_turn: int = 2048
    """Encoder counts for one motor turn: four times its lines."""
    zero_deg: float = 0.0
    """The joint's angle at count 0: where it was when the controller was switched on."""
    invert: bool = False
    """Whether the encoder counts against the joint's angle."""
    torque_constant_nm_a: float = 0.04
    """The motor's torque constant, from its data sheet."""
    efficiency: float = 1.0
    """The gear's efficiency. Taking it too low gives more torque than was asked for."""
    max_current_a: float = 2.0
    """The motor's rated current, which is never exceeded."""
    hold_current_a: float = 0.3
    """The current limit under which it holds after a stop."""
    lead_deg: float = 5.0
    """How far ahead of the joint the target lies while assisting."""
    setup: tuple[str, ...] = ("ANSW0", "APL1")
    """Unconfirmed commands sent at the start: mute notices, and obey the travel limits."""
    fault_flags: tuple[int, ...] = (0, 2, 3)
    """Which characters of the answer to GFS are faults (unconfirmed); empty never asks."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_finite(SECTION, zero_deg=self.zero_deg)
        require_positive(
            SECTION,
            gear_ratio=self.gear_ratio,
            counts_per_turn=self.counts_per_turn,
            torque_constant_nm_a=self.torque_constant_nm_a,
            max_current_a=self.max_current_a,
            hold_current_a=self.hold_current_a,
            lead_deg=self.lead_deg,
        )
        require(0 < self.efficiency <= 1, f"{SECTION}.efficiency must be above 0 and at most 1.")
        require(
            set(self.fault_flags) <= set(range(len(FAULTS))),
            f"{SECTION}.fault_flags must list positions from 0 to {len(FAULTS) - 1}.",
        )
        sign = -1 if self.invert else 1
        self._counts_per_deg = sign * self.counts_per_turn * self.gear_ratio / 360

    def _bytes(self, *commands: str) -> bytes:
        address = "" if self.node is None else self.node
        return "".join(f"{address}{command}\r" for command in commands).encode()

    def _counts(self, angle_deg: float) -> int:
        return round((angle_deg - self.zero_deg) * self._counts_per_deg)

    def _milliamps(self, torque_nm: float) -> int:
        current_a = motor_current_a(
            abs(torque_nm), self.torque_constant_nm_a, self.gear_ratio, self.efficiency
        )
        return math.floor(1000 * min(current_a, self.max_current_a, LARGEST_CURRENT_A) + 1e-6)

    def _replies(self, data: bytes) -> list[str]:
        lines = (line.lstrip(UNASKED_LETTERS) for line in self._lines.feed(data))
        return [line for line in lines if line not in ("", "OK")]

    def _ask(self, query: str, *setters: str) -> int:
        self.link.write(self._bytes(*setters, query))
        for data in self.link.listen(ANSWER_S):
            for reply in filter(NUMBER.fullmatch, self._replies(data)):
                self.link.mark_sent()
                return int(reply)
        raise self.link.not_recognised(f"It did not answer {query}.")

    def _greet(self, limits: Limits) -> None:
        self._lines = LineSplitter()
        self._ask("POS")

    def _prepare(self, limits: Limits) -> float:
        self._asked: deque[tuple[str, float]] = deque()
        self._faults_asked_s = -math.inf
        # From the factory it is enabled and follows a floating analog input.
        start = self._ask("POS", "DI", "SOR0", "V0", *self.setup)
        self._top_ma = self._limit_ma = self._milliamps(limits.torque_nm)
        ends = (self._counts(limits.min_deg), self._counts(limits.max_deg), start)
        rpm = limits.speed_deg_s * self.gear_ratio / 6
        turns_s2 = limits.acceleration_deg_s2 * self.gear_ratio / 360
        for setter, query, value in (
            ("ENCRES", "GENCRES", self.counts_per_turn),
            ("SP", "GSP", int(clamp(rpm, 1, LARGEST_RATE))),
            ("AC", "GAC", int(clamp(turns_s2, 1, LARGEST_RATE))),
            ("LPC", "GPC", self._top_ma),
            ("LCC", "GCC", self._top_ma),
            ("LL", "GPL", max(*ends, 1)),  # the sign says which limit is meant
            ("LL", "GNL", min(*ends, -1)),
        ):
            stored = self._ask(query, f"{setter}{value}")  # setters are not acknowledged
            require(
                stored == value,
                f"The {self.label} was sent {setter}{value} but reads back {stored}, so it stays "
                "disabled. Check that it is an MCDC 2805 or speaks its commands.",
            )
        self._angle_deg = self.zero_deg + self._ask("POS", "EN") / self._counts_per_deg
        return self._angle_deg

    def position_deg(self) -> float:
        self._poll()
        return self._angle_deg

    def _receive(self, data: bytes) -> None:
        for reply in self._replies(data):
            query = self._asked.popleft()[0] if self._asked else None
            if query == "POS" and NUMBER.fullmatch(reply):
                self._angle_deg = self.zero_deg + int(reply) / self._counts_per_deg
            elif query == "GFS" and FLAGS.fullmatch(reply):
                faults = [FAULTS[at] for at in self.fault_flags if reply[at] == "1"]
                require(not faults, f"The {self.label} reports {' and '.join(faults)}.")
            else:
                raise DeviceError(
                    f"The {self.label} on {self.port} sent {reply[:40]!r}, which answers nothing "
                    "that was asked. Check its cable."
                )
        self._check_answered(self._asked[0][1] if self._asked else None)

    def _encode(self, command: Command) -> bytes | None:
        if self.link.backlog_s > self._step_s / 2:  # a queue on a slow line would delay a stop
            return None
        if command.mode == "torque":
            limit_ma = min(self._milliamps(command.torque_nm), self._top_ma)
            self._target_deg = self._assisting_target(command.torque_nm if limit_ma else 0.0)
        else:
            limit_ma = self._top_ma
            self._advance(command.angle_deg)
        changes = [f"LPC{limit_ma}"] if limit_ma != self._limit_ma else []
        self._limit_ma = limit_ma
        return self._bytes(*changes, f"LA{self._counts(self._target_deg)}", "M")

    def _assisting_target(self, torque_nm: float) -> float:
        """A little ahead in the direction of the torque, but never past a limit."""
        if torque_nm > 0:
            room = self._limits.max_deg - self._angle_deg
            return self._angle_deg + clamp(room, 0.0, self.lead_deg)
        room = self._angle_deg - self._limits.min_deg if torque_nm else 0.0
        return self._angle_deg - clamp(room, 0.0, self.lead_deg)

    def _queries(self) -> bytes:
        now_s = time.monotonic()
        if self._asked or self.link.backlog_s > self._step_s / 2:
            return b""
        queries = ["POS"]
        if self.fault_flags and now_s - self._faults_asked_s >= FAULT_PERIOD_S:
            self._faults_asked_s = now_s
            queries.append("GFS")
        self._asked.extend((query, now_s) for query in queries)
        return self._bytes(*queries)

    def _write_stop(self) -> None:
        hold_ma = min(round(1000 * self.hold_current_a), self._top_ma)
        after = ["DI"] if self.safe_state == "release" else [f"LPC{hold_ma}", f"LCC{hold_ma}"]
        self.link.write(self._bytes("V0", *after))
