"""Angle following."""

from dataclasses import dataclass
from typing import ClassVar

from semgx.control.controller import Observation, Situation
from semgx.core.arrays import Array
from semgx.recordings.trial import TargetKind
from semgx_devices.interfaces import Command, Mode


@dataclass
class FollowAngle:
    """Commands the estimated angle."""

    mode: ClassVar[Mode] = "angle"
    target: ClassVar[TargetKind] = "angle"

    def start(self, situation: Situation) -> None:
        """It keeps no state."""

    def command(self, seen: Observation) -> Command:
        return Command("angle", seen.estimate)

    def readings(self, sent: Command) -> dict[str, float]:
        return {}

    def wanted(self, measured: Array, velocity_deg_s: Array) -> Array:
        return measured
