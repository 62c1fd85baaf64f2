"""The torque that a movement asks of the muscles."""

from dataclasses import dataclass

import numpy as np

from semgx_devices.interfaces import Samples
from semgx_devices.simulation.movement import Joint, Movement

GRAVITY_M_S2 = 9.81
RIG_DAMPING_NM_S_RAD = 2.5
# What an exoskeleton adds to the limb's mass and damping, and the share of the work left to it.
EXOSKELETONS = {"none": (1.0, 1.0), "unpowered": (1.45, 1.0), "powered": (1.45, 0.45)}


@dataclass(frozen=True)
class JointModel:
    """A damped, elastic hinge. Gravity turns only an upright one, whose limb hangs at 0°."""

    actions: tuple[str, str]
    """What raises the angle, and what lowers it."""
    limb_kg: float
    centre_m: float
    grip_m: float
    """From the axis to a load in the hand."""
    damping_nm_s_rad: float
    stiffness_nm_rad: float
    neutral_deg: float
    strength_nm: float
    upright: bool = False

    def torque_nm(
        self, movement: Movement, angle: Samples, velocity: Samples, acceleration: Samples
    ) -> Samples:
        """The person's own torque, for a motion in radians and seconds."""
        burden, share = EXOSKELETONS[movement.exoskeleton]
        masses_kg = np.array([self.limb_kg * burden, movement.load_kg])
        arms_m = np.array([self.centre_m, self.grip_m])
        damping = self.damping_nm_s_rad * burden + RIG_DAMPING_NM_S_RAD * movement.resisted
        torque = (
            (masses_kg @ arms_m**2) * acceleration
            + damping * velocity
            + self.stiffness_nm_rad * (angle - np.radians(self.neutral_deg))
        )
        if self.upright and not movement.resisted:
            torque = torque + (masses_kg @ arms_m) * GRAVITY_M_S2 * np.sin(angle)
        return np.asarray(share * torque)

    def strength_at(self, angle: Samples) -> Samples:
        """Muscles weaken as they shorten or stretch away from the neutral angle."""
        away = (angle - np.radians(self.neutral_deg)) / np.pi
        return np.asarray(self.strength_nm / (1 + away**2))


JOINTS: dict[Joint, JointModel] = {
    "forearm": JointModel(("supination", "pronation"), 1.6, 0.04, 0.04, 0.12, 0.6, 90.0, 4.0),
    "wrist": JointModel(("wrist_flexion", "wrist_extension"), 0.5, 0.07, 0.08, 0.1, 1.6, 8.0, 5.0),
    "elbow": JointModel(
        ("elbow_flexion", "elbow_extension"), 1.6, 0.18, 0.33, 0.3, 0.6, 10.0, 35.0, upright=True
    ),
}
