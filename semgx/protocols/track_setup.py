"""What the track stage checks and builds before anything moves."""

import math
import re
from collections.abc import Sequence

from semgx.control.controller import Controller, Situation
from semgx.control.controllers.gesture import GestureDrive
from semgx.control.guard import Guard
from semgx.control.loop import Batch, ControlLoop
from semgx.control.safety import Safety
from semgx.core.errors import listed, require
from semgx.core.notices import notify
from semgx.core.plugins import Plugin
from semgx.decoding.decoder import Decoder
from semgx.live.view import View
from semgx.protocols.rig import Devices, is_simulator
from semgx.recordings.assembly.timebase import same_rate
from semgx.recordings.trial import TargetKind
from semgx.recordings.units import factor
from semgx_devices import Actuator
from semgx_devices.interfaces import Mode
from semgx_devices.simulation.variation import random_for

BUILT_IN: dict[tuple[TargetKind, Mode], str] = {
    ("angle", "angle"): "angle",
    ("angle", "pressure"): "pneumatic",
    ("torque", "torque"): "assist",
    ("class", "angle"): "gesture",
}
GESTURE_TRAVEL_DEG = 90.0
WEARER_TRAVEL_DEG = 720.0


def check_track(
    devices: Devices, controller: Plugin[Controller], safety: Safety, target: TargetKind
) -> None:
    """Refuse a track stage that cannot work or is not safe, without touching a device."""
    actuator, name = devices.actuator.create(), devices.actuator.name
    if not actuator.simulated:
        safety.require_ready_for_hardware(name)
    chosen = controller.create()
    _check_fit(chosen, controller.name, actuator, name, target)
    if actuator.simulated:
        return
    if isinstance(chosen, GestureDrive):
        chosen.require_joint()
    require(
        not (devices.robot_reference and is_simulator(devices.robot_reference)),
        f"A simulated device.robot_reference cannot measure the real {name} actuator.",
    )


def _check_fit(
    controller: Controller, name: str, actuator: Actuator, actuator_name: str, target: TargetKind
) -> None:
    fitting = [BUILT_IN[target, mode] for mode in actuator.modes if (target, mode) in BUILT_IN]
    fix = (
        f"Use {' or '.join(f'controller={option}' for option in fitting)}."
        if fitting
        else f"No controller drives it from a {target} estimate: choose another device/actuator."
    )
    require(
        controller.target == target,
        f"controller={name} takes {controller.target} estimates, but the target is {target}. {fix}",
    )
    require(
        controller.mode in actuator.modes,
        f"controller={name} commands {controller.mode}, but device/actuator={actuator_name} takes "
        f"only {' or '.join(actuator.modes)}. {fix}",
    )


def check_source(
    decoder: Decoder, name: str, muscles: Sequence[str], rate_hz: float, units: Sequence[str | None]
) -> None:
    """Refuse EMG whose channels, rate or units are not those that the decoder was trained on."""
    wanted = tuple(decoder.muscles)
    named = [muscle for muscle in muscles if muscle in wanted or not re.search(r"\d", muscle)]
    require(
        len(muscles) == len(wanted) and (not named or tuple(muscles) == wanted),
        f"The {name} gives {listed(muscles)}, but the decoder takes {listed(wanted)}.",
    )
    require(
        same_rate(rate_hz, decoder.rate_hz),
        f"The {name} gives {rate_hz:g} Hz, but the decoder was trained at {decoder.rate_hz:g} Hz. "
        "Set the source to that rate, or train on recordings from this source.",
    )
    for muscle, given, trained in zip(wanted, units, decoder.units, strict=True):
        require(
            not (given and trained) or factor(given, trained) == 1,
            f"The {name} gives {muscle} in {given}, but the decoder was trained on {trained}. "
            "Scale the source to that unit, or train on recordings from this source.",
        )
        if bool(given) != bool(trained):
            notify(f"The {name} and the decoder do not both state a unit, so none was compared.")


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


def show_start(view: View, loop: ControlLoop, title: str, cue: str, simulated_emg: bool) -> None:
    """Start a trial in the view, saying what is simulated."""
    parts = {"EMG": simulated_emg, "robot": loop.guard.actuator.simulated}
    simulated = " and ".join(name for name, made_up in parts.items() if made_up)
    title += f", simulated {simulated}" if simulated else ""
    view.begin(title, loop.decoder.muscles, loop.decoder.rate_hz, loop.unit)
    view.show(cue=cue)


def show_step(view: View, loop: ControlLoop, batch: Batch, measured: float | None) -> None:
    """Pass a batch and the step that it led to on to the view."""
    target, newest = loop.decoder.target, loop.newest
    estimated, recognised = newest.get("estimated"), None
    if target.kind == "class" and estimated is not None:
        recognised = "–" if math.isnan(estimated) else target.classes[int(estimated)]
        estimated = measured = None
    view.show(
        emg=batch.samples[:, : len(loop.decoder.muscles)],
        quality=loop.electrodes.quality,
        measured=None if target.kind == "class" else measured,
        estimated=estimated,
        recognised=recognised,
        robot=newest.get("robot"),
    )
