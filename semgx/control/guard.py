"""The only way to an actuator."""

import math
import threading
import time
from types import TracebackType
from typing import Self

from semgx.control.limiters import LIMITERS, fade_in
from semgx.control.safety import Envelope
from semgx.core.errors import require
from semgx_devices.interfaces import Actuator, Command, Mode

VELOCITY_SMOOTHING_S = 0.08
RUNAWAY_SPEED_RATIO = 2.0
RETURN_SPEED_SHARE = 0.5


class Velocity:
    """A causal, smoothed derivative of an angle that is sampled once a step."""

    def __init__(self, step_s: float) -> None:
        self._step_s = step_s
        self._share = -math.expm1(-step_s / VELOCITY_SMOOTHING_S)
        self._last_deg = math.nan
        self.deg_s = 0.0

    def update(self, angle_deg: float, steps: int = 1) -> float:
        """Take the angle `steps` steps after the last. NaN leaves the velocity as it was."""
        slope = (angle_deg - self._last_deg) / (steps * self._step_s)
        self._last_deg = angle_deg
        if math.isfinite(slope):
            self.deg_s += (slope - self.deg_s) * self._share
        return self.deg_s


class Guard:
    """Limits every command, watches the joint, and latches the safe state at the first fault.

    Entering it opens the actuator, and leaving it closes the actuator in its safe state.
    """

    def __init__(self, actuator: Actuator, mode: Mode, envelope: Envelope, step_s: float) -> None:
        self.actuator, self.mode, self.envelope, self.step_s = actuator, mode, envelope, step_s
        self.fault: str | None = None
        """The first fault. Nothing clears it."""
        self.angle_deg: float | None = None
        """The joint's measured angle, if anything measures it."""
        self._velocity = Velocity(step_s)
        self._latch = threading.Lock()
        self._steps = self._wrong_steps = 0
        self._due_s = -math.inf

    def __enter__(self) -> Self:
        try:
            self.start_deg = self.actuator.open(self.envelope.limits, self.step_s)
            require(
                self.mode == "torque" or self._near_travel(self.start_deg),
                f"The joint starts at {self.start_deg:.1f}°, outside {self._travel}. Move it "
                "there unpowered, or correct the limits or the actuator's park position.",
            )
        except BaseException:
            self.actuator.close()
            raise
        self._limiter = LIMITERS[self.mode](self.envelope, self.step_s, self.start_deg)
        self.sent = self._at_rest = Command(self.mode, self.start_deg)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        self.actuator.close()

    @property
    def velocity_deg_s(self) -> float | None:
        return None if self.angle_deg is None else self._velocity.deg_s

    @property
    def resting(self) -> bool:
        """Whether the last command was the start angle, no torque, or vented muscles."""
        if self.mode == "angle":
            envelope = self.envelope
            park_deg = min(max(self.start_deg, envelope.min_deg), envelope.max_deg)
            return math.isclose(self.sent.angle_deg, park_deg, abs_tol=1e-6)
        return not (self.sent.torque_nm or any(self.sent.pressures_mpa))

    def trip(self, reason: str) -> None:
        """Enter the safe state for good. Any thread may call this, even while another hangs."""
        with self._latch:
            if self.fault is not None:
                return
            self.fault = reason
        try:
            self.actuator.make_safe()
        except Exception as error:
            self.fault = f"{reason} The safe state failed ({error}): USE THE HARDWARE STOP."

    def send(self, command: Command, share: float = 1.0) -> bool:
        """Write a command, kept to `share` of the limits. Returns whether it went out."""
        numbers = (command.angle_deg, command.torque_nm, *command.pressures_mpa)
        if command.mode != self.mode or not all(map(math.isfinite, numbers)):
            self.trip(f"The controller gave an unusable command: {command}.")
        if self.fault is not None or self._too_soon():
            return False
        self._steps += 1
        fade = min(share, fade_in(self._steps, self.step_s, self.envelope.start_s))
        self.sent = self._limiter.limit(command, fade, self.angle_deg, self.velocity_deg_s)
        try:
            self.actuator.send(self.sent)
        except Exception as error:
            self.trip(f"The actuator failed: {error}")
        return self.fault is None

    def hold(self) -> None:
        """Spend a step without an estimate: brake, give no torque, keep the pressures."""
        self.send(self._at_rest if self.mode == "torque" else self.sent)

    def rest(self) -> None:
        """Spend a step returning to the start angle, no torque, or vented muscles."""
        self.send(self._at_rest, RETURN_SPEED_SHARE)
        if self.mode != "angle" or self.resting:
            self._steps = 0  # The next trial starts gently too.

    def watch(
        self, sensor_deg: float | None = None, fallback_deg: float | None = None, steps: int = 1
    ) -> None:
        """Measure the joint, `steps` steps after the last time, and trip if it has gone astray.

        A sensor on the robot wins over the actuator's own angle, and that over `fallback_deg`.
        """
        if self.fault is not None:
            return
        try:
            own_deg = self.actuator.position_deg()
        except Exception as error:
            self.trip(f"The actuator failed: {error}")
            return
        readings = (sensor_deg, own_deg, fallback_deg)
        self.angle_deg = next((angle for angle in readings if angle is not None), None)
        if self.angle_deg is None:
            return
        if not math.isfinite(self.angle_deg):
            self.trip(f"The joint's measured angle is {self.angle_deg}.")
            return
        self._velocity.update(self.angle_deg, steps)
        if self.mode != "torque":  # There the wearer moves the joint, as far and fast as they like.
            self._check_motion(self.angle_deg, steps)

    def check_start(self, sensor_deg: float) -> None:
        """Before the first command, compare a sensor on the robot with the actuator's own idea.

        A servo would jump across the gap, and a stepper's travel would be shifted by it.
        """
        self.watch(sensor_deg)
        most_deg = self.envelope.following_error_deg
        if self.mode == "angle" and abs(sensor_deg - self.start_deg) > most_deg:
            self.trip(
                f"The joint is at {sensor_deg:.1f}° by device.robot_reference, but at "
                f"{self.start_deg:.1f}° by the actuator. Move it to its park position, or correct "
                "that position or the sensor's offset."
            )

    def check_fresh(self, sensor: str, age_s: float) -> None:
        """Trip if the newest reading of a sensor that steers or watches the joint is too old."""
        if age_s * 1000 > self.envelope.stale_ms:
            self.trip(
                f"The angle from {sensor} is stale: it is older than "
                f"safety.stale_ms={self.envelope.stale_ms:g}. Check the sensor and its cable."
            )

    def _check_motion(self, angle_deg: float, steps: int) -> None:
        envelope = self.envelope
        if not self._near_travel(angle_deg):
            self.trip(f"The joint is at {angle_deg:.1f}°, outside {self._travel}.")
        gap = abs(angle_deg - self.sent.angle_deg)
        speed = abs(self._velocity.deg_s)
        vented = self.mode == "pressure" and self._steps * self.step_s <= envelope.start_s
        lagging = gap > envelope.following_error_deg and not vented
        racing = speed > RUNAWAY_SPEED_RATIO * envelope.speed_deg_s
        self._wrong_steps = self._wrong_steps + steps if lagging or racing else 0
        if self._wrong_steps * self.step_s * 1000 <= envelope.following_error_ms:
            return
        self.trip(
            f"Following error: the joint is {gap:.1f}° from its command, over "
            f"safety.following_error_deg={envelope.following_error_deg:g}. It may be blocked."
            if lagging
            else f"The joint moves at {speed:.0f}°/s, far over "
            f"safety.speed_deg_s={envelope.speed_deg_s:g}."
        )

    def _too_soon(self) -> bool:
        """Limits are per step, so a real actuator gets no more steps than time has passed."""
        if self.actuator.simulated:
            return False
        now = time.perf_counter()
        if now < self._due_s - self.step_s:
            return True
        self._due_s = max(self._due_s, now) + self.step_s
        return False

    def _near_travel(self, angle_deg: float) -> bool:
        margin = self.envelope.overtravel_deg
        return self.envelope.min_deg - margin <= angle_deg <= self.envelope.max_deg + margin

    @property
    def _travel(self) -> str:
        envelope = self.envelope
        return f"safety.min_deg to safety.max_deg ({envelope.min_deg:g} to {envelope.max_deg:g}°)"
