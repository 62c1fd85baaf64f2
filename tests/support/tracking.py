"""Small decoders trained on the simulated arm, and rigs to run them on."""

from functools import cache

import numpy as np

from semgx.control.controllers.angle import FollowAngle
from semgx.control.controllers.assist import Assist
from semgx.control.controllers.gesture import GestureDrive
from semgx.control.controllers.pneumatic import Pneumatic
from semgx.control.safety import Safety
from semgx.core.plugins import Plugin
from semgx.core.progress import ignore_progress
from semgx.decoding.fitting import Example, Lesson, fit_decoders
from semgx.decoding.readout import Decision
from semgx.decoding.recipe import Extraction, Features, Inputs, Recipe
from semgx.models.kalman import KalmanDesign
from semgx.models.linear import LeastSquares
from semgx.protocols.sensors.devices import Devices
from semgx.recordings.trial import Series, Trial
from semgx.signal.design import Preprocess, butterworth
from semgx.signal.windows import Window
from semgx_devices.plants.robot import SimulatedRobot
from semgx_devices.simulation import Arm, EmgGenerator, Movement, SimulatedEmg, SimulatedReference

MUSCLES = ("biceps", "triceps", "flexor_carpi_radialis", "extensor_carpi_radialis_longus")
GESTURES = ("wrist_flexion", "wrist_extension", "elbow_flexion")
# So patient that a busy machine cannot trip it.
ARMED = Safety(True, -20, 120, stale_ms=60_000, watchdog_ms=60_000)
ANGLE = Plugin(FollowAngle, name="angle")
ASSIST = Plugin(Assist, name="assist")
GESTURE = Plugin(GestureDrive, name="gesture")
PNEUMATIC = Plugin(Pneumatic, name="pneumatic")


def rig(**changes):
    """Simulated devices, but for `changes`."""
    targets = {"emg": SimulatedEmg, "reference": SimulatedReference, "actuator": SimulatedRobot}
    simulated = {role: Plugin(target, name="simulated") for role, target in targets.items()}
    return Devices(**simulated | changes)


def given(device, name="own"):
    """A plug-in that always yields this very device."""
    return Plugin(lambda: device, name=name)


def simulated_trial(name="trial", gesture=None, seconds=8.0):
    movement = Movement(shape="gestures", gesture=gesture) if gesture else Movement()
    arm, time_s = Arm(movement, "s1", name), np.arange(0, seconds, 0.01)
    emg = EmgGenerator(arm, MUSCLES, 1000.0).take(round(1000 * seconds))
    if gesture:
        labels = Series(np.zeros(1), np.array([float(GESTURES.index(gesture))]))
        targets = {"labels": labels, "classes": GESTURES}
    else:
        torque = Series(time_s, arm.torque_nm(time_s), "N·m")
        targets = {"angle": Series(time_s, arm.angle_deg(time_s), "°"), "torque": torque}
    return Trial("s1", name, emg, 1000.0, MUSCLES, ("mV",) * len(MUSCLES), **targets)


def train(trials, kind, uses_angle=False):
    """A linear decoder on the MAV of 200 ms every 50 ms."""
    preprocess = Preprocess(50, {"band": Plugin(butterworth, {"low_hz": 20})})
    extraction = Extraction(preprocess, Window(200, 50), Features(), uses_angle)
    front_end = extraction.front_end(trials[0].rate_hz, len(trials[0].muscles))
    examples = []
    for trial in trials:
        front_end.reset()
        angle = [trial.angle.held(trial.time_s)] if uses_angle else []
        frames = front_end.process(np.column_stack([trial.emg, *angle]))
        target = {"angle": trial.angle, "torque": trial.torque, "class": trial.labels}[kind]
        examples.append(Example(trial, frames, target.held(frames.time_s)))
    recipe = Recipe(kind, extraction, Inputs(), LeastSquares(), KalmanDesign(), Decision())
    return fit_decoders([Lesson(examples, front_end, 0)], recipe, ignore_progress)[0].decoder


@cache
def decoder_of(kind, uses_angle=False):
    gestures = GESTURES if kind == "class" else [None]
    trials = [simulated_trial(f"{each}{n}", each) for each in gestures for n in range(3)]
    return train(trials, kind, uses_angle)
