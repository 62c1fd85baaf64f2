"""Real sessions in real time: the drivers, against emulated devices on pseudo-terminals."""

import os
import select
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest

from semgx.core.plugins import Plugin
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.loading import load_trials
from semgx.recordings.sidecar import read_sidecar
from semgx_devices import DeviceError
from semgx_devices.emg.arduino import Arduino
from semgx_devices.emulators import ArduinoEmulator, Wt901cEmulator
from semgx_devices.reference.analog import Potentiometer
from tests.support.needs import ROOT
from tests.support.sessions import SIMULATED, columns, contents, record, serial_devices

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the emulators need a pty")

BRISK = {"rest_s": 0, "countdown_s": 0, "check_s": 0, "hold_s": 0, "silence_s": 30}
PATIENCE_S = 120


@pytest.fixture
def board():
    with ArduinoEmulator(channels=2, period_s=2) as emulator:
        yield emulator


@pytest.fixture
def imu():
    with Wt901cEmulator(rate_hz=100, period_s=2) as emulator:
        yield emulator


@contextmanager
def session_process(call, **streams):
    code = f"from pathlib import Path; from tests.support.sessions import *; {call}"
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def rows_in(path):
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def test_a_killed_session_keeps_its_samples_and_resumes(tmp_path, board, imu):
    def call(**changes):
        devices = f"serial_devices({board.port!r}, {imu.port!r})"
        return f"record(Path({str(tmp_path)!r}), {devices}, **{BRISK | changes})"

    record(tmp_path, serial_devices(board.port, imu.port), trials=1, period_s=2, **BRISK)
    cut = tmp_path / "s1" / "trial2.csv"
    # Long holds, so that the trial cannot end before the kill however late that is.
    with session_process(call(period_s=2, hold_s=600), stdin=subprocess.DEVNULL):
        board.wait_until(lambda: rows_in(cut) > 500, PATIENCE_S)
    assert not read_sidecar(cut).complete
    time_s = np.array(columns(cut)["time_s"], float)
    assert time_s == pytest.approx(np.arange(len(time_s)) / 1000)
    before = contents(tmp_path)

    record(tmp_path, serial_devices(board.port, imu.port), period_s=2, **BRISK)
    assert set(before.values()) < set(contents(tmp_path).values())
    trials = load_trials(DataSpec(name="acquired", path=str(tmp_path)), "angle")
    assert [(trial.name, trial.emg.shape) for trial in trials] == [
        ("trial1", (2000, 2)),
        ("trial2", (2000, 2)),
    ]
    for trial in trials:
        assert trial.units == ("mV", "mV")
        assert trial.simulated
        assert np.nanmax(trial.angle.values) - np.nanmin(trial.angle.values) > 30


def test_a_pulled_cable_leaves_an_incomplete_trial(tmp_path, board, imu):
    path = tmp_path / "s1" / "trial1.csv"

    def pull():
        board.wait_until(lambda: rows_in(path) > 200, PATIENCE_S)
        board.inject("disconnect")

    threading.Thread(target=pull, daemon=True).start()
    with pytest.raises(DeviceError, match=board.port):
        record(tmp_path, serial_devices(board.port, imu.port), period_s=600, **BRISK)
    assert rows_in(path) > 200
    assert not read_sidecar(path).complete


def test_a_potentiometer_on_the_emg_board_fills_every_row(tmp_path, board):
    emg, reference = Plugin(Arduino, {"port": board.port}), Plugin(Potentiometer)
    record(tmp_path, replace(SIMULATED, emg=emg, reference=reference), trials=1, **BRISK)
    angles = columns(tmp_path / "s1" / "trial1.csv")["angle (deg)"]
    assert len(angles) == 1000
    assert all(angles)


def test_an_operator_at_a_real_terminal_sees_the_target_and_redoes_a_trial(tmp_path):
    keyboard, terminal = os.openpty()
    screen = bytearray()

    def wait_for(text):
        start, deadline = len(screen), time.monotonic() + PATIENCE_S
        while text not in screen[start:]:
            assert time.monotonic() < deadline, screen.decode()
            if select.select([keyboard], [], [], 0.1)[0]:
                screen.extend(os.read(keyboard, 4096))

    changes = BRISK | {"real_time": True, "rest_s": 600, "period_s": 0.5}
    call = f"record(Path({str(tmp_path)!r}), **{changes})"
    with session_process(call, stdin=terminal, stderr=terminal):
        wait_for(b"r redoes")
        os.write(keyboard, b"r\n")
        wait_for(b"r redoes")
        os.write(keyboard, b"\n")
        wait_for(b"Saved s1/trial2")
    os.close(keyboard)
    os.close(terminal)
    assert b"] target" in screen
    assert (tmp_path / "s1" / "_earlier_takes" / "trial1_take1.csv").exists()
