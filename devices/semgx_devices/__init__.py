"""Sensors, actuators, their emulators and a simulated arm."""

from semgx_devices.actuators.analog_out import AnalogOut
from semgx_devices.actuators.faulhaber import Faulhaber
from semgx_devices.actuators.grbl import Grbl
from semgx_devices.actuators.maestro import Maestro
from semgx_devices.emg.arduino import Arduino
from semgx_devices.emg.brainflow import BrainFlow
from semgx_devices.emg.chords import Chords
from semgx_devices.emg.comedi import Comedi
from semgx_devices.emg.lsl import Lsl
from semgx_devices.emg.serial_text import SerialText
from semgx_devices.emg.trigno import Trigno
from semgx_devices.emg.usb4704 import Usb4704
from semgx_devices.interfaces import Actuator, Command, DeviceError, Limits, Source, StreamInfo
from semgx_devices.playback import Playback
from semgx_devices.reference.analog import Potentiometer, TorqueSensor
from semgx_devices.reference.witmotion import Jy61, Wt901c

__all__ = [
    "Actuator",
    "AnalogOut",
    "Arduino",
    "BrainFlow",
    "Chords",
    "Comedi",
    "Command",
    "DeviceError",
    "Faulhaber",
    "Grbl",
    "Jy61",
    "Limits",
    "Lsl",
    "Maestro",
    "Playback",
    "Potentiometer",
    "SerialText",
    "Source",
    "StreamInfo",
    "TorqueSensor",
    "Trigno",
    "Usb4704",
    "Wt901c",
]
