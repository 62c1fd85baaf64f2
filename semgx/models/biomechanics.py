"""The elbow's torque from its motion. The angle is 0 with the forearm hanging."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from semgx.core.arrays import Array
from semgx.recordings.trial import Series

GRAVITY = 9.81
SMOOTHING_HZ = 5.0
# Dempster's fractions, as tabulated in Winter's Biomechanics and Motor Control of Human Movement.
FOREARM_MASS, HAND_MASS = 0.016, 0.006  # of the body's mass
FOREARM_LENGTH, HAND_LENGTH = 0.146, 0.108  # of the body's height
FOREARM_CENTRE, HAND_CENTRE = 0.430, 0.506  # of the segment, from its upper end


@dataclass(frozen=True)
class Forearm:
    """The forearm, the hand and the load as point masses: Σm·l² and Σm·g·l."""

    inertia_kg_m2: float
    weight_nm: float

    @classmethod
    def of(cls, mass_kg: float, forearm_m: float, hand_m: float, load_kg: float) -> Self:
        grip_m = forearm_m + HAND_CENTRE * hand_m
        masses = np.array([FOREARM_MASS * mass_kg, HAND_MASS * mass_kg, load_kg])
        distances = np.array([FOREARM_CENTRE * forearm_m, grip_m, grip_m])
        return cls(float(masses @ distances**2), float(GRAVITY * masses @ distances))


def inverse_dynamics(angle: Series, forearm: Forearm) -> Series:
    """τ = Σm·l²·β″ + Σm·g·l·sin β in N·m. β is smoothed both ways, so this is for targets only."""
    known = np.isfinite(angle.values)
    if known.sum() < 3:
        return Series(angle.time_s, np.full(len(known), np.nan), "N·m")
    step_s = float(np.median(np.diff(angle.time_s)))
    time_s: Array = np.arange(angle.time_s[0], angle.time_s[-1] + step_s, step_s)
    beta = np.radians(np.interp(time_s, angle.time_s[known], angle.values[known]))
    cutoff_hz = min(SMOOTHING_HZ, 0.45 / step_s)
    sections = scipy.signal.butter(4, cutoff_hz, fs=1 / step_s, output="sos")
    beta = scipy.signal.sosfiltfilt(sections, beta, padlen=min(len(beta) - 1, round(1 / step_s)))
    acceleration = np.gradient(np.gradient(beta, step_s), step_s)
    torque = forearm.inertia_kg_m2 * acceleration + forearm.weight_nm * np.sin(beta)
    return Series(
        angle.time_s, np.where(known, np.interp(angle.time_s, time_s, torque), np.nan), "N·m"
    )
