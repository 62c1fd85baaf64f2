"""A recognised gesture drives its joint (Gu et al.)."""

import math
import re
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx.control.controller import Observation, Situation
from semgx.core.arrays import Array
from semgx.core.errors import listed, require, unknown
from semgx.recordings.trial import TargetKind
from semgx_devices.interfaces import Command, Mode
from semgx_devices.plants.joints import clamp

STUDY_JOINTS = {
    "wrist": ("wrist_flexion", "wrist_extension"),
    "elbow": ("elbow_flexion", "elbow_extension"),
    "forearm": ("pronation", "supination"),
}


def _plain(label: str | int) -> str:
    return re.sub(r"[\s\-]+(?=\w)", "_", str(label).strip().lower())


@dataclass
class GestureDrive:
    """Turns a joint while its gesture is recognised. Any other gesture, or none, holds it."""

    mode: ClassVar[Mode] = "angle"
    target: ClassVar[TargetKind] = "class"

    speed_deg_s: float = 15.0
    """How fast a gesture turns its joint."""
    joint: str | None = None
    """The joint that the actuator is. Null, for the simulated robot only, is each trial's own."""
    raises: str | int | None = None
    """The class that raises `joint`'s angle, in place of the study's."""
    lowers: str | int | None = None
    """The class that lowers `joint`'s angle, in place of the study's."""
    still: tuple[str | int, ...] = ("rest", "none", "no_motion", "relax")
    """Classes that move nothing. Any class without a joint raises one named after itself."""

    def __post_init__(self) -> None:
        require(
            0 < self.speed_deg_s < math.inf,
            f"controller.speed_deg_s must be above 0, not {self.speed_deg_s:g}.",
        )
        require(
            self.raises is None or str(self.raises) != str(self.lowers),
            f"controller.raises and controller.lowers are both '{self.raises}'.",
        )

    def require_joint(self) -> None:
        """A real actuator is one joint, which must be named."""
        require(
            self.joint is not None or self._chosen,
            f"Say which joint the actuator is with controller.joint ({listed(STUDY_JOINTS)}), "
            "or which classes move it with controller.raises and controller.lowers.",
        )

    def start(self, situation: Situation) -> None:
        moves = self._moves(situation.target.classes)
        joint = self._joint(moves, situation)
        self._directions = [way if moved == joint else 0 for moved, way in moves.values()]
        self._stray = [bool(way) and moved != joint for moved, way in moves.values()]
        self._situation = situation
        self._stride_deg = min(self.speed_deg_s, situation.envelope.speed_deg_s) * situation.step_s
        self._goal_deg, self._direction, self._stray_deg = situation.start_deg, 0, 0.0

    def command(self, seen: Observation) -> Command:
        direction = self._direction_of(seen.estimate)
        if not direction or direction != self._direction:
            self._goal_deg = seen.commanded_deg  # The joint must not run on to catch up.
        self._direction = direction
        self._goal_deg = self._stride(self._goal_deg, direction)
        if math.isfinite(seen.estimate) and self._stray[int(seen.estimate)]:
            self._stray_deg += self._stride_deg
        return Command("angle", self._goal_deg)

    def readings(self, sent: Command) -> dict[str, float]:
        return {"other_joints_deg": self._stray_deg}

    def wanted(self, measured: Array, velocity_deg_s: Array) -> Array:
        angles = [self._situation.start_deg]
        for cued in measured.tolist():
            angles.append(self._stride(angles[-1], self._direction_of(cued)))
        return np.array(angles[1:])

    def _direction_of(self, index: float) -> int:
        return self._directions[int(index)] if math.isfinite(index) else 0

    def _stride(self, angle_deg: float, direction: int) -> float:
        envelope = self._situation.envelope
        return clamp(angle_deg + direction * self._stride_deg, envelope.min_deg, envelope.max_deg)

    def _moves(self, classes: tuple[str, ...]) -> dict[str, tuple[str, int]]:
        """Each class's joint and direction."""
        known = {_plain(label): ("", 0) for label in self.still}
        for joint, (raises, lowers) in STUDY_JOINTS.items():
            if joint != self.joint or not self._chosen:
                known |= {raises: (joint, 1), lowers: (joint, -1)}
        for label, direction in self._chosen.items():
            if _plain(label) not in map(_plain, classes):
                raise unknown("class in controller.raises or controller.lowers", label, classes)
            known[_plain(label)] = (self.joint or "joint", direction)
        return {label: known.get(_plain(label), (label, 1)) for label in classes}

    @property
    def _chosen(self) -> dict[str | int, int]:
        pairs = ((self.raises, 1), (self.lowers, -1))
        return {label: direction for label, direction in pairs if label is not None}

    def _joint(self, moves: dict[str, tuple[str, int]], situation: Situation) -> str:
        if self._chosen:
            return self.joint or "joint"
        joints = list(dict.fromkeys(joint for joint, direction in moves.values() if direction))
        if self.joint is not None:
            if self.joint not in joints:
                raise unknown("controller.joint", self.joint, joints)
            return self.joint
        cued_joint, _ = moves.get(situation.cued or "", ("", 0))
        return cued_joint or next(iter(joints), "")
