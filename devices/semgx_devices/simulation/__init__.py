"""A simulated arm, so that everything runs with no hardware. It is no evidence of accuracy.

    arm = Arm(Movement("elbow", end_deg=90), subject="s1", trial="trial1", seed=0)
    arm.angle_deg(time_s), arm.torque_nm(time_s)       # at any times
    EmgGenerator(arm, muscles=4, rate_hz=1000).take(250)  # the next (250, 4) samples, in mV

`SimulatedEmg` and `SimulatedReference` give the same as `Source`s, paced by a clock.
"""

from semgx_devices.simulation.amplifier import Amplifier
from semgx_devices.simulation.arm import Arm
from semgx_devices.simulation.clock import Clock, RealClock, VirtualClock
from semgx_devices.simulation.emg import EmgGenerator
from semgx_devices.simulation.movement import Movement
from semgx_devices.simulation.sources import SimulatedEmg, SimulatedReference, SimulatedSource

__all__ = [
    "Amplifier",
    "Arm",
    "Clock",
    "EmgGenerator",
    "Movement",
    "RealClock",
    "SimulatedEmg",
    "SimulatedReference",
    "SimulatedSource",
    "VirtualClock",
]
