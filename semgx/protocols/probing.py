"""Meeting the devices before any long work, so that a wrong port is said at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from semgx.core.notices import notify
from semgx.decoding.decoder import Decoder
from semgx.protocols.acquire.checks import check_readings
from semgx.protocols.experiment import Experiment
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.track.checks import check_rig
from semgx.protocols.track.live import without_pretence
from semgx.protocols.track.robot_sensor import robot_stream
from semgx_devices.checks import logger as drivers_logger


def probe_for_recording(experiment: Experiment, tracks: bool) -> Rig:
    """The acquire stage's sensors, opened, checked and closed again."""
    muscles, robot = experiment.recorded_muscles, tracks and _has_real_robot(experiment)
    with _drivers_hushed(), Rig(experiment.device, experiment.acquire, muscles, robot=robot) as rig:
        check_readings(rig, experiment.acquire, experiment.target)
    return rig


def probe_for_tracking(
    experiment: Experiment, muscles: Sequence[str], decoders: Sequence[Decoder]
) -> Rig:
    """The same for live trials, with the decoders that are known so far."""
    devices, robot = without_pretence(experiment.device), _has_real_robot(experiment)
    with _drivers_hushed(), Rig(devices, experiment.acquire, muscles, robot=robot) as rig:
        for decoder in decoders:
            check_rig(rig, decoder)
    return rig


def probe_robot(experiment: Experiment, with_sensor: bool) -> None:
    """See that a real actuator answers. Nothing is set in it, and it is not powered."""
    devices = experiment.device
    actuator, name = devices.actuator.create(), devices.actuator.name
    if actuator.simulated:
        return
    with _drivers_hushed():
        if with_sensor and devices.robot_reference:
            with robot_stream(devices.robot_reference):
                pass
        actuator.probe(experiment.safety.for_hardware(name).limits)
    if actuator.emulated:
        notify(f"The {name} actuator is an emulator, so the robot's results are simulated.")


def _has_real_robot(experiment: Experiment) -> bool:
    return not experiment.device.actuator.create().simulated


@contextmanager
def _drivers_hushed() -> Iterator[None]:
    """A driver gives its advice when the stage opens it, and need not give it twice."""
    drivers_logger.disabled = True
    try:
        yield
    finally:
        drivers_logger.disabled = False
