"""Whole runs over emulated devices, and what is refused before a run begins."""

import json
import sys
import threading
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import serial

from semgx.recordings.sidecar import read_sidecar
from semgx_devices import serial_link
from semgx_devices.emulators import ArduinoEmulator, GrblEmulator

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the emulators need a pty")

BRIEF = [
    *("experiment=elbow_4_3_1", "controller=angle", "subjects=one", "model=linear"),
    *("acquire.trials=2", "acquire.cycles=1", "acquire.period_s=1", "acquire.hold_s=0"),
    *("acquire.check_s=0", "acquire.countdown_s=0", "acquire.rest_s=0", "acquire.silence_s=60"),
    "track.seconds=0.5",
]
# So patient that a busy machine cannot trip it.
ARMED = [
    *("safety.armed=true", "safety.min_deg=0", "safety.max_deg=100"),
    *("safety.stale_ms=60000", "safety.watchdog_ms=60000", "device.actuator.reply_timeout_s=60"),
]


@pytest.fixture
def bench():
    with ArduinoEmulator(period_s=1) as board, GrblEmulator() as stepper:
        sensors = ["device/emg=arduino", f"device.emg.port={board.port}"]
        yield SimpleNamespace(
            board=board,
            stepper=stepper,
            sensors=[*sensors, "device/reference=potentiometer"],
            robot=["device/actuator=grbl", f"device.actuator.port={stepper.port}", *ARMED],
        )


@pytest.fixture
def as_hardware(monkeypatch):
    """The drivers do not know the emulators from the real things."""
    monkeypatch.setattr(serial_link, "EMULATOR_MARK", (-1, -1))


def sidecars(folder):
    paths = [
        *folder.glob("outputs/*/*/recordings/*/*.csv"),
        *folder.glob("outputs/*/*/live/*/*.csv"),
    ]
    return {f"{path.parent.name}/{path.stem}": read_sidecar(path) for path in paths}


def test_two_subjects_are_recorded_and_tracked_in_turn_and_marked(cli, tmp_path, bench):
    outcome = cli("run", *BRIEF, *bench.sensors, *bench.robot, "subjects.names=[s1,s2]")
    assert outcome.status == 0, outcome.err
    trials = sidecars(tmp_path)
    assert len(trials) == 6 and all(each.simulated and each.complete for each in trials.values())
    assert "simulated data" in outcome.out and "grbl actuator is an emulator" in outcome.err
    tracking = outcome.err.partition("Saved s2/trial2")[2]
    cues = ["Next is s1", "s1 live_trial1", "Next is s2", "s2 live_trial1"]
    assert sorted(cues, key=tracking.index) == cues
    assert b"$J=" in bench.stepper.received
    (metrics,) = tmp_path.glob("outputs/*/*/metrics.json")
    assert json.loads(metrics.read_bytes())["track_lost_samples"] == 0


def test_a_real_s1_gets_only_the_measures_that_were_given(cli, tmp_path, bench, as_hardware):
    words = ["protocol=acquire", "acquire.trials=1", "+subjects.measures.s1.mass_kg=72"]
    outcome = cli("run", *BRIEF, *bench.sensors, *words)
    assert outcome.status == 0, outcome.err
    (sidecar,) = sidecars(tmp_path).values()
    assert not sidecar.simulated and sidecar.measures.known() == {"mass_kg": 72}


def test_a_real_s1_without_measures_is_refused_a_computed_torque(cli, tmp_path, bench, as_hardware):
    outcome = cli("run", "experiment=torque_5_3_1", "subjects=one", *bench.sensors)
    assert outcome.status == 2 and "subjects.measures.s1.mass_kg" in outcome.err
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "busy", "message"),
    [
        (["device.emg.port=missing"], None, "no such port. Check the cable and device.emg.port"),
        (["device.actuator.port=missing"], None, "the cable and device.actuator.port"),
        ([], "board", "for the Arduino: the port is busy"),
        ([], "stepper", "for the GRBL controller: the port is busy"),
        (["safety.armed=false"], None, "Add: safety.armed=true"),
    ],
)
def test_a_bad_device_is_refused_before_anything_is_written(
    cli, tmp_path, bench, words, busy, message
):
    with ExitStack() as stack:
        if busy:
            stack.enter_context(serial.Serial(getattr(bench, busy).port, exclusive=True))
        outcome = cli("run", *BRIEF, *bench.sensors, *bench.robot, *words)
    assert outcome.status == 2 and message in outcome.err
    assert not any(tmp_path.iterdir()) and not bench.stepper.received


def test_a_real_actuators_fault_ends_the_replay_of_every_trial(cli, tmp_path, bench):
    def fail_once_it_moves():
        bench.stepper.wait_until(lambda: b"$J=" in bench.stepper.received, timeout_s=600)
        bench.stepper.inject("error")

    threading.Thread(target=fail_once_it_moves, daemon=True).start()
    outcome = cli("run", *BRIEF, *bench.robot, "acquire.period_s=10")
    assert outcome.status == 2 and "The robot was stopped: The actuator failed" in outcome.err
    assert bench.stepper.received.count(b"$$") == 1  # it was set up for one trial only
    (table,) = tmp_path.glob("outputs/*/*/tracking.csv")
    assert "trial2" not in table.read_text("utf-8")
