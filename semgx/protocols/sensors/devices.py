"""The `device` section of the config."""

from dataclasses import dataclass

from semgx.core.plugins import Plugin
from semgx_devices import Actuator, Source
from semgx_devices.simulation import SimulatedSource


@dataclass(frozen=True, kw_only=True)
class Devices:
    """What is plugged in. Each is chosen by its group, such as `device/emg=arduino`."""

    emg: Plugin[Source]
    """The EMG amplifier."""
    reference: Plugin[Source] | None = None
    """What measures the person's angle or torque. Gestures need none."""
    actuator: Plugin[Actuator]
    """The robot."""
    robot_reference: Plugin[Source] | None = None
    """What measures the robot's angle, if the actuator cannot."""


def is_simulator(plugin: Plugin[Source]) -> bool:
    """Whether a source watches the simulated arm, and so can run on a virtual clock."""
    return isinstance(plugin.target, type) and issubclass(plugin.target, SimulatedSource)
