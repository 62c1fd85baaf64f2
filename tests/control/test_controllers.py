import math

import numpy as np
import pytest

from semgx.control.controller import Observation, Situation
from semgx.control.controllers.assist import Assist
from semgx.control.controllers.gesture import GestureDrive
from semgx.control.controllers.pneumatic import Pneumatic
from semgx.control.guard import Guard
from semgx.control.safety import Safety
from semgx.core.errors import SemgxError
from semgx.decoding.estimates import Target
from semgx_devices import Command
from semgx_devices.plants.robot import SimulatedRobot
from tests.support.control import envelope

STEP_S = 0.05
LOOSE = Safety().for_simulation(0, 90, 10)
FIVE = ("wrist_flexion", "wrist_extension", "elbow_flexion", "pronation", "supination")


def started(controller, target, limits=LOOSE, start_deg=0.0, **situation):
    controller.start(Situation(target, limits, STEP_S, start_deg, **situation))
    return controller


def assist(unit="N·m", **situation):
    return started(Assist(ratio=0.25), Target("torque", unit), **situation)


@pytest.mark.parametrize(
    ("activity", "velocity", "torque"),
    [(0.5, 30, 2), (0.5, -30, -2), (0.5, 4, 0), (0.5, -4, 0), (0.5, None, 0), (0.04, -30, 0)],
)
def test_assistance_goes_with_the_movement_of_an_active_arm(activity, velocity, torque):
    assert assist().command(Observation(8.0, activity, 45.0, velocity)).torque_nm == torque


def test_isometric_assistance_takes_the_estimates_sign():
    assert assist(isometric=True).command(Observation(-8.0, 0.5, 0.0, 0.0)).torque_nm == -2


def test_a_sensors_offset_is_taken_off():
    controller = started(Assist(0.5, offset=-11), Target("torque", "", -11, -7), isometric=True)
    assert controller.command(Observation(-8.0, 0.5)).torque_nm == 1.5


def test_wanted_assistance_is_the_same_share_of_the_measured_torque():
    wanted = assist().wanted(np.array([4, 4, 4, np.nan]), np.array([20, -20, 0, 0]))
    np.testing.assert_array_equal(wanted, [1, -1, 0, np.nan])


def test_torque_becomes_current_only_in_newton_metres():
    sent = Command("torque", torque_nm=2.0)
    assert assist().readings(sent) == {"current_a": pytest.approx(2 / (0.04 * 100))}
    assert assist("kg").readings(sent) == {}
    with pytest.raises(SemgxError, match="in 'kg', but a real actuator needs N·m"):
        assist("kg", simulated=False)


@pytest.mark.parametrize("ratio", [-0.1, 1.5, math.nan])
def test_a_ratio_outside_0_to_1_is_refused(ratio):
    with pytest.raises(SemgxError, match=r"controller.ratio must be from 0 to 1"):
        Assist(ratio=ratio)


def test_pressures_and_valve_volts_match_a_worked_example():
    # 30° past mid-range: ε = 0.125 ± 0.06283, so g_a = 0.0010998 and g_b = 0.0020529 m².
    controller = started(Pneumatic(load_nm=3.0), Target("angle"), start_deg=75.0)
    command = controller.command(Observation(75.0, 1.0))
    difference = (3 / 0.03 + 0.3e6 * (0.0020529 - 0.0010998)) / (0.0020529 + 0.0010998) / 1e6
    assert command.pressures_mpa == pytest.approx((0.3 + difference, 0.3 - difference), abs=2e-4)
    volts = controller.readings(command)["flexor_valve_v"]
    assert volts == pytest.approx((0.3 + difference) / 0.6 * 10, abs=0.005)


@pytest.mark.parametrize("limits", [LOOSE, envelope()], ids=["loose", "cautious"])
def test_the_muscles_reach_the_estimate_and_rest_under_the_threshold(limits):
    robot = SimulatedRobot(start_deg=10.0, seed=0)
    controller = started(Pneumatic(), Target("angle"), limits, start_deg=10.0)
    with Guard(robot, "pressure", limits, STEP_S) as guard:
        for activity, expected_deg in [(0.5, 80), (0.01, 10)]:
            for _ in range(80):
                guard.send(controller.command(Observation(80.0, activity, guard.angle_deg)))
                guard.watch()
            assert robot.joint.angle_deg == pytest.approx(expected_deg, abs=0.3)
    assert guard.fault is None


def drive(controller, classes, recognised, cued=None, limits=None):
    """The last command after ten steps of each recognised class."""
    limits = limits or Safety().for_simulation(-90, 90, 1)
    started(controller, Target("class", classes=classes), limits, cued=cued)
    with Guard(SimulatedRobot(), "angle", limits, STEP_S) as guard:
        for label in np.repeat(recognised, 10):
            index = classes.index(label) if label else math.nan
            seen = Observation(index, 1.0, commanded_deg=guard.sent.angle_deg)
            guard.send(controller.command(seen))
    return guard.sent.angle_deg


@pytest.mark.parametrize(
    ("options", "recognised", "cued", "angle"),
    [
        ({}, ["wrist_flexion"], "wrist_flexion", 7.5),
        ({}, ["wrist_extension"], "wrist_flexion", -7.5),
        ({}, ["supination", "", "elbow_flexion"], "supination", -7.5),
        ({"joint": "elbow"}, ["elbow_flexion", "pronation"], "pronation", 7.5),
        ({"joint": "wrist", "lowers": "pronation"}, ["pronation", "wrist_flexion"], None, -7.5),
    ],
)
def test_a_gesture_drives_its_own_joint_only(options, recognised, cued, angle):
    assert drive(GestureDrive(**options), FIVE, recognised, cued) == pytest.approx(angle)


def test_other_labels_have_a_joint_each_unless_they_are_mapped():
    classes = ("2", "4", "Rest")
    controller = GestureDrive()
    assert drive(controller, classes, ["4", "2", "2", "Rest"], cued="4") == pytest.approx(7.5)
    assert controller.readings(Command("angle")) == {"other_joints_deg": pytest.approx(15)}
    wanted = controller.wanted(np.array([1, 1, np.nan, 0]), np.zeros(4))
    assert wanted == pytest.approx([0.75, 1.5, 1.5, 1.5])
    assert drive(GestureDrive(raises=2, lowers=4), classes, ["4", "4", "2"]) == pytest.approx(-7.5)


def test_the_joint_stops_with_the_gesture_even_when_it_is_behind():
    slow = envelope(min_deg=-90.0, start_s=10)
    during = drive(GestureDrive(), FIVE, ["wrist_flexion"], limits=slow)
    assert 0 < during < 2
    assert drive(GestureDrive(), FIVE, ["wrist_flexion", "", ""], limits=slow) == during


@pytest.mark.parametrize(
    ("options", "message"),
    [({"joint": "wirst"}, "Did you mean 'wrist'"), ({"raises": "fist"}, r"Unknown class.*'fist'")],
)
def test_an_unknown_joint_or_class_is_refused(options, message):
    with pytest.raises(SemgxError, match=message):
        drive(GestureDrive(**options), FIVE, [])
