"""Proportional control of two opposed pneumatic muscles (Tang et al. 2014)."""

import math
from dataclasses import dataclass, field
from typing import ClassVar

from semgx.control.controller import Observation, Situation
from semgx.control.limiters import Ramp, fade_in
from semgx.control.safety import HIGHEST_PRESSURE_MPA
from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.recordings.trial import TargetKind
from semgx_devices.interfaces import Command, Mode
from semgx_devices.plants.joints import clamp
from semgx_devices.plants.muscles import MusclePair


@dataclass
class Pneumatic:
    """Commands the pressures P0 ± ΔP that hold the estimated angle."""

    mode: ClassVar[Mode] = "pressure"
    target: ClassVar[TargetKind] = "angle"

    base_mpa: float = 0.3
    """P0, the mean of the two pressures, which sets the joint's stiffness."""
    gain_nm_deg: float = 0.05
    """Torque added for each degree that the measured angle is behind."""
    load_nm: float = 0.0
    """A steady torque to hold against."""
    rest_level: float = 0.05
    """EMG under this share of a strong contraction commands rest."""
    rest_deg: float | None = None
    """The angle of rest. Null is where the joint starts."""
    valve_v_mpa: float = 10 / HIGHEST_PRESSURE_MPA
    """Valve volts for each MPa, for the log. A real output has its own scale."""
    muscles: MusclePair = field(default_factory=MusclePair)
    """The muscles, whose mid-range is the middle of the joint's travel."""

    def __post_init__(self) -> None:
        require(
            0 < self.base_mpa < HIGHEST_PRESSURE_MPA,
            f"controller.base_mpa must be between 0 and {HIGHEST_PRESSURE_MPA}, "
            f"not {self.base_mpa:g}.",
        )
        for key in ("gain_nm_deg", "rest_level", "valve_v_mpa"):
            value = getattr(self, key)
            require(0 <= value < math.inf, f"controller.{key} must be 0 or more, not {value:g}.")

    def start(self, situation: Situation) -> None:
        self._situation = situation
        self._ramp = Ramp(situation.envelope, situation.step_s, situation.start_deg)
        self._steps = 0

    def command(self, seen: Observation) -> Command:
        situation, envelope = self._situation, self._situation.envelope
        rest_deg = situation.start_deg if self.rest_deg is None else self.rest_deg
        goal_deg = rest_deg if seen.activity < self.rest_level else seen.estimate
        middle_deg = (envelope.min_deg + envelope.max_deg) / 2
        reach_deg = self.muscles.reach_deg
        if not self._steps and seen.angle_deg is not None:  # Vented, it lies where it was left.
            self._ramp.angle_deg = seen.angle_deg
        self._steps += 1
        angle_deg = self._ramp.toward(
            clamp(goal_deg, middle_deg - reach_deg, middle_deg + reach_deg),
            fade_in(self._steps, situation.step_s, envelope.start_s),
        )
        behind_deg = 0.0 if seen.angle_deg is None else angle_deg - seen.angle_deg
        difference = self.muscles.difference_mpa(
            clamp(angle_deg - middle_deg, -reach_deg, reach_deg),
            self.load_nm + self.gain_nm_deg * behind_deg,
            self.base_mpa,
        )
        pressures = (self.base_mpa + difference, self.base_mpa - difference)
        return Command("pressure", angle_deg, pressures_mpa=pressures)

    def readings(self, sent: Command) -> dict[str, float]:
        flexor, extensor = sent.pressures_mpa
        return {
            "flexor_mpa": flexor,
            "extensor_mpa": extensor,
            "flexor_valve_v": flexor * self.valve_v_mpa,
            "extensor_valve_v": extensor * self.valve_v_mpa,
        }

    def wanted(self, measured: Array, velocity_deg_s: Array) -> Array:
        return measured
