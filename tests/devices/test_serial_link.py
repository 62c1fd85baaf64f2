"""Every serial driver names the likely cause of a port that does not work."""

import os

import pytest
import serial

from semgx_devices import (
    Arduino,
    Chords,
    DeviceError,
    Faulhaber,
    Grbl,
    Jy61,
    Maestro,
    SerialText,
    Source,
    Wt901c,
)
from semgx_devices.emulators import EMULATORS
from semgx_devices.serial_link import SerialLink
from tests.support.wires import LIMITS, PATIENCE_S, STEP_S, Scripted

DRIVERS = {
    "arduino": (Arduino, "device.emg"),
    "serial_text": (SerialText, "device.emg"),
    "chords": (Chords, "device.emg"),
    "wt901c": (Wt901c, "device.reference"),
    "jy61": (Jy61, "device.reference"),
    "grbl": (Grbl, "device.actuator"),
    "maestro": (Maestro, "device.actuator"),
    "faulhaber": (Faulhaber, "device.actuator"),
}
every_driver = pytest.mark.parametrize("name", DRIVERS)


def refusal(name, **options):
    device = DRIVERS[name][0](**options)
    with pytest.raises(DeviceError) as caught:
        device.open() if isinstance(device, Source) else device.open(LIMITS, STEP_S)
    device.close()
    return str(caught.value)


@pytest.fixture
def impatient(monkeypatch):
    """Wait for a device for a twentieth of the usual time."""
    listen = SerialLink.listen
    monkeypatch.setattr(SerialLink, "listen", lambda link, seconds: listen(link, seconds / 20))


@every_driver
def test_a_port_that_is_not_set_missing_or_no_port(name, tmp_path):
    key = f"{DRIVERS[name][1]}.port"
    assert f"set {key}" in refusal(name)
    assert f"no such port. Check the cable and {key}" in refusal(name, port=str(tmp_path / "tty"))
    (tmp_path / "file").touch()
    assert "not a working serial port" in refusal(name, port=str(tmp_path / "file"))


@every_driver
def test_a_busy_port(name):
    with Scripted() as device, serial.Serial(device.port, exclusive=True):
        assert "busy" in refusal(name, port=device.port)


@every_driver
def test_a_silent_device_is_named_and_its_port_is_released(name, impatient):
    with Scripted() as device:
        assert "is silent" in refusal(name, port=device.port)
        serial.Serial(device.port, exclusive=True).close()


@pytest.mark.parametrize("name", ["arduino", "serial_text", "wt901c", "grbl"])
def test_a_wrong_baud_rate(name, monkeypatch):
    listen = SerialLink.listen

    def until_some_noise(link, seconds):
        yield link.read(PATIENCE_S)
        yield from listen(link, 0.2)

    monkeypatch.setattr(SerialLink, "listen", until_some_noise)
    with EMULATORS[name](baud=57600) as device:
        message = refusal(name, port=device.port, baud=19200)
    assert f"baud rate is probably wrong ({DRIVERS[name][1]}.baud)" in message


def test_only_an_emulators_pty_counts_as_emulated():
    def is_emulated(port):
        link = SerialLink(port, 9600, "device", "device.emg")
        link.open()
        link.close()
        return link.emulated

    ends = os.openpty()
    with Scripted() as emulator:
        ports = [emulator.port, emulator.port, os.ttyname(ends[1])]
        assert list(map(is_emulated, ports)) == [True, True, False]
    for end in ends:
        os.close(end)
