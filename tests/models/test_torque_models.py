import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression
from sklearn.preprocessing import StandardScaler

from semgx.core.progress import ignore_progress
from semgx.models import hill
from semgx.models.biomechanics import Forearm, inverse_dynamics
from semgx.models.learner import Column, Problem
from semgx.models.linear import LeastSquares, Scaling, principal_components
from semgx.recordings.trial import Series

GENERATOR = np.random.default_rng(0)
ROWS = GENERATOR.standard_normal((300, 8)) @ GENERATOR.standard_normal((8, 8)) + 3


def problem(inputs, targets, columns):
    width = inputs.shape[1]
    return Problem([inputs], [targets], "torque", columns, np.zeros(width), np.ones(width))


def test_scaling_is_scikit_learns_also_for_a_constant_column():
    rows = np.column_stack([ROWS, np.full(300, 0.1)])
    np.testing.assert_allclose(
        Scaling.fit(rows).process(rows), StandardScaler().fit_transform(rows), atol=1e-12
    )


def test_pca_is_scikit_learns():
    peer, (projection, kept) = PCA(5).fit(ROWS), principal_components(ROWS, 5)
    np.testing.assert_allclose(projection.process(ROWS), peer.transform(ROWS), atol=1e-9)
    assert kept == pytest.approx(peer.explained_variance_ratio_.sum())


def test_least_squares_is_scikit_learns():
    inputs, targets = ROWS[:, :2], ROWS[:, 2:3]
    (fitted,) = LeastSquares().fit([problem(inputs, targets, [])], ignore_progress)
    np.testing.assert_allclose(
        fitted.step.process(inputs), LinearRegression().fit(inputs, targets).predict(inputs)
    )


def test_the_forearm_by_hand():
    # 1.12 kg at 0.1075 m; the hand's 0.42 kg and the load's 2 kg at 0.25 + 0.1012 m.
    forearm = Forearm.of(mass_kg=70, forearm_m=0.25, hand_m=0.2, load_kg=2)
    assert forearm.inertia_kg_m2 == pytest.approx(0.012943 + 0.298486, rel=1e-4)
    assert forearm.weight_nm == pytest.approx(9.81 * (0.1204 + 0.849904), rel=1e-4)


def test_inverse_dynamics_of_a_known_motion_with_a_gap():
    time_s = np.arange(800) / 100
    beta = 1 - np.cos(3 * time_s)
    angle = np.degrees(beta)
    angle[700:705] = np.nan
    torque = inverse_dynamics(Series(time_s, angle), Forearm(0.3, 9.0)).values
    expected = 0.3 * 9 * np.cos(3 * time_s) + 9.0 * np.sin(beta)
    np.testing.assert_allclose(torque[100:600], expected[100:600], atol=0.005)
    assert np.isnan(torque[700:705]).all()


def test_hills_curves_by_hand():
    assert hill.activation(np.array(0.5), np.array(-2.0)) == pytest.approx(0.731059)
    assert hill.force_length(np.array([1.0, 1.3])) == pytest.approx([1, 0.818731])
    assert hill.force_velocity(np.array([-1, -0.25, 0, 1e9])) == pytest.approx([0, 0.375, 1, 1.4])


@pytest.mark.parametrize(("activation", "force"), [(1.0, 0.6), (1.0, 1.2)])
def test_force_velocity_inverts_thelens_equation(activation, force):
    if force <= activation:
        damping = activation + force / 0.25
    else:
        damping = (2 + 2 / 0.25) * (activation * 1.4 - force) / (1.4 - 1)
    assert hill.force_velocity(np.array((force - activation) / damping)) == pytest.approx(force)


def test_the_hill_fit_recovers_a_torque_within_its_bounds():
    inputs = GENERATOR.uniform([0, 0, 0, -100], [1, 1, 120, 100], (400, 4))
    flexor = 0.04 * 300 * np.expm1(-2 * inputs[:, 0]) / np.expm1(-2)
    flexor *= np.exp(-((0.3 * np.radians(inputs[:, 2] - 70)) ** 2) / 0.45)
    flexor *= hill.force_velocity(-0.3 * np.radians(inputs[:, 3]) / 10)
    torque = (flexor - 2 * inputs[:, 1])[:, None]
    columns = [Column("MAV", 0), Column("MAV", 1), Column("angle"), Column("velocity")]
    (fitted,) = hill.Hill(["biceps", "triceps"]).fit(
        [problem(inputs, torque, columns)], ignore_progress
    )
    assert np.std(fitted.step.process(inputs) - torque) < 0.03 * torque.std()
    assert fitted.step.directions.tolist() == [1, -1]
    for values, (low, high) in zip(
        fitted.step.parameters, vars(hill.HillBounds()).values(), strict=True
    ):
        assert ((low <= values) & (values <= high)).all()
