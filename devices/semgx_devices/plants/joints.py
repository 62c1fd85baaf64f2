"""The mechanics of a simulated joint under each kind of command."""

import math
from dataclasses import dataclass

from semgx_devices.interfaces import Command, Limits
from semgx_devices.plants.muscles import MusclePair

ARM_STIFFNESS_NM_DEG = 5.0
INERTIA_KG_M2 = 0.1
DAMPING_NM_S = 1.8
LONGEST_SUBSTEP_S = 0.01


def clamp(value: float, low: float, high: float) -> float:
    """The nearest number from `low` to `high`."""
    return min(max(value, low), high)


@dataclass
class Joint:
    """A joint's state, and how each kind of drive moves it through one step."""

    limits: Limits
    lag_s: float
    muscles: MusclePair
    angle_deg: float
    velocity_deg_s: float = 0.0
    torque_nm: float = 0.0
    pressures_mpa: tuple[float, float] = (0.0, 0.0)

    def follow(self, command: Command, step_s: float) -> None:
        """A position drive: first-order lag, under limits on speed and travel."""
        most = self.limits.speed_deg_s * step_s
        move = clamp((command.angle_deg - self.angle_deg) * self._share(step_s), -most, most)
        self.angle_deg = clamp(self.angle_deg + move, self.limits.min_deg, self.limits.max_deg)

    def assist(self, command: Command, step_s: float, wearer_deg: float) -> None:
        """A torque drive on an arm that leads the movement and yields like a stiff spring."""
        asked = clamp(command.torque_nm, -self.limits.torque_nm, self.limits.torque_nm)
        self.torque_nm += (asked - self.torque_nm) * self._share(step_s)
        self.angle_deg = wearer_deg + self.torque_nm / ARM_STIFFNESS_NM_DEG

    def inflate(self, command: Command, step_s: float) -> None:
        """Lagging valves, and muscles that turn a damped inertia between end stops."""
        middle = (self.limits.min_deg + self.limits.max_deg) / 2
        reach = min(self.muscles.reach_deg, self.limits.max_deg - middle)
        substeps = math.ceil(step_s / LONGEST_SUBSTEP_S)
        dt = step_s / substeps
        share = self._share(dt)
        asked = [clamp(value, 0.0, self.limits.pressure_mpa) for value in command.pressures_mpa]
        for _ in range(substeps):
            flexor, extensor = self.pressures_mpa
            self.pressures_mpa = (
                flexor + (asked[0] - flexor) * share,
                extensor + (asked[1] - extensor) * share,
            )
            self.torque_nm = self.muscles.torque_nm(self.angle_deg - middle, self.pressures_mpa)
            pushed = self.velocity_deg_s + math.degrees(self.torque_nm / INERTIA_KG_M2) * dt
            self.velocity_deg_s = pushed / (1 + DAMPING_NM_S / INERTIA_KG_M2 * dt)
            free = self.angle_deg + self.velocity_deg_s * dt
            self.angle_deg = clamp(free, middle - reach, middle + reach)
            if self.angle_deg != free:
                self.velocity_deg_s = 0.0

    def _share(self, duration_s: float) -> float:
        """How much of a gap the lag closes in `duration_s`."""
        return -math.expm1(-duration_s / self.lag_s) if self.lag_s else 1.0
