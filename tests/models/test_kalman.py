import numpy as np
import pytest
from filterpy.common import Q_discrete_white_noise
from filterpy.kalman import ExtendedKalmanFilter, KalmanFilter
from scipy import signal

from semgx.models.kalman import Kalman, KalmanDesign, settled_response

STEP_S = 0.05
TRUTH = 45 + 45 * np.sin(np.arange(400) * STEP_S)
NOISY = (TRUTH + np.random.default_rng(0).normal(0, 6, 400)).clip(0, 90)


def started(peer, span):
    peer.x, peer.P = np.array([NOISY[0], 0]), np.diag([36.0, span**2])
    peer.Q, peer.R = Q_discrete_white_noise(2, STEP_S, 80**2), np.array([[36.0]])
    return peer


def test_constant_velocity_is_filterpys():
    peer = started(KalmanFilter(2, 1), 400)
    peer.F, peer.H = np.array([[1, STEP_S], [0, 1]]), np.array([[1.0, 0]])
    expected = peer.batch_filter(NOISY[1:])[0][:, 0]
    found = Kalman(STEP_S, 80, 6, -200, 200).process(NOISY[:, None])
    np.testing.assert_allclose(found[1:, 0], expected)


def test_the_extended_filter_is_filterpys_with_a_numeric_jacobian():
    def move(state):
        free = state[0] + STEP_S * state[1]
        if free > 81:
            free = 81 + 9 * np.tanh((free - 81) / 9)
        elif free < 9:
            free = 9 - 9 * np.tanh((9 - free) / 9)
        return np.array([free, (free - state[0]) / STEP_S])

    peer, expected = started(ExtendedKalmanFilter(2, 1), 90), []
    for measured in NOISY[1:]:
        before = peer.x
        peer.F = np.column_stack(
            [(move(before + d) - move(before - d)) / 2e-6 for d in 1e-6 * np.eye(2)]
        )
        peer.predict()
        peer.x = move(before)
        peer.update(np.array([measured]), lambda x: np.array([[1.0, 0]]), lambda x: x[:1])
        expected.append(peer.x[0])
    found = Kalman(STEP_S, 80, 6, 0, 90, stop_width=9).process(NOISY[:, None])[1:, 0]
    np.testing.assert_allclose(found, expected, atol=1e-4)
    assert np.abs(found - Kalman(STEP_S, 80, 6, 0, 90).process(NOISY[:, None])[1:, 0]).max() > 1


def test_the_filter_that_fits_the_noise_is_the_one_that_runs():
    running = Kalman(STEP_S, 80, 6, -200, 200).process(NOISY[:, None])[:, 0]
    settled = signal.lfilter(*settled_response(80 * STEP_S**2 / 6), NOISY)
    np.testing.assert_allclose(running[200:], settled[200:], atol=1e-6)


@pytest.mark.parametrize("name", ["constant_velocity", "extended"])
def test_fitted_noise_lowers_the_error_on_a_trial_that_it_did_not_see(name):
    kalman = KalmanDesign(name).fit([NOISY[:200]], [TRUTH[:200]], STEP_S, -4.5, 94.5)
    filtered = kalman.process(NOISY[200:, None])[:, 0]
    assert np.std(filtered - TRUTH[200:]) < 0.7 * np.std(NOISY[200:] - TRUTH[200:])
    assert kalman.measurement_sd == pytest.approx(6, rel=0.2)


def test_given_noise_levels_are_kept():
    kalman = KalmanDesign("extended", 3.0, 2.0).fit([NOISY], [TRUTH], STEP_S, 0, 90)
    assert (kalman.acceleration_sd, kalman.measurement_sd) == (3.0, 2.0)
