import math

import numpy as np
import pytest

from semgx_devices import Command, Limits
from semgx_devices.plants.muscles import MusclePair
from semgx_devices.plants.robot import SimulatedRobot

STEP_S = 0.02


def opened(speed_deg_s=1e6, **options):
    robot = SimulatedRobot(**{"start_deg": 0.0, "noise_deg": 0.0, **options})
    robot.open(Limits(0, 90, speed_deg_s, 1e6, 3, 0.6), STEP_S)
    return robot


def positions(robot, command, count):
    return np.array([robot.send(command) or robot.position_deg() for _ in range(count)])


def test_the_position_drive_is_a_first_order_lag():
    expected = 50 * (1 - np.exp(-np.arange(20) * STEP_S / 0.1))
    assert positions(opened(lag_ms=100), Command("angle", 50), 20) == pytest.approx(expected)


def test_the_position_drive_keeps_to_its_speed_and_travel():
    angles = positions(opened(speed_deg_s=100), Command("angle", 500), 60)
    assert angles == pytest.approx(np.minimum(2 * np.arange(60), 90))


def test_the_imu_has_seeded_noise():
    first, again = (positions(opened(noise_deg=0.5, seed=3), Command("angle"), 2000) for _ in "12")
    assert first.std() == pytest.approx(0.5, rel=0.1) and np.array_equal(first, again)


def test_the_wearer_carries_the_torque_drive_whose_torque_is_limited():
    robot = opened()
    robot.wear(40)
    assert positions(robot, Command("torque", torque_nm=9), 50)[-1] == pytest.approx(40, abs=1)
    assert robot.joint.torque_nm == pytest.approx(3)


def test_the_muscles_have_the_papers_constants():
    muscles = MusclePair()
    assert muscles.area_m2(0) == pytest.approx(0.004334 - 0.001759, abs=2e-6)
    assert muscles.area_m2(1) == pytest.approx(-0.001759, abs=1e-6)
    assert muscles.reach_deg == pytest.approx(math.degrees(0.125 * 0.25 / 0.03))


@pytest.mark.parametrize(
    ("pressures", "angle"), [((0.3, 0.3), 45), ((0.3907, 0.2093), 75), ((0.6, 0.0), 90)]
)
def test_the_muscles_settle_where_their_pulls_balance(pressures, angle):
    settled = positions(opened(), Command("pressure", pressures_mpa=pressures), 150)[-1]
    assert settled == pytest.approx(angle, abs=0.1)


def test_a_safe_robot_ignores_commands():
    robot = opened()
    robot.make_safe()
    assert not positions(robot, Command("angle", 50), 5).any()
