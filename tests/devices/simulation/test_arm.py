import numpy as np
import pytest

from semgx_devices import DeviceError
from semgx_devices.simulation import Arm, Movement
from semgx_devices.simulation.joints import JOINTS

TIME_S = np.arange(0, 8, 0.01)
RAMP = Movement("forearm", "ramp", 0, 180, period_s=5, hold_s=0.5)


def mean_activation(movement, muscle):
    arms = [Arm(movement, "s1", f"trial{number}") for number in range(6)]
    return np.mean([arm.activations(TIME_S, [muscle]) for arm in arms])


def test_a_ramp_is_steady_between_its_holds():
    assert RAMP.duration_s == 6
    assert RAMP.target_deg([0, 0.5, 1.5, 3, 5.5, 9]) == pytest.approx([0, 0, 36, 90, 180, 180])


def test_cycles_go_there_and_back_and_then_stop():
    cycles = Movement(start_deg=10, end_deg=90, period_s=4, cycles=2)
    assert cycles.duration_s == 8
    assert cycles.target_deg([0, 1, 2, 4, 6, 8, 10]) == pytest.approx([10, 50, 90, 10, 90, 10, 10])


def test_trials_follow_the_target_each_with_its_own_timing():
    angles = np.array([Arm(RAMP, "s1", f"trial{n}").angle_deg(TIME_S) for n in range(10)])
    assert np.abs(angles - RAMP.target_deg(TIME_S)).mean() < 8
    half_way_s = TIME_S[(angles > 90).argmax(axis=1)]
    assert half_way_s.std() > 0.1


def test_the_elbow_torque_is_that_of_a_damped_pendulum_on_a_spring():
    # At 30°, 1 rad/s and 2 rad/s², a limb of 1.6 kg at 0.18 m with 2 kg at 0.33 m.
    inertia, weight = (0.05184 + 0.2178) * 2, (0.288 + 0.66) * 9.81 / 2
    expected = inertia + weight + 0.3 + 0.6 * 0.349066
    torque = JOINTS["elbow"].torque_nm(Movement(load_kg=2), np.radians(30), 1.0, 2.0)
    assert torque == pytest.approx(expected)


def test_activation_leads_the_torque():
    time_s = np.arange(0, 60, 0.01)
    arm = Arm(Movement(period_s=2, load_kg=1))
    biceps, torque = arm.activations(time_s, ["biceps"])[:, 0], arm.torque_nm(time_s)
    leads = np.arange(-20, 21)
    fits = [np.corrcoef(np.roll(biceps, lead), torque)[0, 1] for lead in leads]
    assert 30 <= 10 * leads[np.argmax(fits)] <= 100
    assert max(fits) > 0.8


def test_load_and_a_passive_exoskeleton_cost_effort_and_a_powered_one_saves_it():
    free = mean_activation(Movement(load_kg=1), "biceps")
    assert mean_activation(Movement(load_kg=3), "biceps") > 1.5 * free
    assert mean_activation(Movement(load_kg=1, exoskeleton="unpowered"), "biceps") > 1.1 * free
    assert mean_activation(Movement(load_kg=1, exoskeleton="powered"), "biceps") < 0.75 * free


def test_the_antagonist_co_contracts():
    resting = mean_activation(Movement(shape="gestures", gesture="rest"), "triceps")
    working = mean_activation(Movement(load_kg=2), "triceps")
    assert 1.5 * resting < working < 0.5 * mean_activation(Movement(load_kg=2), "biceps")


@pytest.mark.parametrize(
    ("gesture", "prime_mover", "opponent"),
    [
        ("wrist_flexion", "flexor_carpi_ulnaris", "extensor_carpi_radialis_longus"),
        ("wrist_extension", "extensor_carpi_radialis_longus", "palmaris_longus"),
        ("elbow_flexion", "biceps", "triceps"),
        ("pronation", "pronator_teres", "supinator"),
        ("supination", "supinator", "pronator_teres"),
    ],
)
def test_a_gesture_uses_its_prime_mover(gesture, prime_mover, opponent):
    held = Movement(shape="gestures", gesture=gesture)
    assert mean_activation(held, prime_mover) > 2 * mean_activation(held, opponent)


def test_a_muscle_is_the_same_whichever_others_are_recorded():
    together = Arm().activations(TIME_S, ["biceps", "triceps", "anconeus"])
    assert np.array_equal(Arm().activations(TIME_S, ["anconeus", "biceps"]), together[:, [2, 0]])


@pytest.mark.parametrize(
    "movement", [Movement(exoskeleton="on"), Movement(shape="gestures", gesture="wave")]
)
def test_what_the_arm_cannot_do_is_refused(movement):
    with pytest.raises(DeviceError, match="Choose from"):
        Arm(movement)
