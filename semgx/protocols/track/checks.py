"""What the track stage refuses before anything moves."""

import re
from collections.abc import Sequence

from semgx.control.controller import Controller
from semgx.control.controllers.gesture import GestureDrive
from semgx.control.safety import Safety
from semgx.core.errors import listed, require
from semgx.core.notices import notify
from semgx.core.plugins import Plugin
from semgx.decoding.decoder import Decoder
from semgx.protocols.sensors.devices import Devices, is_simulator
from semgx.protocols.sensors.rig import Rig
from semgx.recordings.assembly.timebase import same_rate
from semgx.recordings.trial import TargetKind
from semgx.recordings.units import factor
from semgx_devices import Actuator
from semgx_devices.interfaces import Mode

BUILT_IN: dict[tuple[TargetKind, Mode], str] = {
    ("angle", "angle"): "angle",
    ("angle", "pressure"): "pneumatic",
    ("torque", "torque"): "assist",
    ("class", "angle"): "gesture",
}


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
        "Set the source to that rate (device.emg.rate_hz, if it has one), or train on recordings "
        "from this source.",
    )
    for muscle, given, trained in zip(wanted, units, decoder.units, strict=True):
        require(
            not (given and trained) or factor(given, trained) == 1,
            f"The {name} gives {muscle} in {given}, but the decoder was trained on {trained}. "
            "Scale the source to that unit, or train on recordings from this source.",
        )
        if bool(given) != bool(trained):
            notify(f"The {name} and the decoder do not both state a unit, so none was compared.")


def check_rig(rig: Rig, decoder: Decoder) -> None:
    """Refuse open sensors that do not give what the decoder takes."""
    info = rig.emg.info
    check_source(decoder, rig.emg.name, info.channels, info.rate_hz, info.units)
    require(
        not decoder.uses_angle or "angle" in rig.reading_units,
        "The decoder takes the joint's angle as an input, and nothing measures it. "
        "Choose a sensor with device/reference=NAME.",
    )
