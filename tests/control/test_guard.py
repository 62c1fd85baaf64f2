import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semgx.control.guard import Guard
from semgx.control.safety import Safety
from semgx.core.errors import SemgxError
from semgx_devices import Command, DeviceError
from tests.support.control import Notebook, RealNotebook, envelope

STEP_S = 0.05
ROUNDING = 1e-6
finite = st.floats(-200, 200) | st.floats(allow_nan=False, allow_infinity=False)
steps = st.sampled_from([0.005, 0.025, 0.1, 0.5])


def runs_of(values):
    """Values that are each kept for a while, so that the joint gets up to speed."""
    runs = st.lists(st.tuples(values, st.integers(1, 30)), min_size=1, max_size=12)
    return runs.map(lambda pairs: [value for value, count in pairs for _ in range(count)])


def poisoned(values):
    """`runs_of`, sometimes with NaN or infinity in between."""
    poison = st.lists(st.sampled_from([math.nan, math.inf, -math.inf]), max_size=1)
    return st.builds(lambda a, b, c: a + b + c, runs_of(values), poison, runs_of(values))


@settings(max_examples=150)
@given(poisoned(finite), steps, st.floats(0, 90), st.floats(1, 500), st.floats(1, 5000))
def test_no_estimates_take_an_angle_outside_the_limits(goals, step_s, start, speed, acceleration):
    robot = Notebook(start)
    limits = envelope(speed_deg_s=speed, acceleration_deg_s2=acceleration, start_s=0.2)
    with Guard(robot, "angle", limits, step_s) as guard:
        for goal in goals:
            guard.send(Command("angle", goal))
    angles = np.array([start, start, *(command.angle_deg for command in robot.commands)])
    assert angles.min() >= 0 and angles.max() <= 90
    assert np.abs(np.diff(angles)).max() / step_s <= speed + ROUNDING
    assert np.abs(np.diff(angles, 2)).max() / step_s**2 <= acceleration + ROUNDING
    first_bad = next((k for k, goal in enumerate(goals) if not math.isfinite(goal)), len(goals))
    assert len(robot.commands) == first_bad
    assert robot.safe.is_set() == (first_bad < len(goals))


@given(poisoned(finite), st.lists(st.floats(-20, 110), min_size=1), steps)
def test_no_estimates_take_a_torque_outside_the_limits(torques, angles, step_s):
    robot, last = Notebook(), 0.0
    with Guard(robot, "torque", envelope(start_s=0.2), step_s) as guard:
        for number, asked in enumerate(torques):
            angle = robot.angle_deg = angles[number // 10 % len(angles)]
            guard.watch()
            if not guard.send(Command("torque", torque_nm=asked)):
                continue
            torque = robot.commands[-1].torque_nm
            assert abs(torque) <= 2
            assert torque == 0 or abs(torque - last) <= 2 / 0.5 * step_s + ROUNDING
            assert not (torque > 0 and angle >= 90) and not (torque < 0 and angle <= 0)
            assert math.copysign(1, torque) * guard.velocity_deg_s < 60 or torque == 0
            last = torque


@given(poisoned(finite | st.floats(0, 0.6)), runs_of(finite | st.floats(0, 0.6)), steps)
def test_no_estimates_take_a_pressure_outside_the_limits(flexors, extensors, step_s):
    robot = Notebook()
    with Guard(robot, "pressure", envelope(pressure_mpa=0.4, start_s=0.2), step_s) as guard:
        for pair in zip(flexors, extensors, strict=False):
            guard.send(Command("pressure", pressures_mpa=pair))
    pressures = np.array([(0, 0), *(command.pressures_mpa for command in robot.commands)])
    assert pressures.min() >= 0 and pressures.max() <= 0.4
    assert np.abs(np.diff(pressures, axis=0)).max() <= 0.4 / 2 * step_s + ROUNDING


def angles_toward(goal, count, start=0.0, **limits):
    robot = Notebook(start)
    with Guard(robot, "angle", envelope(**limits), STEP_S) as guard:
        for _ in range(count):
            guard.send(Command("angle", goal))
    return np.array([start, *(command.angle_deg for command in robot.commands)])


def test_a_move_takes_the_time_of_a_trapezoid_and_does_not_overshoot():
    angles = angles_toward(60, 40, start_s=0)
    assert angles.max() == pytest.approx(60)
    arrival_s = np.flatnonzero(np.isclose(angles, 60))[0] * STEP_S
    assert arrival_s == pytest.approx(60 / 60 + 60 / 300, abs=1.01 * STEP_S)


def test_the_start_is_gentle():
    speeds = np.diff(angles_toward(90, 40, start=10.0)) / STEP_S
    assert speeds[:20] == pytest.approx(60 * np.arange(1, 21) * STEP_S / 2)


def test_a_start_just_outside_the_travel_glides_in():
    angles = angles_toward(-30, 40, start=-3.0)
    assert angles[1] == pytest.approx(-3, abs=0.1) and angles[-1] == pytest.approx(0)


def test_a_start_far_outside_the_travel_is_refused():
    robot = Notebook(120.0)
    with pytest.raises(SemgxError, match=r"starts at 120.0°, outside safety.min_deg"):
        Guard(robot, "angle", envelope(), STEP_S).__enter__()
    assert robot.closed and not robot.commands


def test_muscles_fill_in_the_ratio_that_was_asked_for():
    robot = Notebook()
    with Guard(robot, "pressure", envelope(), STEP_S) as guard:
        for _ in range(60):
            guard.send(Command("pressure", pressures_mpa=(0.15, 0.45)))
    flexor, extensor = np.array([command.pressures_mpa for command in robot.commands]).T
    assert extensor == pytest.approx(3 * flexor) and extensor[-1] == pytest.approx(0.45)


def test_an_unmeasured_joint_gets_no_torque():
    robot = Notebook()
    with Guard(robot, "torque", envelope(start_s=0), STEP_S) as guard:
        for fallback_deg in (None, 45.0):
            guard.watch(fallback_deg=fallback_deg)
            guard.send(Command("torque", torque_nm=1.0))
    assert [command.torque_nm for command in robot.commands] == pytest.approx([0, 0.2])


def test_the_device_is_given_the_limits():
    robot = Notebook()
    with Guard(robot, "angle", Safety(True, -10, 40, 25).for_hardware("grbl"), STEP_S):
        limits = robot.limits
    assert (limits.min_deg, limits.max_deg, limits.speed_deg_s) == (-10, 40, 25)


def test_a_real_actuator_cannot_be_sped_up_by_stepping_too_fast():
    robot = RealNotebook()
    with Guard(robot, "angle", envelope(), step_s=1000.0) as guard:
        for _ in range(50):
            guard.send(Command("angle", 90))
    assert len(robot.commands) == 2


@pytest.mark.parametrize(
    ("angles", "fault"),
    [
        ([30] * 7, "Following error: the joint is 30.0°"),
        ([30] * 6 + [0] + [21] * 6, None),
        ([-6], "is at -6.0°, outside"),
        ([math.nan], "measured angle is nan"),
    ],
)
def test_a_joint_that_goes_astray_trips(angles, fault):
    robot = Notebook()
    with Guard(robot, "angle", envelope(following_error_ms=310, speed_deg_s=999), STEP_S) as guard:
        for robot.angle_deg in angles:
            guard.watch()
    assert fault in guard.fault if fault else guard.fault is None
    assert robot.safe.is_set() == bool(fault)


def test_a_runaway_joint_trips():
    with Guard(Notebook(), "angle", envelope(speed_deg_s=10, following_error_deg=90), STEP_S) as g:
        for step in range(20):
            g.watch(sensor_deg=40 * step * STEP_S)
    assert "far over safety.speed_deg_s=10" in g.fault


def test_the_first_fault_latches():
    robot = Notebook()
    with Guard(robot, "angle", envelope(), STEP_S) as guard:
        guard.trip("first")
        guard.trip("second")
        assert not guard.send(Command("angle", 10))
        guard.hold()
        guard.rest()
    assert guard.fault == "first" and not robot.commands


def test_a_stop_that_fails_says_to_use_the_hardware_stop():
    class Unplugged(Notebook):
        def send(self, command):
            raise DeviceError("no cable")

        def make_safe(self):
            raise DeviceError("still no cable")

    with Guard(Unplugged(), "angle", envelope(), STEP_S) as guard:
        guard.send(Command("angle", 10))
    assert "actuator failed: no cable" in guard.fault and "USE THE HARDWARE STOP" in guard.fault


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speed_deg_s": 0}, "safety.speed_deg_s must be above 0"),
        ({"torque_nm": math.inf}, "safety.torque_nm must be a finite"),
        ({"max_deg": math.nan}, "safety.max_deg must be a finite"),
        ({"start_s": -1}, "safety.start_s must be 0 or more"),
        ({"pressure_mpa": 0.7}, "0.6 MPa at most"),
        ({"min_deg": 50, "max_deg": 10}, "must be below safety.max_deg"),
    ],
)
def test_no_limit_can_be_turned_off(options, message):
    with pytest.raises(SemgxError, match=message):
        Safety(**options)
