from dataclasses import replace

import numpy as np
import pytest

from semgx.control.controllers.assist import Assist
from semgx.control.safety import Safety
from semgx.core.errors import SemgxError
from semgx.core.plugins import Plugin
from semgx.live.frames import BrowserView, FrameReader
from semgx.protocols.track import check_track, replay_trial
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.loading import load_trials
from semgx.recordings.trial import Series
from semgx_devices import Playback, StreamInfo
from semgx_devices.actuators.grbl import Grbl
from tests.support.control import RealNotebook
from tests.support.tracking import (
    ANGLE,
    ARMED,
    ASSIST,
    GESTURE,
    PNEUMATIC,
    decoder_of,
    given,
    rig,
    simulated_trial,
    train,
)

TRIAL = simulated_trial()
SHORT = simulated_trial(seconds=1.0)
GRBL = Plugin(Grbl, {"port": "never opened"}, "grbl")


def replay(trial=TRIAL, kind="angle", controller=ANGLE, safety=None, seed=0, view=None, **devices):
    decoder = decoder_of(kind)
    return replay_trial(trial, decoder, rig(**devices), controller, safety or Safety(), seed, view)


def rms(values):
    return np.sqrt(np.mean(values**2))


def spoiled(rows, value):
    emg = TRIAL.emg.copy()
    emg[rows, 0] = value
    return replace(TRIAL, emg=emg)


@pytest.mark.parametrize(
    ("actuator", "controller", "safety", "target", "message"),
    [
        (GRBL, ANGLE, Safety(False, 0, 90), "angle", "Add: safety.armed=true\n"),
        (GRBL, ANGLE, Safety(True), "angle", "Add: safety.min_deg=N safety.max_deg=N"),
        (GRBL, PNEUMATIC, ARMED, "angle", "takes only angle. Use controller=angle."),
        (GRBL, ASSIST, ARMED, "torque", "choose another device/actuator"),
        (GRBL, GESTURE, ARMED, "class", "controller.joint"),
        (None, ANGLE, Safety(), "class", "target is class. Use controller=gesture."),
        (None, Plugin(Assist, {"ratio": 2}), Safety(), "torque", "controller.ratio"),
    ],
)
def test_what_cannot_work_is_refused_at_once(actuator, controller, safety, target, message):
    with pytest.raises(SemgxError, match=message):
        check_track(rig(actuator=actuator) if actuator else rig(), controller, safety, target)


@pytest.mark.parametrize("controller", [ANGLE, PNEUMATIC], ids=lambda plugin: plugin.name)
def test_the_robot_follows_the_decoder_that_was_scored(controller):
    trace = replay(controller=controller)
    decoder = decoder_of("angle")
    decoder.reset()
    scored = decoder.process(TRIAL.emg)
    assert np.array_equal(trace.estimated, scored.values)
    assert np.array_equal(trace.time_s, scored.time_s)
    assert trace.wanted == pytest.approx(TRIAL.angle.interpolated(trace.time_s))
    assert rms(trace.robot - trace.wanted) < 0.7 * trace.wanted.std()
    assert (trace.stopped, trace.stats, trace.unit) == (None, {}, "°")


def test_the_seed_fixes_the_robots_noise():
    assert np.array_equal(replay().robot, replay().robot)
    assert not np.array_equal(replay().robot, replay(seed=1).robot)


def test_stated_limits_bind_the_simulated_robot_too():
    trace = replay(safety=Safety(min_deg=20, max_deg=50, speed_deg_s=30))
    assert (trace.commanded.min(), trace.commanded.max()) == pytest.approx((20, 50))
    assert np.abs(np.diff(trace.commanded)).max() == pytest.approx(30 * 0.05)


def test_assistance_follows_a_share_of_the_torque():
    trace = replay(kind="torque", controller=ASSIST)
    moving = trace.wanted != 0
    assert np.abs(trace.wanted[moving]) == pytest.approx(0.3 * np.abs(trace.measured[moving]))
    assert np.corrcoef(trace.robot, trace.wanted)[0, 1] > 0.6
    assert trace.extras["current_a"] == pytest.approx(trace.commanded / 4)


def test_force_without_an_angle_is_assisted_isometrically():
    force = Series(TRIAL.torque.time_s, 50 * TRIAL.torque.values + 900)
    trial = replace(TRIAL, angle=None, torque=force)
    controller = Plugin(Assist, {"offset": 900})
    trace = replay_trial(trial, train([trial], "torque"), rig(), controller, Safety(), 0)
    assert trace.stopped is None and "current_a" not in trace.extras
    assert rms(trace.robot - trace.wanted) < 0.4 * rms(trace.wanted)


def test_a_gesture_moves_its_joint_whatever_the_trials_class_order():
    trial = simulated_trial(gesture="wrist_extension", seconds=2.2)
    trial = replace(trial, classes=("elbow_flexion", "other", "wrist_extension"))
    trial = replace(trial, labels=Series(np.zeros(1), np.array([2.0])))
    trace = replay(trial, "class", GESTURE)
    assert set(trace.measured) == {1} and trace.wanted[-1] == pytest.approx(-41 * 0.75)
    assert trace.robot[-1] == pytest.approx(trace.wanted[-1], abs=4)


def test_a_gap_holds_the_simulated_robot():
    trace = replay(spoiled(slice(1000, 1500), np.nan))
    assert trace.stopped is None and len(trace.time_s) == len(replay().time_s)
    assert np.ptp(trace.commanded[(trace.time_s > 1.05) & (trace.time_s < 1.6)]) == 0


@pytest.mark.parametrize(
    ("value", "fault", "end_s"), [(np.nan, "safety.stale_ms", 3), (0.0, "biceps is flat", 4)]
)
def test_a_fault_of_the_simulated_robot_ends_only_that_trial(value, fault, end_s):
    devices, decoder = rig(), decoder_of("angle")
    broken, whole = (
        replay_trial(trial, decoder, devices, ANGLE, Safety(), 0)
        for trial in (spoiled(slice(1000, None), value), TRIAL)
    )
    assert fault in broken.stopped and broken.time_s[-1] == pytest.approx(end_s, abs=0.06)
    assert whole.stopped is None


def test_a_real_actuator_is_paced_and_returns_to_where_it_started():
    robot = RealNotebook(5.0)
    trace = replay(SHORT, safety=ARMED, actuator=given(robot))
    assert trace.stopped is None and not trace.simulated_robot and robot.closed
    assert trace.estimated == pytest.approx(replay(SHORT).estimated)
    angles = [command.angle_deg for command in robot.commands]
    assert np.ptp(angles) > 0 and angles[-1] == pytest.approx(5)
    assert np.abs(np.diff(angles)).max() <= 60 * 0.05 + 1e-9
    assert {"latency_total_p99_ms", "missed_deadlines", "lost_samples"} <= set(trace.stats)


def test_a_real_actuators_fault_ends_the_trial_in_the_safe_state():
    robot = RealNotebook(angle_deg=np.nan)
    trace = replay(SHORT, safety=ARMED, actuator=given(robot))
    assert "measured angle is nan" in trace.stopped
    assert robot.safe.is_set() and len(robot.commands) == 1


@pytest.mark.parametrize("measured_deg", [3.0, 60.0])
def test_a_sensor_on_the_robot_gives_its_trace_or_keeps_it_from_starting(measured_deg):
    info = StreamInfo(("angle",), 100.0, ("deg",))
    robot, sensor = RealNotebook(), given(Playback(np.full((60_000, 1), measured_deg), info))
    trace = replay(SHORT, safety=ARMED, actuator=given(robot), robot_reference=sensor)
    if measured_deg > 20:
        assert "at 0.0° by the actuator" in trace.stopped and not robot.commands
    else:
        assert trace.stopped is None and set(trace.robot) == {measured_deg}


def test_a_view_is_shown_the_replay_without_changing_it():
    view = BrowserView()
    trace = replay(SHORT, view=view)
    assert trace.robot == pytest.approx(replay(SHORT).robot)
    frame = FrameReader(view).next_frame()
    assert frame["time_s"] == 1 and frame["curves"]["robot"][-1][1] == trace.robot[-1]
    view.stop_requested = True
    with pytest.raises(KeyboardInterrupt):
        replay(SHORT, view=view)


@pytest.mark.parametrize(
    ("name", "kind", "controller"),
    [("wrist", "angle", ANGLE), ("elbow", "angle", PNEUMATIC), ("force", "torque", ASSIST)],
)
def test_healthy_real_recordings_trip_nothing(shared, monkeypatch, name, kind, controller):
    monkeypatch.setenv("SEMGX_DATA", str(shared / "data"))
    trials = load_trials(DataSpec(name=name), kind)
    decoder = train(trials, kind)
    traces = [replay_trial(trial, decoder, rig(), controller, Safety(), 0) for trial in trials]
    assert [trace.stopped for trace in traces] == [None] * len(trials)
