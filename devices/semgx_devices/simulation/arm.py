"""One person doing one trial: from the movement, through the joint, to muscle activations."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from semgx_devices.interfaces import DeviceError, Samples
from semgx_devices.simulation.joints import EXOSKELETONS, JOINTS
from semgx_devices.simulation.movement import Movement
from semgx_devices.simulation.muscles import ACTIONS, GESTURES, recruitment
from semgx_devices.simulation.variation import Wander, random_for

ELECTROMECHANICAL_DELAY_S = 0.06
DIFFERENCE_STEP_S = 0.05
RESTING_TONE = 0.006
GESTURE_EFFORT = 0.25
STRAY_EFFORT = 0.012
# Standard deviations of the logarithm of a muscle's activation, by what causes the change.
SPREAD_BY_SUBJECT, SPREAD_BY_TRIAL, SPREAD_IN_TIME = 0.2, 0.08, 0.15
SPREAD_BY_GESTURE = 0.2


class Arm:
    """Everything here is a function of the time from the trial's start, fixed by the seed."""

    def __init__(
        self, movement: Movement | None = None, subject: str = "", trial: str = "", seed: int = 0
    ) -> None:
        self.movement = movement = movement or Movement()
        _check(movement)
        self._subject_key, self._trial_key = (seed, subject), (seed, subject, trial)
        self._joint = JOINTS[movement.joint]
        self._strength = self.subject_random("strength").lognormal(0, 0.15)
        random = self.trial_random("movement")
        self._reaction_s = random.uniform(-0.2, 0.3)
        self._reach = random.normal(0.98, 0.025)
        self._timing = Wander(random, 0.3 / movement.period_s, 1.5 / movement.period_s)
        self._sway = Wander(random, 0.1, 0.7)
        self._stiffening = Wander(random, 0.1, 1.0)
        self._stray = random.exponential(STRAY_EFFORT, len(ACTIONS))
        self._vigour = random.lognormal(0, 0.25)
        self._muscles: dict[str, tuple[Samples, float, Wander]] = {}

    def subject_random(self, *key: object) -> np.random.Generator:
        """Randomness that stays the same in all of this subject's trials."""
        return random_for("subject", *self._subject_key, *key)

    def trial_random(self, *key: object) -> np.random.Generator:
        """Randomness of this trial alone."""
        return random_for("trial", *self._trial_key, *key)

    def angle_deg(self, time_s: ArrayLike) -> Samples:
        """The target as a person follows it: late or early, unevenly, and not quite all the way."""
        times, movement = np.asarray(time_s, float), self.movement
        own_time_s = times - self._reaction_s + 0.03 * movement.period_s * self._timing(times)
        around_s = np.add.outer(own_time_s, np.linspace(-0.1, 0.1, 5))  # rounds a ramp's corners
        travel_deg = movement.target_deg(around_s).mean(axis=-1) - movement.start_deg
        sway_deg = 0.008 * (movement.end_deg - movement.start_deg) * self._sway(times)
        return np.asarray(movement.start_deg + self._reach * travel_deg + sway_deg)

    def torque_nm(self, time_s: ArrayLike) -> Samples:
        """The torque that the muscles make about the joint."""
        return self._dynamics(np.asarray(time_s, float))[1]

    def activations(self, time_s: Samples, muscles: Sequence[str]) -> Samples:
        """(times, muscles), from 0 to 1. They lead the torque by the electromechanical delay."""
        efforts = self._efforts(time_s + ELECTROMECHANICAL_DELAY_S)
        columns = []
        for muscle in muscles:
            weights, exponent, wander = self._muscle(muscle)
            drive = ((efforts * weights).sum(axis=-1) + RESTING_TONE) ** exponent
            columns.append(drive * np.exp(SPREAD_IN_TIME * wander(time_s)))
        return np.asarray(np.minimum(np.column_stack(columns), 1.0))

    def _dynamics(self, time_s: Samples) -> tuple[Samples, Samples]:
        """The angle in radians, and the torque."""
        step = DIFFERENCE_STEP_S
        before, angle, after = np.radians(self.angle_deg([time_s - step, time_s, time_s + step]))
        velocity = (after - before) / (2 * step)
        acceleration = (after - 2 * angle + before) / step**2
        return angle, self._joint.torque_nm(self.movement, angle, velocity, acceleration)

    def _efforts(self, time_s: Samples) -> Samples:
        """(times, actions): how hard each action is driven, as a share of the person's strength."""
        stiffening = np.exp(0.3 * self._stiffening(time_s))
        efforts: Samples = np.outer(stiffening, self._stray)
        gesture = self.movement.gesture
        if self.movement.shape != "gestures":
            angle, torque = self._dynamics(time_s)
            share = torque / (self._strength * self._joint.strength_at(angle))
            co_contraction = 0.1 * np.abs(share) * stiffening
            for action, signed in zip(self._joint.actions, (share, -share), strict=True):
                efforts[:, ACTIONS.index(action)] += np.maximum(signed, 0) + co_contraction
        elif gesture in ACTIONS:
            efforts[:, ACTIONS.index(gesture)] += GESTURE_EFFORT * self._vigour
        return efforts

    def _muscle(self, muscle: str) -> tuple[Samples, float, Wander]:
        """How this person uses a muscle in this trial, whichever others are recorded with it."""
        if muscle not in self._muscles:
            person, trial = self.subject_random("use", muscle), self.trial_random("use", muscle)
            spread = SPREAD_BY_GESTURE if self.movement.shape == "gestures" else SPREAD_BY_TRIAL
            habit = person.lognormal(0, SPREAD_BY_SUBJECT, len(ACTIONS))
            weights = np.array(recruitment(muscle)) * habit * trial.lognormal(0, spread)
            self._muscles[muscle] = weights, person.uniform(0.9, 1.1), Wander(trial, 0.1, 1.5)
        return self._muscles[muscle]


def _check(movement: Movement) -> None:
    choices = {"exoskeleton": tuple(EXOSKELETONS), "joint": tuple(JOINTS)}
    if movement.shape == "gestures":
        choices["gesture"] = GESTURES
    for key, known in choices.items():
        if (value := getattr(movement, key)) not in known:
            raise DeviceError(
                f"The simulated arm has no {key} '{value}'. Choose from: {', '.join(known)}."
            )
