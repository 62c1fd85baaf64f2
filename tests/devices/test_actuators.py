"""The serial actuators: the makers' example bytes, the safe states, and faults."""

import math
import threading
from contextlib import closing, contextmanager
from dataclasses import replace
from unittest.mock import Mock

import pytest

from semgx_devices import Command, DeviceError, Faulhaber, Grbl, Maestro
from semgx_devices.emulators import EMULATORS
from semgx_devices.motor import motor_current_a
from tests.support.wires import LIMITS, PATIENCE_S, STEP_S, Scripted, repeat

DRIVERS = {"maestro": Maestro, "grbl": Grbl, "faulhaber": Faulhaber}
every_actuator = pytest.mark.parametrize("name", DRIVERS)
GRBL_STATUS = b"<Idle|MPos:1.500,0.000,0.000|FS:0,0>\r\n"


@contextmanager
def opened(name, device=None, limits=LIMITS, **options):
    with device or EMULATORS[name]() as device:
        actuator = DRIVERS[name](**{"port": device.port, "reply_timeout_s": PATIENCE_S} | options)
        with closing(actuator):
            device.start_deg = actuator.open(limits, STEP_S)
            yield device, actuator


def move(device, actuator, angle_deg):
    command = Command("angle", angle_deg)
    repeat(lambda: actuator.send(command), until=lambda: abs(device.angle_deg - angle_deg) < 0.05)


def test_maestro_speaks_the_documented_bytes():
    script = Scripted(replies={b"\x90\x00": b"\x88\x13", b"\xa1": b"\0\0"})
    with opened("maestro", script, replace(LIMITS, speed_deg_s=100), us_per_deg=10.0) as (_, servo):
        assert script.start_deg == -25  # 1250 µs
        servo.send(Command("angle", -25))
        script.wait_until(lambda: bytes.fromhex("84 00 08 27") in script.received)
    assert bytes.fromhex("87 00 28 00") in script.received  # 1000 µs/s


def test_grbl_speaks_the_documented_lines_and_keeps_one_jog_in_flight():
    settings = b"$1=255\r\n$10=1\r\n$13=0\r\n$110=3600.000\r\n$120=300.000\r\nok\r\n"
    script = Scripted(replies={b"?": GRBL_STATUS, b"$$\n": settings})
    with opened("grbl", script, park_deg=10.0) as (_, stepper):
        assert script.start_deg == 11.5
        for angle_deg in (12.0, 13.0, 14.0):
            stepper.send(Command("angle", angle_deg))
        stepper.make_safe()
        script.wait_until(lambda: script.received.endswith(b"\x85\x85"))
    assert script.received.replace(b"?", b"") == b"$$\n$J=G90 G21 G53 X2.000 F1800.0\n\x85\x85"


def faulhaber_script(**changes):
    answers = {"POS": 51200, "GENCRES": 2048, "GSP": 1000, "GAC": 83, "GPC": 500, "GCC": 500}
    answers |= {"GPL": 51200, "GNL": -17067, "GFS": "0100"} | changes
    return Scripted(replies={f"{k}\r".encode(): f"{v}\r\n".encode() for k, v in answers.items()})


def test_faulhaber_reads_back_its_limits_before_it_is_enabled():
    with opened("faulhaber", faulhaber_script()) as (script, _):
        assert script.start_deg == 90
        told = script.received.decode().split()
    setters = [word for word in told if word != "POS" and not word.startswith("G")]
    expected = "DI SOR0 V0 ANSW0 APL1 ENCRES2048 SP1000 AC83 LPC500 LCC500 LL51200 LL-17067 EN"
    assert setters == expected.split()


def test_faulhaber_stays_disabled_if_a_limit_did_not_take():
    script = faulhaber_script(GPC=10000)
    with (
        pytest.raises(DeviceError, match="LPC500 but reads back 10000"),
        opened("faulhaber", script),
    ):
        pass
    assert b"\rEN\r" not in script.received


@pytest.mark.parametrize(
    ("torque_nm", "start", "expected"),
    [
        (1.0, 0, b"LPC250\rLA2844\rM\r"),
        (-0.4, 0, b"LPC100\rLA-2844\rM\r"),
        (0.0, 100, b"LPC0\rLA100\rM\r"),
        (99.0, 51000, b"POS\rLA51200\rM\r"),  # at the torque limit, and the end of the travel
        (1.0, 52000, b"LPC250\rLA52000\rM\r"),  # pushed past the end: no pull back
    ],
)
def test_assistance_is_a_current_limit_and_a_target_just_ahead(torque_nm, start, expected):
    with opened("faulhaber", EMULATORS["faulhaber"](counts=start)) as (device, motor):
        motor.send(Command("torque", torque_nm=torque_nm))
        device.wait_until(lambda: expected in device.received)


def test_torque_to_current():
    assert motor_current_a(-3.0, 0.05, 100, 0.6) == pytest.approx(-1.0)


@every_actuator
def test_it_opens_without_moving_follows_and_stays_within_the_travel(name):
    with opened(name, limits=replace(LIMITS, max_deg=6.0)) as (device, actuator):
        assert device.start_deg == device.angle_deg == 0
        assert not any(move in device.received for move in (b"\x84", b"$J", b"\rM\r"))
        move(device, actuator, -3.0)
        repeat(lambda: actuator.send(Command("angle", 1e9)), until=lambda: device.angle_deg > 5.95)
        assert device.angle_deg < 6.05
        if name == "faulhaber":
            repeat(lambda: None, until=lambda: actuator.position_deg() > 5.9)
        else:
            assert actuator.position_deg() is None
        for command in (Command("angle", math.nan), Command("pressure")):
            with pytest.raises(DeviceError):
                actuator.send(command)


@pytest.mark.parametrize(
    ("name", "query"), [("maestro", b"\x90\x00\xa1"), ("grbl", b"?"), ("faulhaber", b"POS\r")]
)
def test_probing_only_asks_and_releases_the_port(name, query):
    with EMULATORS[name]() as device:
        actuator = DRIVERS[name](port=device.port)
        actuator.probe(LIMITS)
        assert actuator.emulated and not actuator.link.is_open
    assert query in device.received and not device.received.replace(query, b"")


@every_actuator
def test_if_the_host_dies_the_joint_stops_within_three_steps(name):
    with opened(name) as (device, actuator):
        actuator.send(Command("angle", 80.0))
        actuator.link.close()
        device.wait_until(lambda: device.angle_deg == pytest.approx(4.5, abs=0.02))
    assert device.angle_deg == pytest.approx(4.5, abs=0.02)


@pytest.mark.parametrize(
    ("name", "safe_state", "ending"),
    [
        ("maestro", "hold", bytes.fromhex("84 00 49 2F")),
        ("maestro", "release", bytes.fromhex("84 00 00 00")),
        ("grbl", "hold", b"\x85"),
        ("grbl", "release", b"\x85$SLP\n"),
        ("faulhaber", "hold", b"V0\rLPC300\rLCC300\r"),
        ("faulhaber", "release", b"V0\rDI\r"),
    ],
)
def test_the_safe_state_is_the_last_thing_on_the_wire(name, safe_state, ending):
    with opened(name, safe_state=safe_state) as (device, actuator):
        move(device, actuator, 2.0)
        actuator.make_safe()
        actuator.send(Command("angle", 5.0))
        actuator.position_deg()
        actuator.link.write(b"\x00")  # a marker, behind everything that the driver sent
        device.wait_until(lambda: device.received.endswith(ending + b"\x00"))


@pytest.mark.parametrize(
    ("name", "stop"), [("maestro", b"\x84\0\0\0"), ("grbl", b"\x85"), ("faulhaber", b"V0\rDI\r")]
)
def test_a_stop_gets_out_while_send_hangs_and_again_after_it(name, stop):
    safe_state = "hold" if name == "grbl" else "release"
    with opened(name, safe_state=safe_state) as (device, actuator):
        hanging, freed, write = threading.Event(), threading.Event(), actuator.link.write

        def hang_once(data):
            actuator.link.write = write
            hanging.set()
            freed.wait(PATIENCE_S)
            write(data + b"\x00")

        actuator.link.write = hang_once
        sender = threading.Thread(target=actuator.send, args=[Command("angle", 2.0)])
        sender.start()
        hanging.wait(PATIENCE_S)
        actuator.make_safe()
        device.wait_until(lambda: device.received.endswith(stop))
        freed.set()
        sender.join()
        device.wait_until(
            lambda: b"\x00" + stop in device.received and device.received.endswith(stop)
        )


@every_actuator
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("error", "overrun|hard limit|overheating"),
        ("silence", "gone silent"),
        ("garbage", "garbage|gone silent|answers nothing|reports an error"),
        ("disconnect", "Lost the link"),
    ],
)
def test_a_fault_surfaces(name, fault, message):
    with opened(name) as (device, actuator):
        if fault in ("silence", "garbage"):
            actuator.reply_timeout_s = 0.2
        device.inject(fault)
        with pytest.raises(DeviceError, match=message):
            repeat(lambda: actuator.send(Command("angle", 5.0)))


@every_actuator
def test_a_stop_that_cannot_be_delivered_is_an_error(name):
    with opened(name) as (device, actuator):
        move(device, actuator, 1.0)
        device.inject("disconnect")
        with pytest.raises(DeviceError):
            repeat(actuator.position_deg)
        with pytest.raises(DeviceError, match="Lost the link"):
            actuator.make_safe()


def test_a_stop_that_was_interrupted_is_written_on_closing():
    with opened("faulhaber") as (device, motor):
        write = motor.link.write
        motor.link.write = Mock(side_effect=KeyboardInterrupt)
        with pytest.raises(KeyboardInterrupt):
            motor.make_safe()
        motor.link.write = write
        motor.close()
        device.wait_until(lambda: device.received.endswith(b"V0\rLPC300\rLCC300\r"))


def test_grbl_writes_its_settings_once_and_never_while_moving():
    with EMULATORS["grbl"]() as device:
        for _ in range(2):
            with closing(Grbl(port=device.port, steps_per_deg=133.333)) as stepper:
                stepper.open(LIMITS, STEP_S)
            assert device.eeprom_writes == 4
    assert device.settings == {1: 255, 10: 1, 13: 0, 100: 133.333, 110: 3600, 120: 300}


def test_grbl_in_alarm_is_not_unlocked():
    device = EMULATORS["grbl"](homing=True)
    with pytest.raises(DeviceError, match="state Alarm"), opened("grbl", device):
        pass
    assert b"$X" not in device.received


def test_maestro_refuses_travel_that_the_servo_lacks():
    wide = replace(LIMITS, max_deg=120.0)
    with pytest.raises(DeviceError, match="reaches -90° to 90°"), opened("maestro", limits=wide):
        pass


def test_maestro_notices_that_its_stored_range_holds_the_servo_back():
    device = EMULATORS["maestro"](stored_range_us=(992, 1520))
    with opened("maestro", device) as (_, servo), pytest.raises(DeviceError, match="Min and Max"):
        repeat(lambda: servo.send(Command("angle", 20.0)))
