"""Set-points that stay within an envelope, whatever finite value is asked of them."""

import math
from typing import Protocol

from semgx.control.safety import Envelope
from semgx_devices.interfaces import Command, Mode
from semgx_devices.plants.joints import clamp


class Ramp:
    """An angle that chases a goal under the limits on travel, speed and acceleration."""

    def __init__(self, envelope: Envelope, step_s: float, start_deg: float) -> None:
        self._envelope, self._step_s = envelope, step_s
        self.angle_deg = start_deg
        self.velocity_deg_s = 0.0

    def toward(self, goal_deg: float, fade: float = 1.0) -> float:
        """Take one step, at no more than `fade` of the top speed."""
        envelope, step_s = self._envelope, self._step_s
        gap = clamp(goal_deg, envelope.min_deg, envelope.max_deg) - self.angle_deg
        change = envelope.acceleration_deg_s2 * step_s
        speed = min(envelope.speed_deg_s * fade, _braking_speed(abs(gap), change, step_s))
        self.velocity_deg_s = clamp(
            math.copysign(speed, gap), self.velocity_deg_s - change, self.velocity_deg_s + change
        )
        # Braking ends inside the travel, so this only trims rounding. A start outside glides in.
        self.angle_deg = clamp(
            self.angle_deg + self.velocity_deg_s * step_s,
            min(envelope.min_deg, self.angle_deg),
            max(envelope.max_deg, self.angle_deg),
        )
        return self.angle_deg


def _braking_speed(distance: float, change: float, step_s: float) -> float:
    """The highest speed from which losing `change` at every step stops within `distance`."""
    units = distance / (change * step_s)
    steps = math.floor((math.sqrt(8 * units + 1) - 1) / 2)
    return change * (units / (steps + 1) + steps / 2)


def fade_in(steps: int, step_s: float, start_s: float) -> float:
    """The share of a limit that applies after `steps` steps of a gentle start."""
    return min(1.0, steps * step_s / start_s) if start_s else 1.0


class Limiter(Protocol):
    """The limits of one kind of command."""

    def __init__(self, envelope: Envelope, step_s: float, start_deg: float) -> None: ...

    def limit(
        self, command: Command, fade: float, angle_deg: float | None, velocity_deg_s: float | None
    ) -> Command:
        """The nearest allowed command, given the joint's measured state."""


class AngleLimiter:
    """Travel, speed and acceleration."""

    def __init__(self, envelope: Envelope, step_s: float, start_deg: float) -> None:
        self._ramp = Ramp(envelope, step_s, start_deg)

    def limit(
        self, command: Command, fade: float, angle_deg: float | None, velocity_deg_s: float | None
    ) -> Command:
        return Command("angle", self._ramp.toward(command.angle_deg, fade))


class TorqueLimiter:
    """Torque and its rate.

    Torque that pushes past the travel or the speed, or on an unmeasured joint, is cut at once.
    """

    def __init__(self, envelope: Envelope, step_s: float, start_deg: float) -> None:
        self._envelope = envelope
        self._change_nm = envelope.torque_nm * step_s / envelope.torque_rise_s
        self._torque_nm = 0.0

    def limit(
        self, command: Command, fade: float, angle_deg: float | None, velocity_deg_s: float | None
    ) -> Command:
        envelope, last = self._envelope, self._torque_nm
        most = envelope.torque_nm * fade
        torque = clamp(command.torque_nm, -most, most)
        torque = clamp(torque, last - self._change_nm, last + self._change_nm)
        velocity = velocity_deg_s or 0.0
        if angle_deg is None or angle_deg >= envelope.max_deg or velocity >= envelope.speed_deg_s:
            torque = min(torque, 0.0)
        if angle_deg is None or angle_deg <= envelope.min_deg or velocity <= -envelope.speed_deg_s:
            torque = max(torque, 0.0)
        self._torque_nm = torque
        return Command("torque", angle_deg or 0.0, torque)


class PressureLimiter:
    """Pressure and its rate, from a vented start."""

    def __init__(self, envelope: Envelope, step_s: float, start_deg: float) -> None:
        self._envelope = envelope
        self._change_mpa = envelope.pressure_mpa * step_s / envelope.pressure_rise_s
        self._pressures_mpa = (0.0, 0.0)

    def limit(
        self, command: Command, fade: float, angle_deg: float | None, velocity_deg_s: float | None
    ) -> Command:
        # The ratio of the pressures sets the angle, so both are always scaled together.
        envelope, last = self._envelope, self._pressures_mpa
        most = envelope.pressure_mpa * fade
        asked = [max(pressure, 0.0) for pressure in command.pressures_mpa]
        scale = most / max(*asked, most) if most else 0.0
        gaps = [pressure * scale - old for pressure, old in zip(asked, last, strict=True)]
        share = self._change_mpa / max(*map(abs, gaps), self._change_mpa)
        self._pressures_mpa = (
            clamp(last[0] + gaps[0] * share, 0.0, envelope.pressure_mpa),
            clamp(last[1] + gaps[1] * share, 0.0, envelope.pressure_mpa),
        )
        goal_deg = clamp(command.angle_deg, envelope.min_deg, envelope.max_deg)
        return Command("pressure", goal_deg, pressures_mpa=self._pressures_mpa)


LIMITERS: dict[Mode, type[Limiter]] = {
    "angle": AngleLimiter,
    "torque": TorqueLimiter,
    "pressure": PressureLimiter,
}
