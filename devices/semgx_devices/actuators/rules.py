"""What every real actuator does with a command, and on its way out."""

import math

from semgx_devices.checks import logger
from semgx_devices.interfaces import Actuator, Command, DeviceError

SECTION = "device.actuator"


def check_command(command: Command, actuator: Actuator, label: str) -> None:
    """Refuse a command that is of the wrong kind, or not a number."""
    values = (command.angle_deg, command.torque_nm, *command.pressures_mpa)
    if command.mode not in actuator.modes:
        raise DeviceError(f"The {label} takes no {command.mode} commands.")
    if not all(map(math.isfinite, values)):
        raise DeviceError(f"The {label} was given a command that is not finite.")


def make_safe_or_warn(actuator: Actuator, label: str) -> None:
    """Enter the safe state on the way out, where an error would hide the first one."""
    try:
        actuator.make_safe()
    except DeviceError as error:
        logger.warning(f"The {label} could not be told to stop: use the hardware stop. {error}")
