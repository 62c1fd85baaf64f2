"""What a person is asked to do in one trial. The cues and the simulated arm both follow it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from semgx_devices.interfaces import Samples

Joint = Literal["forearm", "wrist", "elbow"]
Shape = Literal["ramp", "cycles", "gestures"]


@dataclass(frozen=True)
class Movement:
    """By default, elbow cycles without end."""

    joint: Joint = "elbow"
    shape: Shape = "cycles"
    start_deg: float = 0.0
    end_deg: float = 90.0
    period_s: float = 4.0
    """The length of the ramp, of one cycle, or of the gesture."""
    cycles: float = math.inf
    hold_s: float = 0.0
    """Stillness before and after a ramp or the cycles."""
    load_kg: float = 0.0
    gesture: str | None = None
    """The gesture that is held, with the shape `gestures`."""
    exoskeleton: str = "none"
    """`none`, `unpowered` or `powered`."""
    resisted: bool = False
    """Whether a rig carries the limb and resists its movement, as one with a torque sensor does."""

    @property
    def duration_s(self) -> float:
        if self.shape == "gestures":
            return self.period_s
        return self._periods * self.period_s + 2 * self.hold_s

    @property
    def _periods(self) -> float:
        return self.cycles if self.shape == "cycles" else 1.0

    def target_deg(self, time_s: ArrayLike) -> Samples:
        """The angle to follow, at times from the trial's start."""
        phase = np.clip((np.asarray(time_s, float) - self.hold_s) / self.period_s, 0, self._periods)
        if self.shape == "cycles":
            phase = (1 - np.cos(2 * np.pi * phase)) / 2
        reach_deg = 0.0 if self.shape == "gestures" else self.end_deg - self.start_deg
        return np.asarray(self.start_deg + reach_deg * phase)
