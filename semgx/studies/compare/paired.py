"""Statistics of paired differences. All tests are two-sided."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import stats

from semgx.core.arrays import Array

ALPHA = 0.05
SIGN_PATTERNS = 2**14  # all of them up to 14 pairs, and a fixed random draw beyond
DECIMALS = 9  # of the largest score; `trials.csv` keeps ten digits


def differences(scores: Sequence[float], baseline: Sequence[float]) -> Array:
    """Rounded, so that 0.3 − 0.2 ties with 0.2 − 0.1 and rounding noise counts as no change."""
    size = np.abs([*scores, *baseline]).max() or 1.0
    return np.round(np.subtract(scores, baseline), DECIMALS - int(np.ceil(np.log10(size))))


def t_interval(changes: Array) -> tuple[float, float]:
    """Student's 95% interval of the mean. A bootstrap is far too narrow for a few subjects."""
    count, mean = len(changes), changes.mean()
    half = stats.t.ppf(1 - ALPHA / 2, count - 1) * changes.std(ddof=1) / np.sqrt(count)
    return float(mean - half), float(mean + half)


def wilcoxon_p(changes: Array) -> float:
    """Wilcoxon's signed-rank test, with zeros dropped and tied sizes given their mean rank.

    The ranks' sum is counted exactly. SciPy's would approximate it when there are ties.
    """
    changed = changes[changes != 0]
    ranks = np.rint(2 * stats.rankdata(np.abs(changed))).astype(int)  # doubled, to be whole
    chances = np.zeros(ranks.sum() + 1)
    chances[0] = 1.0
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    smaller = min(ranks[changed > 0].sum(), ranks[changed < 0].sum())
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))


def permutation_p(changes: Array) -> float:
    """The share of sign flips whose mean is at least as far from zero."""
    found = stats.permutation_test(
        (changes,),
        lambda flipped, axis: np.abs(flipped.mean(axis=axis)),
        permutation_type="samples",
        vectorized=True,
        n_resamples=SIGN_PATTERNS,
        alternative="greater",
        random_state=0,
    )
    return float(found.pvalue)


TESTS: dict[str, Callable[[Array], float]] = {"wilcoxon": wilcoxon_p, "permutation": permutation_p}


def smallest_p(pairs: int) -> float:
    """What either test gives when every pair changes the same way."""
    return 2 * 0.5**pairs


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, in the order given."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    scaled = np.take(p_values, order) * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return [float(value) for value in adjusted]
