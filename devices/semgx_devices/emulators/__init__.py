"""Emulators that speak each device's bytes, on a pty or on loopback.

For example:

    with FaulhaberEmulator() as emulator:
        motor = Faulhaber(port=emulator.port)
        ...
        emulator.inject("silence")
        emulator.wait_until(lambda: b"V0" in emulator.received)
"""

from semgx_devices.emulators.emg_boards import ArduinoEmulator, ChordsEmulator, SerialTextEmulator
from semgx_devices.emulators.emulator import Emulator
from semgx_devices.emulators.faulhaber import FaulhaberEmulator
from semgx_devices.emulators.grbl import GrblEmulator
from semgx_devices.emulators.maestro import MaestroEmulator
from semgx_devices.emulators.trigno import TrignoEmulator
from semgx_devices.emulators.witmotion import Jy61Emulator, Wt901cEmulator

EMULATORS: dict[str, type[Emulator]] = {
    "arduino": ArduinoEmulator,
    "serial_text": SerialTextEmulator,
    "chords": ChordsEmulator,
    "trigno": TrignoEmulator,
    "wt901c": Wt901cEmulator,
    "jy61": Jy61Emulator,
    "grbl": GrblEmulator,
    "maestro": MaestroEmulator,
    "faulhaber": FaulhaberEmulator,
}

__all__ = [
    "EMULATORS",
    "ArduinoEmulator",
    "ChordsEmulator",
    "Emulator",
    "FaulhaberEmulator",
    "GrblEmulator",
    "Jy61Emulator",
    "MaestroEmulator",
    "SerialTextEmulator",
    "TrignoEmulator",
    "Wt901cEmulator",
]
