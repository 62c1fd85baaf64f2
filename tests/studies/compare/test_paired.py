from itertools import product

import numpy as np
import pytest
from scipy import stats

from semgx.studies.compare.paired import (
    differences,
    holm,
    permutation_p,
    smallest_p,
    t_interval,
    wilcoxon_p,
)


def flipped_share(values):
    """By brute force: the share of sign patterns whose sum is as far from zero."""
    sums = np.array(list(product((1, -1), repeat=len(values)))) @ values
    return np.mean(np.abs(sums) >= abs(values.sum()) - 1e-12)


@pytest.mark.parametrize(
    ("changes", "wilcoxon", "permutation"),
    [
        ([1, 2, 3, 4, 5, 6], 2 / 64, 2 / 64),
        ([-1, 2, 3, 4, 5], 4 / 32, 4 / 32),
        ([1, 2, 3, -10], 14 / 16, 16 / 16),
        ([0, 0, 1, 2, 3], 2 / 8, 2 / 8),
        ([1, -1], 1, 1),
        ([0, 0, 0], 1, 1),
    ],
)
def test_p_values_counted_by_hand(changes, wilcoxon, permutation):
    assert wilcoxon_p(np.array(changes, float)) == pytest.approx(wilcoxon)
    assert permutation_p(np.array(changes, float)) == pytest.approx(permutation)


@pytest.mark.parametrize("count", [2, 5, 8, 17, 40])
def test_wilcoxon_and_the_interval_agree_with_scipy(count):
    scores, baseline = np.random.default_rng(count).normal([[10.5], [10]], 1, (2, count))
    changes = differences(scores, baseline)
    exact = stats.wilcoxon(scores, baseline, method="exact").pvalue
    assert wilcoxon_p(changes) == pytest.approx(exact)
    interval = stats.ttest_rel(scores, baseline).confidence_interval()
    assert t_interval(changes) == pytest.approx(interval, abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_ties_and_zeros_agree_with_brute_force(seed):
    changes = np.random.default_rng(seed).integers(-2, 5, 11).astype(float)
    changed = changes[changes != 0]
    signed_ranks = np.sign(changed) * stats.rankdata(np.abs(changed))
    assert wilcoxon_p(changes) == pytest.approx(flipped_share(signed_ranks))
    assert permutation_p(changes) == pytest.approx(flipped_share(changes))


def test_many_pairs_are_sampled_the_same_way_each_time():
    changes = np.random.default_rng(0).normal(0.3, 1, 16)
    assert permutation_p(changes) == permutation_p(changes)
    assert permutation_p(changes) == pytest.approx(flipped_share(changes), abs=0.015)


def test_interval_by_hand():
    """The mean is 2, its standard error 1/√3, and t with 2 degrees of freedom 4.303."""
    assert t_interval(np.array([1.0, 2, 3])) == pytest.approx((-0.484, 4.484), abs=1e-3)


def test_rounding_noise_is_no_difference_at_any_scale():
    assert differences([0.3, 0.2, 0.1 + 0.2], [0.2, 0.1, 0.3]).tolist() == [0.1, 0.1, 0]
    assert differences([3e-12, 0], [1e-12, 0]) == pytest.approx([2e-12, 0], rel=1e-6, abs=0)


def test_holm_by_hand():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]
    assert holm([]) == []


def test_the_smallest_p_is_what_the_tests_can_reach():
    changes = np.arange(1.0, 8)
    assert smallest_p(7) == wilcoxon_p(changes) == permutation_p(changes)
