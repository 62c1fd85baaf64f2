"""The emulators answer the makers' example bytes, with no driver involved."""

import time

import numpy as np
import pytest
import serial

from semgx_devices import DeviceError
from semgx_devices.emulators import (
    FaulhaberEmulator,
    GrblEmulator,
    Jy61Emulator,
    MaestroEmulator,
    SerialTextEmulator,
)
from tests.support.wires import PATIENCE_S


def connect(emulator):
    return serial.Serial(emulator.port, emulator.baud or 9600, timeout=PATIENCE_S)


def test_maestro_reports_its_pulse_and_goes_home_on_an_error():
    with MaestroEmulator() as maestro, connect(maestro) as port:
        port.write(bytes.fromhex("84 00 08 27 90 00"))
        assert port.read(2) == bytes.fromhex("88 13")
        port.write(bytes.fromhex("05 A1 A1 90 00"))
        assert port.read(6) == bytes.fromhex("10 00 00 00 00 00")


def test_grbl_greets_and_gives_the_documented_errors():
    with GrblEmulator() as grbl, connect(grbl) as port:
        assert port.read_until(b"]\r\n") == b"\r\nGrbl 1.1h ['$' for help]\r\n"
        port.write(b"$J=G91 G21 X1.5\n$J=G91 G21 X1.5 F300\r\n")
        assert [port.readline() for _ in range(3)] == [b"error:22\r\n", b"ok\r\n", b"ok\r\n"]
        grbl.wait_until(lambda: not grbl.jogs)
        port.write(b"?!$J=G91 X1 F9\n")
        assert port.readline() == b"<Idle|MPos:1.500,0.000,0.000|FS:0,0>\r\n"
        assert port.readline() == b"error:8\r\n"


def test_a_faulhaber_speed_command_outlives_the_host():
    with FaulhaberEmulator(counts=51200) as motor:
        with connect(motor) as port:
            port.write(b"POS\rEN\rV 3000\r")
            assert port.readline() == b"51200\r\n"
        left_at_deg = motor.angle_deg
        motor.wait_until(lambda: motor.angle_deg > left_at_deg + 20)


def test_a_stalled_motor_limits_its_current_and_stays():
    with FaulhaberEmulator() as motor, connect(motor) as port:
        motor.inject("stall")
        for _ in range(3):
            port.write(b"EN\rLA5000\rM\rGFS\rPOS\r")
            assert port.readline() + port.readline() == b"0100\r\n0\r\n"


def test_emulators_started_apart_follow_one_movement():
    imu = Jy61Emulator()
    time_s = time.time() + np.arange(8000) / 1000
    board = SerialTextEmulator(channels=1)
    np.testing.assert_array_equal(imu.arm.angle_deg(time_s), board.arm.angle_deg(time_s))
    numbers = range(8000)
    envelope = np.abs(board._emg_mv(numbers, 1)).reshape(-1, 200).mean(axis=1)
    torque_nm = imu.arm.torque_nm(board._wall_times_s(numbers)[100::200])
    assert np.corrcoef(envelope, torque_nm)[0, 1] > 0.7


def test_an_unknown_fault_is_refused():
    with pytest.raises(DeviceError, match="Choose from"):
        MaestroEmulator().inject("lifted")
