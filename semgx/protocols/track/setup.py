"""The guard and the controller's situation, built from a decoder and the config."""

from semgx.control.controller import Situation
from semgx.control.guard import Guard
from semgx.control.safety import Safety
from semgx.core.errors import require
from semgx.decoding.decoder import Decoder
from semgx.protocols.sensors.devices import Devices
from semgx_devices.interfaces import Mode
from semgx_devices.simulation.variation import random_for

GESTURE_TRAVEL_DEG = 90.0
WEARER_TRAVEL_DEG = 720.0


def build_guard(
    decoder: Decoder,
    devices: Devices,
    mode: Mode,
    safety: Safety,
    person_deg: float | None,
    seed_key: tuple[object, ...],
    live: bool = False,
) -> Guard:
    """A guard round a new actuator. The simulated robot starts at `person_deg`."""
    target, context = decoder.target, dict[str, object]()
    if getattr(devices.actuator.target, "simulated", False):
        seed = int(random_for("robot", *seed_key).integers(2**32))
        context = {"seed": seed, "start_deg": None if target.kind == "class" else person_deg}
    actuator = devices.actuator.create(**context)
    if not actuator.simulated:
        envelope = safety.for_hardware(devices.actuator.name)
    elif target.kind == "angle":
        envelope = safety.for_simulation(target.low, max(target.high, target.low + 1), 1.0, live)
    else:
        travel = GESTURE_TRAVEL_DEG if target.kind == "class" else WEARER_TRAVEL_DEG
        torque = max(abs(target.low), abs(target.high)) or 1.0
        envelope = safety.for_simulation(-travel, travel, torque, live)
    return Guard(actuator, mode, envelope, decoder.step_s)


def situation_of(decoder: Decoder, guard: Guard, has_angle: bool, cued: str | None) -> Situation:
    """The situation of a trial that starts now, with the guard open."""
    simulated = guard.actuator.simulated
    if guard.mode == "torque" and not has_angle:
        guard.watch()
        require(
            guard.angle_deg is not None or guard.fault,
            "Assistance needs the joint's angle, and this actuator cannot measure it. "
            "Choose a sensor with device/reference=NAME.",
        )
    isometric = simulated and not has_angle
    return Situation(
        decoder.target, guard.envelope, guard.step_s, guard.start_deg, simulated, isometric, cued
    )
