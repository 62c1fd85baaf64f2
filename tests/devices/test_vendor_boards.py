"""The USB-4704, comedi and the analog outputs, against stand-ins for the vendors' libraries."""

import math
import subprocess
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from semgx_devices import AnalogOut, Comedi, Command, DeviceError, TorqueSensor, Usb4704
from tests.support.daqnavi import ErrorCode, install_daqnavi
from tests.support.needs import need, need_tool
from tests.support.wires import LIMITS, PATIENCE_S, STEP_S, take

DRIVE = {"zero_volts": 2.5, "amps_per_volt": 0.5}  # 0.04 N·m/A × 100: 2 N·m for each volt


@pytest.fixture
def board(monkeypatch):
    return install_daqnavi(monkeypatch)


def test_usb4704_sets_up_endless_scans_and_keeps_a_partial_one(board):
    with Usb4704(muscles=("a", "b"), rate_hz=2000, gain=500) as source:
        info = source.open()
        board.values = [0.1, 0.2, 0.3]
        first = source.read()
        board.values = [0.4] + [0.0] * 200
        second = source.read()
    assert (info.rate_hz, info.units, info.full_scale) == (2000, ("mV", "mV"), (-20, 20))
    assert vars(board.conversion) == {"channelStart": 0, "channelCount": 2, "clockRate": 2000}
    assert board.record.sectionCount == 0
    assert board.channels[1].valueRange.name == "V_Neg10To10"
    np.testing.assert_allclose([*first, second[0]], [[0.2, 0.4], [0.6, 0.8]])
    assert len(second) == 101
    assert board.calls == ["prepare", "start", "stop", "dispose"]


def test_usb4704_scans_up_to_a_tapped_input_on_a_shared_clock(board):
    emg = Usb4704(channels=1, clock_per_channel=False)
    with emg, TorqueSensor(emg=emg, input=2, zero_volts=1.0, nm_per_volt=4.0) as torque:
        assert torque.open().rate_hz == emg.open().rate_hz == 1000
        board.values = [0.5, 9.0, 1.5]
        assert (emg.read().tolist(), torque.read().tolist()) == ([[0.5]], [[2.0]])
    assert board.conversion.clockRate == 3000


def test_usb4704_does_not_overlook_an_overflow_warning(board):
    with Usb4704() as source:
        source.open()
        board.code = ErrorCode.WarningCacheOverflow
        with pytest.raises(DeviceError, match="overflowed"):
            source.read()


def test_usb4704_names_the_cause_of_not_opening(board):
    with pytest.raises(DeviceError, match=r"device\.emg\.device"):
        Usb4704(device="USB-4704,BID#1").open()
    board.code = ErrorCode.ErrorDeviceBusy
    with pytest.raises(DeviceError, match="busy"):
        Usb4704().open()
    assert board.calls[-1] == "dispose"


def test_a_missing_vendor_library_says_what_to_install(tmp_path):
    with pytest.raises(DeviceError, match="Install Advantech's DAQNavi"):
        Usb4704().open()
    with pytest.raises(DeviceError, match="comedilib"):
        Comedi(library=str(tmp_path / "none.so")).open()


def test_a_current_drive_starts_and_ends_at_no_current_and_is_limited(board):
    drive = AnalogOut(**DRIVE)
    drive.open(LIMITS, STEP_S)
    for torque_nm in (1.0, -50.0):
        drive.send(Command("torque", torque_nm=torque_nm))
    with pytest.raises(DeviceError, match="not finite"):
        drive.send(Command("torque", torque_nm=math.nan))
    drive.make_safe()
    drive.send(Command("torque", torque_nm=1.0))
    drive.close()
    assert board.written == [(0, 2.5), (0, 3.0), (0, 1.5), (0, 2.5)]


def test_a_stop_has_the_last_word_over_a_write_that_hung(board):
    drive, hanging, freed = AnalogOut(**DRIVE), threading.Event(), threading.Event()
    drive.open(LIMITS, STEP_S)

    def hang_once():
        board.before_write = lambda: None
        hanging.set()
        freed.wait(PATIENCE_S)

    board.before_write = hang_once
    sender = threading.Thread(target=drive.send, args=[Command("torque", torque_nm=1.0)])
    sender.start()
    hanging.wait(PATIENCE_S)
    drive.make_safe()
    freed.set()
    sender.join()
    assert [volts for _, volts in board.written] == [2.5, 2.5, 3.0, 2.5]


def test_valves_vent_in_a_falling_ramp(board):
    valves = AnalogOut(drives="valves", vent_s=1.0)
    valves.open(LIMITS, STEP_S)
    assert not board.written
    valves.send(Command("pressure", pressures_mpa=(0.6, 0.12)))
    valves.close()
    flexor = [volts for output, volts in board.written if output == 0]
    assert board.written[:2] == [(0, 5.0), (1, 2.0)]
    assert board.written[-2:] == [(0, 0.0), (1, 0.0)]
    assert flexor == sorted(flexor, reverse=True)
    assert any(0 < volts < 5 for volts in flexor)


def test_valves_can_keep_their_pressures(board):
    valves = AnalogOut(drives="valves", safe_state="hold")
    valves.open(LIMITS, STEP_S)
    valves.send(Command("pressure", pressures_mpa=(0.06, 0.12)))
    valves.close()
    assert board.written == [(0, 1.0), (1, 2.0)]


def test_outputs_refuse_what_they_cannot_do(board):
    with pytest.raises(DeviceError, match=r"only 0\.3 MPa"):
        AnalogOut(drives="valves").open(replace(LIMITS, pressure_mpa=0.6), STEP_S)
    with pytest.raises(DeviceError, match="zero_volts"):
        AnalogOut().open(LIMITS, STEP_S)
    with pytest.raises(DeviceError, match="must be release"):
        AnalogOut(safe_state="hold")
    assert not board.written


@pytest.fixture(scope="module")
def comedilib(tmp_path_factory):
    need(Path("/usr/include/comedilib.h").exists(), "libcomedi-dev is not installed")
    library = tmp_path_factory.mktemp("comedi") / "stand_in.so"
    source = Path(__file__).with_name("comedi_stand_in.c")
    subprocess.run([need_tool("gcc"), "-shared", "-fPIC", source, "-o", library], check=True)
    return str(library)


@pytest.fixture
def card(tmp_path):
    path = tmp_path / "comedi0"
    path.write_bytes(np.array([0, 7, 4095, 4095, 7, 819], "u2").tobytes())
    return path


@pytest.mark.system
def test_comedi_scans_consecutive_inputs_at_the_rate_that_the_board_took(comedilib, card):
    options = {"inputs": (2, 0), "range_index": 1, "differential": True}
    with Comedi(device=str(card), library=comedilib, **options) as source:
        assert source.open().rate_hz == pytest.approx(1e9 / (3 * 333_300))
        np.testing.assert_allclose(take(source, 2), [[2.5, -2.5], [-1.5, 2.5]])
        with pytest.raises(DeviceError, match="stopped scanning"):
            source.read(1.0)
    told = card.with_suffix(".log").read_text().splitlines()
    assert told == ["endless=1 prompt=1 0/1/diff 1/1/diff 2/1/diff", "close"]


@pytest.mark.system
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"device": "no-such-card"}, "No such file"),
        ({"range_index": 9}, "no range"),
        ({"rate_hz": 1e6}, "cannot scan"),
        ({"channels": 17}, "gives 16 inputs"),
    ],
)
def test_comedi_names_the_cause(comedilib, card, options, message):
    with pytest.raises(DeviceError, match=message):
        Comedi(**{"device": str(card), "library": comedilib} | options).open()


@pytest.mark.system
def test_comedi_drives_a_current_but_has_no_second_output_for_valves(comedilib, card):
    where = {"board": "comedi", "device": str(card), "library": comedilib}
    drive = AnalogOut(**where, **DRIVE)
    drive.open(LIMITS, STEP_S)
    drive.send(Command("torque", torque_nm=1.0))
    drive.close()
    told = card.with_suffix(".log").read_text().splitlines()
    assert told == ["write 0 2048", "write 0 2457", "write 0 2048", "close"]
    with pytest.raises(DeviceError, match="two outputs"):
        AnalogOut(**where, drives="valves").open(LIMITS, STEP_S)
