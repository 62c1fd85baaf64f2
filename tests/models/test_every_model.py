"""One set of checks that every model passes."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

from semgx.core.plugins import Plugin
from semgx.core.progress import ignore_progress
from semgx.decoding.decoder import Decoder
from semgx.decoding.estimates import Target
from semgx.decoding.readout import Classification, Decision, Regression
from semgx.decoding.recipe import Extraction, Features
from semgx.decoding.storage import load_decoder, save_decoder
from semgx.models.augmentation import Augmentation
from semgx.models.augmented import AugmentedMlp, Gru
from semgx.models.ensemble import Ensemble
from semgx.models.lda import Lda
from semgx.models.linear import LeastSquares
from semgx.models.mlp import Mlp
from semgx.models.sklearn_model import SklearnLearner
from semgx.models.trainers import Adam
from semgx.signal.design import Preprocess
from semgx.signal.windows import Window
from tests.support.problems import CLASSES, WIDTH, fit_one, outputs_of, problem_of, toy_problem

BRIEF = Adam(epochs=60, learning_rate=0.03)
GRU = {"hidden": 8, "crop_s": 0.5}
SMOOTHED = {"hidden": 12, "smoothing_s": (0.2,), "updates_per_epoch": 1, "batch_size": 64}
SCATTERED = Augmentation(mixup=0.3, class_scatter=0.5)
TREES = {"n_estimators": 8}
MODELS = {
    "linear": ("angle", LeastSquares()),
    "mlp": ("angle", Mlp(BRIEF)),
    "gru": ("angle", Gru(BRIEF, copies=2, **GRU)),
    "gru classes": ("class", Gru(BRIEF, **GRU)),
    "smoothed mlp": ("angle", AugmentedMlp(BRIEF, **SMOOTHED)),
    "mlp classes": ("class", AugmentedMlp(BRIEF, 12, updates_per_epoch=1, augmentation=SCATTERED)),
    "lda": ("class", Lda()),
    "ensemble": ("angle", Ensemble(BRIEF, {"a": Plugin(Gru, GRU), "b": Plugin(LeastSquares)})),
    "residual": ("angle", Ensemble(BRIEF, {"a": Plugin(Gru, GRU)}, residual=True)),
    "forest": ("angle", SklearnLearner(Plugin(RandomForestRegressor, TREES))),
    "forest classes": ("class", SklearnLearner(Plugin(RandomForestClassifier, TREES))),
}


@pytest.fixture(scope="module", params=MODELS)
def model(request):
    """The kind of target, the learner, and its fit of the toy problem."""
    kind, learner = MODELS[request.param]
    return kind, learner, fit_one(learner, toy_problem(kind))


def unseen(kind):
    return toy_problem(kind, seed=9, lengths=(400,)).stacked()


def test_it_predicts_a_trial_that_it_has_not_seen(model):
    kind, _, fitted = model
    inputs, targets = unseen(kind)
    outputs = outputs_of(fitted, inputs)
    assert outputs.shape == targets.shape
    if kind == "class":
        np.testing.assert_allclose(outputs.sum(axis=1), 1)
        assert outputs.min() >= 0
        assert np.mean(outputs.argmax(axis=1) == targets.argmax(axis=1)) > 0.75
    else:
        assert np.mean((outputs - targets) ** 2) < 0.25 * targets.var()


def test_chunks_give_what_the_whole_gives(model):
    kind, _, fitted = model
    inputs = unseen(kind)[0][:60]
    inputs.flags.writeable = False
    whole = outputs_of(fitted, inputs)
    fitted.step.reset()
    pieces = [fitted.step.process(chunk) for chunk in np.split(inputs, [1, 2, 9, 40])]
    np.testing.assert_allclose(np.concatenate(pieces), whole, atol=1e-12)


def test_a_fit_repeats_whatever_else_is_in_its_batch(model):
    kind, learner, fitted = model
    batch = [toy_problem(kind, 1, (40, 70)), toy_problem(kind), toy_problem(kind, 2)]
    done = []
    again = learner.fit(batch, done.append)[1]
    inputs = unseen(kind)[0]
    np.testing.assert_allclose(outputs_of(again, inputs), outputs_of(fitted, inputs), atol=1e-4)
    assert sum(done) == pytest.approx(len(batch))


def test_a_saved_decoder_gives_the_same_estimates(model, tmp_path):
    kind, _, fitted = model
    extraction = Extraction(Preprocess(), Window(10, 10), Features(("SKEW",)))
    classifies = kind == "class"
    decoder = Decoder(
        tuple("abcd"),
        (None,) * WIDTH,
        Target("class", classes=tuple("xyz")) if classifies else Target("angle", "°", -9, 9),
        extraction.front_end(1000, WIDTH),
        [fitted.step],
        Classification(Decision()) if classifies else Regression(0, 1, -9, 9),
        levels=np.ones(WIDTH),
    )
    decoder.reset()
    samples = np.random.default_rng(0).normal(size=(500, WIDTH))
    before = decoder.process(samples)
    save_decoder(decoder, tmp_path / "model")
    after = load_decoder(tmp_path / "model").process(samples)
    assert np.ptp(before.values) > 0
    np.testing.assert_allclose(after.values, before.values, atol=1e-12)
    np.testing.assert_allclose(after.confidence, before.confidence, atol=1e-12)


def test_flat_and_twin_columns_and_tiny_trials_give_finite_outputs(model):
    kind, learner, _ = model
    toy = toy_problem(kind, lengths=(1, 2, 5))
    inputs = [np.column_stack([rows[:, [0, 0]], np.zeros(len(rows))]) for rows in toy.inputs]
    narrow, wide = learner.fit([problem_of(inputs, toy.targets), toy], ignore_progress)
    assert np.isfinite(outputs_of(narrow, 100 * unseen(kind)[0][:, :3])).all()
    assert outputs_of(wide, toy.inputs[2]).shape == (5, CLASSES if kind == "class" else 1)


@pytest.mark.parametrize("name", ["mlp", "gru", "smoothed mlp", "forest"])
def test_another_seed_gives_another_fit(name):
    kind, learner = MODELS[name]
    problem = toy_problem(kind)
    fits = learner.fit([problem, replace(problem, seed=1)], ignore_progress)
    assert not np.allclose(*(outputs_of(fitted, problem.inputs[0]) for fitted in fits))
