"""Assistance by a share of the estimated torque (Li et al. 2023)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx.control.controller import Observation, Situation
from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.core.notices import notify
from semgx.recordings.trial import TargetKind
from semgx.recordings.units import NEWTON_METRE, known_unit
from semgx_devices.interfaces import Command, Mode
from semgx_devices.motor import motor_current_a


@dataclass
class Assist:
    """Gives ratio × |torque| in the direction of movement, or ratio × torque if isometric.

    It gives nothing to a relaxed or a still arm. The guard limits the torque and its rate.
    """

    mode: ClassVar[Mode] = "torque"
    target: ClassVar[TargetKind] = "torque"

    ratio: float = 0.3
    """The share of the estimated torque that the robot adds, from 0 to 1."""
    offset: float = 0.0
    """What the target reads with no torque, in its own unit. It is taken off the estimate."""
    rest_level: float = 0.05
    """EMG under this share of a strong contraction gets no assistance."""
    dead_band_deg_s: float = 5.0
    """A joint slower than this gets no assistance."""
    torque_constant_nm_a: float = 0.04
    """The motor's torque constant, for the logged current. A real drive has its own."""
    gear_ratio: float = 100.0
    """Motor turns for one turn of the joint, for the logged current."""

    def __post_init__(self) -> None:
        require(0 <= self.ratio <= 1, f"controller.ratio must be from 0 to 1, not {self.ratio:g}.")
        require(math.isfinite(self.offset), "controller.offset must be a finite number.")
        for key in ("rest_level", "dead_band_deg_s"):
            value = getattr(self, key)
            require(0 <= value < math.inf, f"controller.{key} must be 0 or more, not {value:g}.")
        for key in ("torque_constant_nm_a", "gear_ratio"):
            value = getattr(self, key)
            require(0 < value < math.inf, f"controller.{key} must be above 0, not {value:g}.")

    def start(self, situation: Situation) -> None:
        self._isometric = situation.isometric
        self._in_nm = known_unit(situation.target.unit) == NEWTON_METRE
        require(
            self._in_nm or situation.simulated,
            f"The decoder's torque is in '{situation.target.unit or 'no stated unit'}', but a real "
            "actuator needs N·m. Train on a target that is calibrated in N·m.",
        )
        if not self.offset and situation.target.low * situation.target.high > 0:
            notify(
                "The torque in training is never near 0. If that is a sensor's offset, assistance "
                "includes it: take it off with controller.offset=N."
            )

    def command(self, seen: Observation) -> Command:
        relaxed = seen.activity < self.rest_level
        torque = 0.0 if relaxed else self._share(seen.estimate, seen.velocity_deg_s or 0.0)
        return Command("torque", torque_nm=torque)

    def readings(self, sent: Command) -> dict[str, float]:
        current_a = motor_current_a(sent.torque_nm, self.torque_constant_nm_a, self.gear_ratio)
        return {"current_a": current_a} if self._in_nm else {}

    def wanted(self, measured: Array, velocity_deg_s: Array) -> Array:
        pairs = zip(measured.tolist(), velocity_deg_s.tolist(), strict=True)
        return np.where(np.isnan(measured), np.nan, [self._share(*pair) for pair in pairs])

    def _share(self, torque: float, velocity_deg_s: float) -> float:
        share = self.ratio * (torque - self.offset)
        if self._isometric:
            return share
        if abs(velocity_deg_s) <= self.dead_band_deg_s:
            return 0.0
        return math.copysign(share, velocity_deg_s)
