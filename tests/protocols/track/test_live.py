import shutil
import sys
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest

from semgx.control.safety import Safety
from semgx.core.errors import SemgxError
from semgx.core.plugins import Plugin
from semgx.live.view import View
from semgx.protocols.sensors.replay import replay_emg, replay_reference
from semgx.protocols.session.options import Session
from semgx.protocols.track import change_over, track_live
from semgx.protocols.track.options import TrackOptions
from semgx.recordings.reading import read
from semgx.recordings.sidecar import read_sidecar
from semgx_devices import Playback, StreamInfo
from semgx_devices.actuators.faulhaber import Faulhaber
from semgx_devices.emg.arduino import Arduino
from semgx_devices.emulators import ArduinoEmulator, FaulhaberEmulator, Jy61Emulator
from semgx_devices.reference.witmotion import Jy61
from semgx_devices.simulation import SimulatedEmg
from tests.support.control import RealNotebook
from tests.support.tracking import (
    ANGLE,
    ARMED,
    ASSIST,
    GESTURE,
    GESTURES,
    MUSCLES,
    PNEUMATIC,
    decoder_of,
    given,
    rig,
)

SESSION = Session(joint="elbow", movement="cycles", end_deg=90, period_s=4, hold_s=0)


@pytest.fixture
def live(tmp_path):
    def run(decoder, controller=ANGLE, safety=None, trials=1, seconds=None, **devices):
        options, safety = TrackOptions(trials, seconds), safety or Safety()
        return track_live(
            "s1", decoder, SESSION, options, rig(**devices), controller, safety, tmp_path, 0
        )

    return run


@dataclass
class Described(SimulatedEmg):
    """Simulated EMG that describes itself otherwise."""

    claims: dict | None = None

    def _describe(self):
        return replace(super()._describe(), **self.claims)


@pytest.mark.parametrize(
    ("kind", "uses_angle", "controller", "names"),
    [
        ("angle", False, ANGLE, ["live_trial1", "live_trial2"]),
        ("torque", True, ASSIST, ["live_trial1", "live_trial2"]),
        ("class", False, GESTURE, [f"live_rep0{n}_{each}" for n in "12" for each in GESTURES]),
    ],
)
def test_the_recording_replays_to_the_same_estimates(
    live, tmp_path, kind, uses_angle, controller, names
):
    decoder = decoder_of(kind, uses_angle)
    traces = live(decoder, controller, trials=2, seconds=2.0)
    assert [trace.trial for trace in traces] == names
    for trace in traces:
        path = tmp_path / "s1" / f"{trace.trial}.csv"
        again = decoder.predict(read(path))
        assert trace.stopped is None and read_sidecar(path).complete and len(again) == 37
        np.testing.assert_allclose(trace.estimated, again.steady, atol=1e-6)


def test_a_replayed_file_is_played_whole_in_every_trial(live, tmp_path):
    decoder = decoder_of("angle")
    (first,) = live(decoder, seconds=1.0)
    path = shutil.copy(tmp_path / "s1" / "live_trial1.csv", tmp_path / "first.csv")
    files = {"path": str(path), "real_time": False}
    sensors = {"emg": Plugin(replay_emg, files), "reference": Plugin(replay_reference, files)}
    for again in live(decoder, trials=2, **sensors):
        assert again.stopped is None
        np.testing.assert_allclose(again.estimated, first.estimated, atol=1e-6)


@pytest.mark.skipif(sys.platform == "win32", reason="the emulators need a pty")
def test_emulated_sensors_assist_through_an_emulated_drive(tmp_path):
    decoder, session = decoder_of("torque", True), replace(SESSION, countdown_s=0, silence_s=60)
    safety = replace(ARMED, lifted_level=1000, start_s=0)
    with ArduinoEmulator() as board, Jy61Emulator() as imu, FaulhaberEmulator() as drive:
        devices = rig(
            emg=Plugin(Arduino, {"port": board.port}),
            reference=Plugin(Jy61, {"port": imu.port}),
            actuator=Plugin(Faulhaber, {"port": drive.port, "reply_timeout_s": 60}),
        )
        options = TrackOptions(seconds=1.5)
        (trace,) = track_live("s1", decoder, session, options, devices, ASSIST, safety, tmp_path, 0)
        drive.wait_until(lambda: drive.received.endswith(b"V0\rLPC300\rLCC300\r"))
    assert trace.stopped is None and trace.stats["lost_samples"] == 0 and b"\rM\r" in drive.received
    again = decoder.predict(read(tmp_path / "s1" / "live_trial1.csv"))
    assert np.ptp(trace.estimated) > 0
    np.testing.assert_allclose(trace.estimated, again.steady, atol=1e-6)


def test_the_robot_follows_the_live_arm_from_rest_in_each_trial(live):
    for trace in live(decoder_of("angle"), trials=2):
        assert trace.stopped is None and trace.robot[0] == pytest.approx(0, abs=1)
        assert np.ptp(trace.wanted) > 80 and np.corrcoef(trace.robot, trace.wanted)[0, 1] > 0.7


def test_vented_muscles_start_each_trial_from_where_the_joint_was_left(live):
    first, second = live(decoder_of("angle"), PNEUMATIC, Safety(speed_deg_s=100), 2, seconds=2.0)
    assert (first.stopped, second.stopped) == (None, None)
    assert second.robot[0] > first.robot[0] + 20
    assert second.commanded[0] == pytest.approx(second.robot[0], abs=100 * 0.05 + 1)


@pytest.mark.parametrize(("park_deg", "refused"), [(0.0, False), (60.0, True)])
def test_a_robot_that_is_not_at_its_park_position_is_not_moved(live, park_deg, refused):
    info = StreamInfo(("angle",), 100.0, ("deg",))
    robot, sensor = RealNotebook(park_deg), given(Playback(np.zeros((60_000, 1)), info))
    devices = {"actuator": given(robot), "robot_reference": sensor}
    (trace,) = live(decoder_of("angle"), safety=ARMED, seconds=0.3, **devices)
    assert ("at 60.0° by the actuator" in trace.stopped) if refused else trace.stopped is None
    assert bool(robot.commands) != refused


def test_emg_at_another_rate_than_it_claims_stops_a_real_robot(live):
    class Hasty(SimulatedEmg):
        def read(self, timeout_s=0.0):
            self.made += 10_000
            return np.random.default_rng(self.made).normal(3.5, 0.05, (10_000, 4))

        made = 0

    robot = RealNotebook()
    (trace,) = live(
        decoder_of("angle"), safety=ARMED, seconds=9000, emg=Plugin(Hasty), actuator=given(robot)
    )
    assert "should come at 1000 Hz" in trace.stopped and robot.safe.is_set()


def test_an_earlier_live_trial_is_kept(live, tmp_path):
    for _ in range(2):
        live(decoder_of("angle"), seconds=0.5)
    assert len(list(tmp_path.rglob("live_trial1*.csv"))) == 2


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ({"rate_hz": 500.0}, "gives 500 Hz, but the decoder was trained at 1000 Hz"),
        ({"units": ("V",) * 4}, "gives biceps in V, but the decoder was trained on mV"),
        ({"channels": MUSCLES[::-1]}, "in the order"),
        ({"channels": ("soleus", *MUSCLES[1:])}, "gives soleus, .* but the decoder takes biceps"),
        ({"channels": MUSCLES[:3]}, "gives 3 channels"),
    ],
)
def test_a_source_that_does_not_match_is_refused_before_anything_moves(live, claims, message):
    robot, emg = RealNotebook(), Plugin(Described, {"claims": claims})
    with pytest.raises(SemgxError, match=message):
        live(decoder_of("angle"), safety=ARMED, emg=emg, actuator=given(robot))
    assert not robot.opened


def test_an_angle_input_needs_a_sensor(live):
    with pytest.raises(SemgxError, match="device/reference=NAME"):
        live(decoder_of("torque", True), ASSIST, reference=None)


def test_a_real_drive_that_nothing_measures_is_not_driven(live):
    robot = RealNotebook()
    (trace,) = live(decoder_of("torque"), ASSIST, ARMED, reference=None, actuator=given(robot))
    assert "needs the joint's angle" in trace.stopped
    assert not any(command.torque_nm for command in robot.commands)


def test_a_disk_that_fails_stops_the_robot(live, tmp_path):
    (tmp_path / "s1").write_text("a file where the folder should be", encoding="utf-8")
    robot = RealNotebook()
    traces = live(decoder_of("angle"), safety=ARMED, seconds=60, actuator=given(robot))
    assert "cannot be recorded" in traces[-1].stopped and robot.safe.is_set()


def test_an_operator_takes_as_long_as_they_need_to_change_over(monkeypatch):
    keys = [None, "x", None, "", "never read"]
    terminal = SimpleNamespace(attended=True, say=print, typed=lambda: keys.pop(0))
    monkeypatch.setattr("semgx.protocols.track.live.Terminal", lambda: terminal)
    change_over("s2", replace(SESSION, rest_s=0), View())
    assert keys == ["never read"]


def test_stop_ends_a_change_over():
    view = View()
    view.stop_requested = True
    with pytest.raises(KeyboardInterrupt):
        change_over("s2", replace(SESSION, rest_s=600), view)
