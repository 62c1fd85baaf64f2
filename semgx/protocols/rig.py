"""The `device` section of the config."""

from dataclasses import dataclass

from semgx.core.plugins import Plugin
from semgx_devices import Actuator, Source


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
