"""Sensors, actuators, their emulators and a simulated arm."""

from semgx_devices.interfaces import Actuator, Command, DeviceError, Limits, Source, StreamInfo

__all__ = ["Actuator", "Command", "DeviceError", "Limits", "Source", "StreamInfo"]
