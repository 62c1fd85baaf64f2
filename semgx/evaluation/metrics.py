"""Errors and accuracies. Each function takes one array for each trial, and pools the windows."""

from collections.abc import Sequence

import numpy as np

from semgx.core.arrays import Array, Indices

RELATIVE_FLOOR = 0.2  # of the largest measured size in the trial
LONGEST_LAG_S = 1.0


def relative_errors(measured: Array, estimated: Array) -> Array:
    """|error| / |measured| in one trial; NaN where |measured| is under a fifth of its largest."""
    size = np.abs(measured)
    counted = (size >= RELATIVE_FLOOR * size.max(initial=0)) & (size > 0)
    return np.where(counted, np.abs(estimated - measured) / np.where(counted, size, 1), np.nan)


def is_constant(values: Array) -> bool:
    return bool(np.ptp(values) <= 1e-9 * np.abs(values).max())


def errors(measured: Sequence[Array], estimated: Sequence[Array]) -> dict[str, float]:
    """`rmse`, `abs_error`, `rel_error` and `r2`, leaving out any that is not defined."""
    truth = np.concatenate([[], *measured])
    if not len(truth):
        return {}
    error = np.concatenate(estimated) - truth
    found = {"rmse": np.sqrt(np.mean(error**2)), "abs_error": np.abs(error).mean()}
    if not is_constant(truth):
        found["r2"] = 1 - np.mean(error**2) / truth.var()
    relative = np.concatenate(list(map(relative_errors, measured, estimated)))
    if np.isfinite(relative).any():
        found["rel_error"] = np.nanmean(relative)
    return {name: float(value) for name, value in found.items()}


def fitted_line(measured: Array, estimated: Array) -> dict[str, float]:
    """The `slope` and `intercept` of estimated on measured."""
    if is_constant(measured):
        return {}
    slope = float(np.mean((measured - measured.mean()) * estimated) / measured.var())
    return {"slope": slope, "intercept": float(estimated.mean() - slope * measured.mean())}


def lag_s(measured: Sequence[Array], estimated: Sequence[Array], step_s: float) -> float | None:
    """How far the estimate trails the measurement: the shift at which they correlate best.

    Windows are evenly spaced, with NaN for a missing one. The peak is refined by a parabola.
    None if there is no peak within a second.
    """
    reach = min(round(LONGEST_LAG_S / step_s), max(map(len, measured)) // 3)
    apart = np.full(reach, np.nan)
    truth, guess = (
        np.concatenate([p for x in xs for p in (apart, x)]) for xs in (measured, estimated)
    )
    correlations = []
    for shift in range(-reach, reach + 1):
        moved = np.roll(guess, -shift)
        both = np.isfinite(truth + moved)
        if both.sum() < 3 or is_constant(truth[both]) or is_constant(moved[both]):
            return None
        correlations.append(np.corrcoef(truth[both], moved[both])[0, 1])
    best = int(np.argmax(correlations))
    if best in (0, 2 * reach):
        return None
    before, peak, after = correlations[best - 1 : best + 2]
    return float(best - reach + (after - before) / (2 * (2 * peak - before - after))) * step_s


def confusion(measured: Array, decided: Array, classes: int) -> Indices:
    """Counts with a row for each true class, and a column for each decision and then rejection."""
    columns = np.nan_to_num(decided, nan=classes).astype(int)
    cells = measured.astype(int) * (classes + 1) + columns
    return np.bincount(cells, minlength=classes * (classes + 1)).reshape(classes, classes + 1)


def example_accuracy(measured: Sequence[Array], decided: Sequence[Array]) -> float:
    """The share of stretches of one class whose commonest accepted decision is right."""
    right = []
    for truth, choices in zip(measured, decided, strict=True):
        cuts = np.flatnonzero(np.diff(truth)) + 1
        for labels, votes in zip(np.split(truth, cuts), np.split(choices, cuts), strict=True):
            accepted = votes[np.isfinite(votes)].astype(int)
            if len(labels):
                right.append(len(accepted) > 0 and np.bincount(accepted).argmax() == labels[0])
    return float(np.mean(right))
