"""The simulated robot."""

import math
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from semgx_devices.interfaces import Actuator, Command, DeviceError, Limits
from semgx_devices.plants.joints import Joint, clamp
from semgx_devices.plants.muscles import MusclePair


@dataclass
class SimulatedRobot(Actuator):
    """A joint that takes angles, torques or pressures, and carries a noisy IMU."""

    simulated: ClassVar[bool] = True
    modes = ("angle", "torque", "pressure")

    lag_ms: float = 40.0
    """Time constant of the drive or the valves."""
    noise_deg: float = 0.2
    """SD of the IMU's noise."""
    muscles: MusclePair = field(default_factory=MusclePair)
    """The pneumatic muscles."""
    start_deg: float | None = None
    """Where it starts. Null is where the person starts, or else mid-range."""
    seed: int | None = None
    """Seed of the noise. Null follows the experiment's."""

    def __post_init__(self) -> None:
        for key in ("lag_ms", "noise_deg"):
            if not 0 <= getattr(self, key) < math.inf:
                raise DeviceError(f"device.actuator.{key} must be 0 or more.")

    def open(self, limits: Limits, step_s: float) -> float:
        start = (limits.min_deg + limits.max_deg) / 2 if self.start_deg is None else self.start_deg
        start = clamp(start, limits.min_deg, limits.max_deg)
        self.joint = Joint(limits, self.lag_ms / 1000, self.muscles, start)
        self._step_s = step_s
        self._wearer_deg = start
        self._command: Command | None = None
        self._safe = False
        self._noise = np.random.default_rng(self.seed)
        return start

    def wear(self, angle_deg: float) -> None:
        """Say where the person's arm is. Under torque commands it carries the joint along."""
        if math.isfinite(angle_deg):
            self._wearer_deg = angle_deg

    def send(self, command: Command) -> None:
        """Live through the step that the last command ruled, then take the new one."""
        if self._safe:
            return
        last, self._command = self._command, command
        if command.mode == "torque":
            self.joint.assist(last or Command("torque"), self._step_s, self._wearer_deg)
        elif last and command.mode == "pressure":
            self.joint.inflate(last, self._step_s)
        elif last:
            self.joint.follow(last, self._step_s)

    def position_deg(self) -> float:
        return self.joint.angle_deg + self.noise_deg * self._noise.standard_normal()

    def make_safe(self) -> None:
        self._safe = True

    def close(self) -> None:
        self.make_safe()
