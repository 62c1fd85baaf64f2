"""The GRU, the augmented MLP, their examples and their ensembles."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from semgx.core.errors import SemgxError
from semgx.core.notices import collect_notices
from semgx.core.plugins import Plugin
from semgx.models.augmentation import Augmentation, Sampler
from semgx.models.augmented import AugmentedMlp, Gru
from semgx.models.blocks import Smoothing
from semgx.models.ensemble import Ensemble
from semgx.models.learner import Column
from semgx.models.linear import LeastSquares, Scaling
from semgx.models.trainers import Adam, LevenbergMarquardt
from tests.support.problems import fit_one, outputs_of, problem_of, toy_problem

UNCHANGED = Augmentation(noise=0, muscle_shift=0, common_shift=0)
TRAINER = Adam(epochs=120, learning_rate=0.03)


def draw(problem, windows, examples, **changes):
    sampler = Sampler(problem, replace(UNCHANGED, **changes), np.random.default_rng(0))
    return sampler.draw(windows, examples)


def counting_problem():
    """Inputs and targets count up from 0 in one trial, and from 1000 in the other."""
    trials = [np.arange(30.0)[:, None], 1000 + np.arange(8.0)[:, None]]
    return problem_of(trials, trials)


def test_crops_run_forwards_within_one_trial_with_their_own_targets():
    inputs, targets = draw(counting_problem(), 12, 200)
    np.testing.assert_array_equal(inputs, targets)
    assert set(np.diff(inputs, axis=0).ravel()) == {0, 1}
    assert len(np.unique(inputs)) == 38


def test_stretch_and_mixup_move_the_target_with_the_input():
    inputs, targets = draw(counting_problem(), 12, 200, stretch=0.5)
    assert set(np.diff(inputs, axis=0).ravel()) == {0, 1, 2}
    inputs, targets = draw(counting_problem(), 12, 200, stretch=0.5, mixup=0.5)
    np.testing.assert_array_equal(inputs, targets)
    assert ((inputs > 100) & (inputs < 900)).any()


def test_shifts_are_shared_within_a_muscle_last_a_crop_and_spare_the_joint():
    silent = problem_of([np.zeros((9, 4))], [np.zeros((9, 1))])
    silent = replace(silent, columns=[*silent.columns[:3], Column("angle")])
    inputs, _ = draw(silent, 2, 20_000, muscle_shift=2, common_shift=1)
    np.testing.assert_array_equal(inputs[0], inputs[1])
    expected = [[5, 5, 1, 0], [5, 5, 1, 0], [1, 1, 5, 0], [0, 0, 0, 0]]
    np.testing.assert_allclose(np.cov(inputs[0].T), expected, atol=0.15)
    noise, _ = draw(silent, 2, 20_000, noise=0.5)
    assert (noise.mean(), noise.std()) == pytest.approx((0, 0.5), abs=0.01)


def test_class_scatter_lies_along_what_varies_within_a_class():
    rows = np.array([[-1.0, 0], [1, 0], [-1, 9], [1, 9]])
    inputs, targets = draw(problem_of([rows], [np.eye(2)[[0, 0, 1, 1]]]), 1, 9000, class_scatter=2)
    np.testing.assert_array_equal(inputs[0, :, 1], 9 * targets[0, :, 1])
    assert inputs[0, :, 0].var() == pytest.approx(1 + 2**2, rel=0.05)


def test_smoothing_is_a_first_order_low_pass_from_the_first_row():
    rows = np.random.default_rng(0).normal(size=(50, 2))
    copies = [rows[0] + lfilter([a], [1, a - 1], rows - rows[0], axis=0) for a in (0.5, 0.1)]
    found = Smoothing(np.array([0.5, 0.1])).process(rows)
    np.testing.assert_allclose(found, np.hstack([rows, *copies]), atol=1e-12)


@pytest.mark.parametrize(
    ("learner", "remembers"),
    [
        (Gru(TRAINER, hidden=8, crop_s=1, augmentation=UNCHANGED), True),
        (AugmentedMlp(TRAINER, hidden=8, smoothing_s=(0.1,), augmentation=UNCHANGED), True),
        (AugmentedMlp(TRAINER, hidden=8, augmentation=UNCHANGED), False),
    ],
)
def test_only_a_model_with_memory_learns_from_earlier_windows(learner, remembers):
    inputs = np.random.default_rng(0).normal(size=(1200, 1))
    targets = lfilter([0, 0.8], [1, -0.6], inputs, axis=0)
    fitted = fit_one(learner, problem_of([inputs[:800]], [targets[:800]]))
    error = np.mean((outputs_of(fitted, inputs[800:]) - targets[800:]) ** 2)
    assert error < 0.1 if remembers else error > 0.7
    assert fitted.losses[-1, 0] == TRAINER.epochs


def test_a_dead_channel_counts_as_no_more_than_a_quiet_one():
    problem = toy_problem("angle")
    fitted = fit_one(AugmentedMlp(Adam(epochs=5)), problem)
    quiet, dead = (outputs_of(fitted, np.array([[level, 0, 0, 0]])) for level in (-6.0, -60.0))
    assert quiet == dead


def test_weight_decay_pulls_the_outputs_in():
    problem = toy_problem("angle")
    fitted = fit_one(AugmentedMlp(Adam(epochs=40, weight_decay=10)), problem)
    assert np.abs(outputs_of(fitted, problem.inputs[0])).max() < 0.1


def test_another_trainer_is_replaced_with_a_notice():
    with collect_notices() as notices:
        fitted = fit_one(Gru(LevenbergMarquardt(epochs=2)), toy_problem("angle"))
    assert "trainer=minibatch" in notices[0]
    assert list(fitted.losses[:, 0]) == [1, 2]


def test_an_ensemble_is_the_mean_of_its_members():
    problem, ridges = toy_problem("angle"), (0.0, 3.0)
    members = {str(ridge): Plugin(LeastSquares, {"ridge": ridge}) for ridge in ridges}
    rows, pairs = problem.inputs[0], members.items()
    alone = [outputs_of(fit_one(Ensemble(TRAINER, {n: m}), problem), rows) for n, m in pairs]
    together = outputs_of(fit_one(Ensemble(TRAINER, members), problem), rows)
    np.testing.assert_allclose(together, np.mean(alone, axis=0))


def test_an_ensemble_lends_its_width_to_members_without_one():
    members = {"a": Plugin(Gru, {"copies": 2}), "b": Plugin(AugmentedMlp, {"hidden": 3})}
    fitted = fit_one(Ensemble(Adam(epochs=1), members, hidden=5), toy_problem("angle"))
    assert fitted.topology == "2×gru-4-5-1 + 4-3-3-1"


@pytest.mark.parametrize(
    ("build", "key"),
    [
        (lambda: Gru(TRAINER, hidden=0), "model.hidden"),
        (lambda: Gru(TRAINER, crop_s=0), "model.crop_s"),
        (lambda: AugmentedMlp(TRAINER, smoothing_s=(0,)), "model.smoothing_s"),
        (lambda: Augmentation(noise=-1), "model.augmentation.noise"),
        (lambda: Ensemble(TRAINER, {}), "model.members"),
        (lambda: Ensemble(TRAINER, {"a": Plugin(Gru)}, hidden=0), "model.hidden"),
    ],
)
def test_a_bad_option_is_named(build, key):
    with pytest.raises(SemgxError, match=key):
        build()


def test_a_dropout_in_training_does_not_set_an_ensembles_scale():
    problem = toy_problem("angle", lengths=(900,))
    inputs, targets = toy_problem("angle", seed=1).stacked()
    problem.inputs[0][:9] = -1000
    scaling = Scaling.fit(problem.inputs[0])
    problem = replace(problem, inputs=[scaling.process(problem.inputs[0])])
    learners = LeastSquares(0.03), Ensemble(TRAINER, {"a": Plugin(LeastSquares, {"ridge": 0.03})})
    alone, bounded = (
        np.mean((outputs_of(fit_one(learner, problem), scaling.process(inputs)) - targets) ** 2)
        for learner in learners
    )
    assert bounded < 0.05 < 0.5 < alone


def test_a_residual_ensemble_adds_its_members_to_a_ridge_fit():
    problem = toy_problem("angle")
    inputs, targets = problem.stacked()

    def outputs(ridge):
        members = {"a": Plugin(LeastSquares, {"ridge": ridge})}
        return outputs_of(fit_one(Ensemble(TRAINER, members, residual=True), problem), inputs)

    line = make_pipeline(StandardScaler(), Ridge(0.1 * len(inputs))).fit(inputs, targets[:, 0])
    np.testing.assert_allclose(outputs(ridge=1e12)[:, 0], line.predict(inputs), atol=1e-9)
    np.testing.assert_allclose(outputs(ridge=0), targets, atol=1e-9)


def test_a_residual_ensemble_refuses_classes():
    with pytest.raises(SemgxError, match="model=lda_mlp"):
        fit_one(Ensemble(TRAINER, {"a": Plugin(Gru)}, residual=True), toy_problem("class"))
