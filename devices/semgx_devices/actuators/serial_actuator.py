"""What the serial actuators share: never waiting for a reply, and a stop that always gets out."""

import threading
import time
from abc import abstractmethod
from contextlib import closing
from dataclasses import dataclass
from typing import ClassVar, Literal

from semgx_devices.actuators.rules import SECTION, check_command, make_safe_or_warn
from semgx_devices.checks import require, require_positive
from semgx_devices.interfaces import Actuator, Command, DeviceError, Limits
from semgx_devices.plants.joints import clamp
from semgx_devices.serial_link import SerialLink

HUNG_AFTER_S = 0.01
STEPS_AHEAD = 3


@dataclass(kw_only=True, eq=False)
class SerialActuator(Actuator):
    """Commands and queries go out at once, and replies are read as they turn up."""

    label: ClassVar[str]

    port: str | None = None
    """The serial port, such as COM3 or /dev/ttyACM0."""
    baud: int = 9600
    """The controller's baud rate."""
    safe_state: Literal["hold", "release"] = "hold"
    """After a stop, `hold` stays powered where it is, and `release` lets the joint go."""
    reply_timeout_s: float = 1.0
    """How long the controller may leave a request unanswered before that is a fault."""

    def __post_init__(self) -> None:
        require(
            self.safe_state in ("hold", "release"), f"{SECTION}.safe_state must be hold or release."
        )
        require_positive(SECTION, reply_timeout_s=self.reply_timeout_s)
        self.link = SerialLink(self.port, self.baud, self.label, SECTION)
        self._busy = threading.Lock()
        self._stopping = threading.RLock()
        self._safe = self._stopped = True  # commands are ignored; the stop has been written

    @abstractmethod
    def _greet(self, limits: Limits) -> None:
        """Check that the device answers, and that it can be used. Set and power nothing."""

    @abstractmethod
    def _prepare(self, limits: Limits) -> float:
        """Set the limits without moving. Returns the starting angle."""

    @abstractmethod
    def _receive(self, data: bytes) -> None:
        """Take in replies. Raises DeviceError for an error among them, or for a missing one."""

    @abstractmethod
    def _encode(self, command: Command) -> bytes | None:
        """The bytes of a command, or None if the device cannot take one yet."""

    @abstractmethod
    def _queries(self) -> bytes:
        """The requests that are due."""

    @abstractmethod
    def _write_stop(self) -> None:
        """Write the safe state's bytes, without reading anything."""

    def probe(self, limits: Limits) -> None:
        with closing(self.link):
            self._connect(limits)

    def _connect(self, limits: Limits) -> None:
        self.link.open()
        self.emulated = self.link.emulated
        self._greet(limits)

    def open(self, limits: Limits, step_s: float) -> float:
        self._limits, self._step_s = limits, step_s
        self._waiting: Command | None = None
        try:
            self._connect(limits)
            self._target_deg = self._prepare(limits)
        except BaseException:
            self.link.close()
            raise
        self._safe = self._stopped = False
        return self._target_deg

    def send(self, command: Command) -> None:
        if self._safe:
            return
        check_command(command, self, self.label)
        with self._busy:
            self._waiting = command
            self._write_due()
        self._poll()

    def position_deg(self) -> float | None:
        self._poll()
        return None

    def _poll(self) -> None:
        """Take in the replies, which may clear the way for a command or a query."""
        if not self._safe:
            with self._busy:
                self._receive(self.link.read())
                self._write_due()

    def _write_due(self) -> None:
        """Write the newest command if the device can take it, and any query that is due."""
        motion = self._encode(self._waiting) if self._waiting else None
        if motion is not None:
            self._waiting = None
        data = (motion or b"") + self._queries()
        if data and not self._safe:
            try:
                self.link.write(data)
            finally:
                if self._safe:  # a stop overtook this write, and must have the last word
                    self._write_stop()

    def _advance(self, angle_deg: float) -> float:
        """The next target: within the travel, and so near that the joint stops if the host dies."""
        reach = self._limits.speed_deg_s * self._step_s * STEPS_AHEAD
        wanted = clamp(angle_deg, self._limits.min_deg, self._limits.max_deg)
        self._target_deg = clamp(wanted, self._target_deg - reach, self._target_deg + reach)
        return self._target_deg

    def _check_answered(self, asked_s: float | None) -> None:
        if asked_s is not None and time.monotonic() - asked_s > self.reply_timeout_s:
            raise DeviceError(
                f"The {self.label} on {self.port} has gone silent: no answer for "
                f"{self.reply_timeout_s:g} s. Check its power and cable."
            )

    def make_safe(self) -> None:
        with self._stopping:
            if self._stopped:
                return
            self._safe = True
            if self._busy.acquire(timeout=HUNG_AFTER_S):
                self._busy.release()
            else:
                self.link.discard_unsent()
                self._write_stop()  # a half-sent command may swallow this one
            self._write_stop()
            self._stopped = True

    def close(self) -> None:
        make_safe_or_warn(self, self.label)
        self._stopped = True
        self.link.close()
