import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx_devices import DeviceError, Jy61, Wt901c
from semgx_devices.emulators import Jy61Emulator, Wt901cEmulator
from semgx_devices.reference.witmotion import AngleParser
from tests.support.wires import Scripted, repeat, take

ANGLES = bytes.fromhex("55 53 00 20 00 F0 00 A0 00 00 58")
ACCELERATION = bytes.fromhex("55 51 00 04 00 FE 00 08 C4 09 7D")
NAN = float("nan")


def roll_frame(angle_deg):
    frame = b"\x55\x53" + struct.pack("<4H", round(angle_deg * 32768 / 180) % 65536, 0, 0, 0)
    return frame + bytes([sum(frame) % 256])


@pytest.mark.parametrize(("axis", "angle_deg"), [("roll", 45), ("pitch", -22.5), ("yaw", -135)])
def test_the_documented_frames(axis, angle_deg):
    assert AngleParser(axis).feed(ACCELERATION + ANGLES) == [angle_deg]


@given(st.integers(0, 10), st.sampled_from([b"", b"\x55", b"\x07"]))
def test_damage_to_any_byte_of_an_angle_frame_costs_one_row(at, instead):
    damaged = ANGLES[:at] + instead + ANGLES[at + 1 :]
    magnetic = bytes.fromhex("55 54 00 00 00 00 00 00 00 00 A9")
    stream = b"".join(ACCELERATION + each + magnetic for each in (ANGLES, damaged, ANGLES))
    parser = AngleParser("roll")
    angles = [angle for byte in stream for angle in parser.feed(bytes([byte]))]
    np.testing.assert_array_equal(angles, [45, 45 if damaged == ANGLES else NAN, 45])


def test_the_angle_is_unwrapped_across_a_loss_and_nothing_is_written():
    true_deg = np.arange(90, 1090, 10.0)
    frames = list(map(roll_frame, true_deg))
    frames[9] = frames[9][:-1] + b"\0"  # at 180°
    true_deg[9] = NAN
    with (
        Scripted(pieces=frames, period_s=0.01) as sensor,
        Wt901c(port=sensor.port, invert=True, offset_deg=5) as driver,
    ):
        info = driver.open()
        np.testing.assert_allclose(take(driver, 100)[:, 0], 5 - true_deg, atol=0.01)
    assert (info.channels, info.units, driver.lost_samples) == (("angle",), ("deg",), 1)
    assert not sensor.received


def test_a_factory_wt901c_is_set_to_100_hz_and_a_baud_rate_that_carries_it():
    with Wt901cEmulator(rate_hz=10) as sensor, Wt901c(port=sensor.port, rate_hz=100) as driver:
        assert driver.open().rate_hz == 100
    unlock, save = "FFAA6988B5", "FFAA000000"
    expected = f"{unlock} FFAA020800 FFAA030900 {save} {unlock} FFAA040600"
    assert sensor.received.startswith(bytes.fromhex(expected))
    assert sensor.baud == 115200


def test_a_jy61_is_found_at_either_baud_rate_and_gets_only_its_own_command():
    with (
        Jy61Emulator(baud=9600, rate_hz=20) as sensor,
        Jy61(port=sensor.port, rate_hz=100) as driver,
    ):
        assert driver.open().rate_hz == 100
    assert sensor.received == bytes.fromhex("FF AA 63")


def test_two_sensors_give_their_difference_until_one_goes_quiet():
    with (
        Jy61Emulator() as forearm,
        Jy61Emulator() as upper_arm,
        Jy61(port=forearm.port, second_port=upper_arm.port) as driver,
    ):
        forearm.follow(lambda: -170.0)
        upper_arm.follow(lambda: 160.0)
        driver.open()
        assert np.nanmedian(take(driver, 20)) == pytest.approx(30, abs=0.02)
        upper_arm.inject("silence")
        repeat(lambda: None, until=lambda: np.isnan(take(driver, 30)).all())
        assert driver.lost_samples >= 30


def test_messages_name_the_robots_section():
    with pytest.raises(DeviceError, match=r"device\.robot_reference\.rate_hz"):
        Jy61(rate_hz=50, section="device.robot_reference")
