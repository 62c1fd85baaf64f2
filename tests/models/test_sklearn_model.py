from fractions import Fraction

import numpy as np
import pytest
import skops.io
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.neighbors import KNeighborsRegressor
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import Pipeline
from sklearn.svm import SVC

from semgx.core.errors import SemgxError
from semgx.core.plugins import Plugin
from semgx.models.sklearn_model import SklearnEstimator, SklearnLearner
from tests.support.problems import fit_one, outputs_of, problem_of, toy_problem


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    ("estimator", "options"),
    [
        (KNeighborsRegressor, {}),
        (MLPRegressor, {"max_iter": 3, "random_state": 5}),
        (HistGradientBoostingRegressor, {"max_iter": 3}),
    ],
)
def test_a_stored_regressor_predicts_as_scikit_learn_does(estimator, options):
    problem = toy_problem("angle")
    inputs, targets = problem.stacked()
    fitted = fit_one(SklearnLearner(Plugin(estimator, options)), problem)
    expected = estimator(**options).fit(inputs, targets[:, 0]).predict(inputs)
    np.testing.assert_allclose(outputs_of(fitted, inputs)[:, 0], expected)


@pytest.mark.parametrize("estimator", [SVC, LogisticRegression])
def test_classes_keep_their_columns_when_one_is_absent(estimator):
    inputs, targets = toy_problem("class").stacked()
    labels = np.array([0, 2, 3])[targets.argmax(axis=1)]
    fitted = fit_one(SklearnLearner(Plugin(estimator)), problem_of([inputs], [np.eye(4)[labels]]))
    expected = estimator().fit(inputs, labels).predict(inputs)
    np.testing.assert_array_equal(outputs_of(fitted, inputs).argmax(axis=1), expected)


def test_targets_nest_as_in_a_pipeline():
    steps = [
        ["squares", {"_target_": "sklearn.preprocessing.PolynomialFeatures"}],
        ["line", Plugin(Ridge, {"alpha": 1e-6})],
    ]
    learner = SklearnLearner(Plugin(Pipeline, {"steps": steps}))
    inputs = np.linspace(-1, 1, 30)[:, None]
    fitted = fit_one(learner, problem_of([inputs], [inputs**2]))
    np.testing.assert_allclose(outputs_of(fitted, inputs), inputs**2, atol=1e-5)


@pytest.mark.parametrize(
    ("plugin", "kind", "message"),
    [
        (Plugin(Ridge), "class", "no scikit-learn classifier"),
        (Plugin(SVC), "angle", "no scikit-learn regressor"),
        (Plugin(Ridge, {"alpha": -1}), "angle", "Ridge cannot be fitted.*alpha"),
    ],
)
def test_a_wrong_estimator_is_named(plugin, kind, message):
    with pytest.raises(SemgxError, match=message):
        fit_one(SklearnLearner(plugin), toy_problem(kind))


def test_a_type_that_skops_does_not_trust_is_not_loaded():
    packed = np.frombuffer(skops.io.dumps(Fraction), dtype=np.uint8)
    with pytest.raises(SemgxError, match=r"does not trust.*fractions\.Fraction"):
        SklearnEstimator(packed, 0)
