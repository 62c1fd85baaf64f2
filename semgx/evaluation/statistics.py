"""Spread over subjects or trials. Windows overlap, so they are never the unit."""

from collections.abc import Sequence

import numpy as np

RESAMPLES = 4000


def bootstrap_interval(values: Sequence[float], seed: int = 0) -> tuple[float, float]:
    """The 95% percentile interval of the mean."""
    means = np.random.default_rng(seed).choice(values, (RESAMPLES, len(values))).mean(axis=1)
    low, high = np.percentile(means, [2.5, 97.5])
    return float(low), float(high)


def spread(values: Sequence[float]) -> dict[str, float]:
    """`mean`, `sd`, `ci_low` and `ci_high`; nothing for fewer than two values."""
    if len(values) < 2:
        return {}
    low, high = bootstrap_interval(values)
    mean, sd = float(np.mean(values)), float(np.std(values, ddof=1))
    return {"mean": mean, "sd": sd, "ci_low": low, "ci_high": high}
