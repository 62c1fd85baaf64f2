"""Patterns in a column's values that show a counter, a clock or a marker."""

import numpy as np

from semgx.core.arrays import Array

FEWEST_ROWS = 10  # fewer show no pattern
SAMPLED_ROWS = 2000
LONG_ENOUGH_ROWS = 200  # over fewer, a movement can be a straight line
MOST_MARKER_VALUES = 64
MOST_MARKER_CHANGES = 0.02


def is_counting(values: Array) -> bool:
    """Whether values mostly go up by one. A counter may wrap round or skip."""
    return len(values) >= FEWEST_ROWS and np.mean(np.diff(values[:SAMPLED_ROWS]) == 1) > 0.85


def counts_in_other_steps(values: Array) -> bool:
    """Whether whole numbers change by one step, up or down, but for wrapping round or skipping."""
    steps = _steps(values)
    if len(steps) < LONG_ENOUGH_ROWS:
        return False
    usual = np.sort(steps)[len(steps) // 2]
    return bool(usual and usual % 1 == 0 and np.count_nonzero(steps == usual) > 0.65 * len(steps))


def is_spare_clock(values: Array) -> bool:
    """Whether values rise in a straight line from the first row to the last."""
    if len(values) < LONG_ENOUGH_ROWS or not is_ramp(values):
        return False
    line = np.linspace(values[0], values[-1], len(values))
    return bool(np.abs(values - line).max() < 0.02 * (values[-1] - values[0]))


def rises(values: Array) -> bool:
    steps = _steps(values)
    return bool((steps > 0).any() and (steps < 0).sum() <= 0.05 * (steps > 0).sum())


def is_ramp(values: Array) -> bool:
    """Rising at about the same pace in every quarter of the rows."""
    steps = _steps(values)
    if len(steps) < FEWEST_ROWS - 1 or not rises(values) or np.mean(steps > 0) < 0.1:
        return False
    quarters = [
        np.minimum(part, 3 * np.quantile(steps, 0.95)).mean() for part in np.array_split(steps, 4)
    ]
    return bool(min(quarters) > 0.7 * max(quarters)) and rises(values[:: len(values) // 100 + 1])


def is_stepped(values: Array) -> bool:
    """A few whole values, or two of any kind, each held for long. Or a line of only 0 and 1."""
    if len(values) < FEWEST_ROWS:
        return False
    if len(values) >= LONG_ENOUGH_ROWS and _is_binary(values[:SAMPLED_ROWS]) and _is_binary(values):
        return bool(np.ptp(values))
    if np.mean(np.diff(values[:SAMPLED_ROWS]) != 0) > 5 * MOST_MARKER_CHANGES:
        return False
    changes = np.flatnonzero(np.diff(values) != 0)
    if not 0 < len(changes) <= MOST_MARKER_CHANGES * len(values):
        return False
    levels = np.unique(values[np.append(changes, -1)])
    is_whole = np.array_equal(levels, np.rint(levels))
    return bool(np.isfinite(levels).all()) and len(levels) <= (
        MOST_MARKER_VALUES if is_whole else 2
    )


def _is_binary(values: Array) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def _steps(values: Array) -> Array:
    sample = values[:SAMPLED_ROWS]
    return np.diff(sample[np.isfinite(sample)])
