import numpy as np
import pytest
from sklearn.covariance import ledoit_wolf_shrinkage
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from semgx.core.errors import SemgxError
from semgx.models.lda import Lda
from tests.support.problems import fit_one, outputs_of, problem_of, toy_problem


def clouds(rows, width):
    """Three overlapping classes of unequal size, with correlated columns."""
    generator = np.random.default_rng(0)
    labels = np.resize([0, 0, 0, 1, 1, 2], rows)
    scatter = generator.normal(size=(rows, width)) + generator.normal(size=(rows, 1))
    return scatter + 0.3 * generator.normal(size=(3, width))[labels], labels


def probabilities(learner, inputs, labels, classes=3):
    fitted = fit_one(learner, problem_of([inputs], [np.eye(classes)[labels]]))
    return outputs_of(fitted, 0.3 * inputs)


@pytest.mark.parametrize(
    ("rows", "width", "shrinkage"),
    [(90, 6, 0.0), (90, 6, 0.2), (90, 6, 1.0), (90, 6, "auto"), (18, 40, 0.3), (18, 40, "auto")],
)
def test_probabilities_match_scikit_learn(rows, width, shrinkage):
    inputs, labels = clouds(rows, width)
    means = np.array([inputs[labels == label].mean(axis=0) for label in range(3)])
    share = ledoit_wolf_shrinkage(inputs - means[labels]) if shrinkage == "auto" else shrinkage
    peer = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=share).fit(inputs, labels)
    ours = probabilities(Lda(shrinkage), inputs, labels)
    np.testing.assert_allclose(ours, peer.predict_proba(0.3 * inputs), atol=1e-7)


def test_temperature_takes_a_root_of_the_odds():
    sharp, soft = (probabilities(Lda(temperature=t), *clouds(90, 6)) for t in (1, 2))
    np.testing.assert_allclose((soft[:, 0] / soft[:, 1]) ** 2, sharp[:, 0] / sharp[:, 1])


def test_a_class_without_training_windows_is_never_chosen():
    assert not probabilities(Lda(), *clouds(90, 6), classes=4)[:, 3].any()


def test_inputs_that_are_all_flat_give_the_priors():
    found = probabilities(Lda(), np.zeros((6, 2)), clouds(6, 2)[1])
    np.testing.assert_allclose(found[0], [3 / 6, 2 / 6, 1 / 6])


def test_bad_use_is_named():
    with pytest.raises(SemgxError, match="model=linear"):
        fit_one(Lda(), toy_problem("angle"))
    with pytest.raises(SemgxError, match=r"model\.shrinkage"):
        Lda(1.5)
