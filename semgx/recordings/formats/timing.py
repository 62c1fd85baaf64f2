"""From time stamps, which are rounded, jitter and jump, to a sample rate."""

from dataclasses import dataclass, replace

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.core.errors import counted, require
from semgx.recordings.read_options import NO_TIME_COLUMN, settle_with

FITTED_STAMPS = 50_000
EVEN_STEPS = 0.8  # the shortest step over the longest
MOST_REPEATED_SHARE = 0.02
# Fast signals come from a steady converter, and stamps this near to a line only show when the
# samples arrived. Slow signals keep uneven stamps.
SLOWEST_STEADY_HZ = 150.0
ARRIVAL_JITTER_S = 0.05
LONGEST_STRETCH = 20  # times its rows that filling gaps may make a recording
FILLED_IN_ANY_FILE = 100_000
IGNORE_TIME = (
    f"Correct the time column, or ignore it with {settle_with('time_column', NO_TIME_COLUMN)} "
    f"and give {settle_with('rate_hz', 'N')}."
)


@dataclass(frozen=True, eq=False)
class TimeBase:
    """Row k is sample `slots[k]` of an even grid, or sample k if no rows are missing.

    `stamps_s` is kept when no grid fits. `error_s` is how far the stamps stray from the grid, and
    `exact` says that rounding explains it.
    """

    rate_hz: float | None
    start_s: float = 0.0
    slots: Indices | None = None
    stamps_s: Array | None = None
    error_s: float = 0.0
    exact: bool = True
    findings: tuple[str, ...] = ()

    def place(self, values: Array) -> Array:
        """The rows' values on the grid, with NaN for the missing ones."""
        if self.slots is None:
            return values
        placed = np.full(self.slots[-1] + 1, np.nan)
        placed[self.slots] = values
        return placed


def time_base(stamps_s: Array) -> TimeBase:
    """The time base of finite stamps."""
    if len(stamps_s) < 2 or stamps_s[0] == stamps_s.max() == stamps_s.min():
        return TimeBase(None, float(stamps_s[0]) if len(stamps_s) else 0.0)
    steps = np.diff(stamps_s)
    shortest, longest = steps.min(), steps.max()
    if shortest > EVEN_STEPS * longest and (base := _fit(stamps_s, None)).error_s < shortest / 2:
        return base
    if shortest < 0:
        return _despite_going_back(stamps_s, steps)
    if shortest == 0 and (once := _despite_repeats(stamps_s, steps)) is not None:
        return once
    resolution_s = _resolution_s(steps)
    strides = _strides_on_grid(steps, resolution_s)
    if strides is not None and strides.mean() < 2:
        base = _fit(stamps_s, strides)
        if base.error_s * (base.rate_hz or 0) < 0.75:
            return base
    wait_s = _usual_wait_s(steps)
    fits = [_fit(stamps_s, None)]
    if (is_jump := steps > 3 * wait_s).any() and steps[~is_jump].any():
        fits.append(_fit(stamps_s, np.where(is_jump, np.rint(steps / steps[~is_jump].mean()), 1)))
    base = min(fits, key=lambda fit: fit.error_s)
    if base.error_s <= resolution_s * (1.2 if base.slots is None else 3):
        return base
    return _despite_jitter(base, stamps_s, wait_s)


def _fit(stamps_s: Array, strides: Array | None) -> TimeBase:
    """The grid through the stamps, when each row is `strides` samples after the one before."""
    rows, slots = len(stamps_s), None
    findings: tuple[str, ...] = ()
    if strides is not None and strides.max() > 1:
        first = int(np.argmax(strides > 1))
        require(
            strides.sum() <= LONGEST_STRETCH * rows + FILLED_IN_ANY_FILE,
            f"Its time jumps by {np.diff(stamps_s).max():g} s, far more than its rows cover. "
            + IGNORE_TIME,
        )
        slots = np.concatenate([[0], np.cumsum(strides)]).astype(np.intp)
        findings = (
            f"Its time jumps {counted((strides > 1).sum(), 'time')}, first after "
            f"{stamps_s[first]:.10g} s, "
            f"which leaves gaps of {counted(slots[-1] + 1 - rows, 'row')} in all.",
        )
    picked = np.linspace(0, rows - 1, min(rows, FITTED_STAMPS)).astype(np.intp)
    position = (picked if slots is None else slots[picked]).astype(float)
    elapsed_s = stamps_s[picked] - stamps_s[0]
    position -= position.mean()
    period_s = float((position * elapsed_s).sum() / (position * position).sum())
    require(1e-12 < period_s < 1e12, f"Its time does not advance in any usual way. {IGNORE_TIME}")
    error_s = float(np.ptp(elapsed_s - period_s * position))
    doubt = error_s * min(0.5, 10 / np.sqrt(len(picked))) / (period_s * np.ptp(position))
    rate_hz = _roundest(1 / period_s, doubt)
    return TimeBase(rate_hz, float(stamps_s[0]), slots, error_s=error_s, findings=findings)


def _roundest(rate_hz: float, doubt: float) -> float:
    """The number with the fewest digits within a share `doubt` of the rate."""
    rounded = [float(f"{rate_hz:.{digits}g}") for digits in range(2, 11)]
    return next((rate for rate in rounded if abs(rate / rate_hz - 1) <= doubt), rounded[-1])


def _resolution_s(steps: Array) -> float:
    """The last decimal place of the stamps, or 0 if they are finer than 10 µs."""
    sample = steps[:FITTED_STAMPS]
    for place in 10.0 ** -np.arange(6):
        if np.abs(sample - place * np.rint(sample / place)).max() < min(1e-6, place / 20):
            return float(place)
    return 0.0


def _strides_on_grid(steps: Array, resolution_s: float) -> Array | None:
    """How many periods each step spans, or None unless steps are whole numbers of periods."""
    middle = np.quantile(steps, 0.5, method="lower")
    if middle <= 0:
        return None
    period_s = steps[np.abs(steps - middle) < middle / 2].mean()
    periods = steps / period_s
    strides: Array = np.maximum(np.floor(periods + 0.4), 1)
    # 800 Hz in whole milliseconds steps 1, 1, 1, 2: too regular for lost rows.
    is_rounding = resolution_s > 0.6 * period_s and is_periodic(np.flatnonzero(strides == 2))
    return None if is_rounding or np.mean(np.abs(periods - strides) > 0.25) > 0.01 else strides


def is_periodic(positions: Indices) -> bool:
    spacing = np.diff(positions)
    return len(spacing) >= 4 and bool(np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.9)


def _usual_wait_s(steps: Array) -> float:
    """The step in which a typical instant falls, which for bunched stamps is between bunches."""
    ordered = np.sort(steps[steps > 0])
    ordered = ordered[: len(ordered) - min(5, len(ordered) // 10)]
    elapsed = np.cumsum(ordered)
    return float(ordered[np.searchsorted(elapsed, elapsed[-1] / 2)])


def _despite_jitter(base: TimeBase, stamps_s: Array, wait_s: float) -> TimeBase:
    rate_hz = base.rate_hz or 0.0
    is_fast = rate_hz >= SLOWEST_STEADY_HZ
    if base.error_s * rate_hz <= 0.5:
        return base
    strays = (
        f"Its time stamps are uneven: they stray {1000 * base.error_s:.3g} ms from {rate_hz:g} Hz."
    )
    if is_fast and base.error_s <= max(3 * wait_s, ARRIVAL_JITTER_S):
        findings = (*base.findings, f"{strays} The samples are taken as evenly spaced.")
        return replace(base, exact=False, findings=findings)
    return replace(base, slots=None, stamps_s=stamps_s, exact=False, findings=(strays,))


def _despite_repeats(stamps_s: Array, steps: Array) -> TimeBase | None:
    """The grid of stamps that are even but for a few rows written twice, of which one is kept."""
    repeats, forward = np.flatnonzero(steps == 0), steps[steps > 0]
    is_rare = len(repeats) <= MOST_REPEATED_SHARE * len(steps) and not is_periodic(repeats)
    if not is_rare or forward.min() <= EVEN_STEPS * forward.max():
        return None
    finding = (
        f"Its time repeats {counted(len(repeats), 'time')}, first at "
        f"{stamps_s[repeats[0]]:.10g} s. The last row of each instant is kept."
    )
    slots = np.concatenate([[0], np.cumsum(steps > 0)])
    return replace(_fit(np.delete(stamps_s, repeats), None), slots=slots, findings=(finding,))


def _despite_going_back(stamps_s: Array, steps: Array) -> TimeBase:
    """Rows keep their order, at the rate of the steps that go forward as usual."""
    back = np.flatnonzero(steps < 0)
    fault = (
        f"Its time goes backwards {counted(len(back), 'time')}, first from "
        f"{stamps_s[back[0]]:.10g} s to "
        f"{stamps_s[back[0] + 1]:.10g} s."
    )
    require(len(back) < len(steps) / 2 and steps.max() > 0, f"{fault} {IGNORE_TIME}")
    is_usual = (steps >= 0) & (steps <= 3 * _usual_wait_s(steps))
    # A stamp that is out of place spoils the steps on both sides of it too.
    is_usual[np.clip([back - 1, back + 1], 0, len(steps) - 1)] = False
    require(steps[is_usual].any(), f"{fault} {IGNORE_TIME}")
    mended = _fit(np.concatenate([[0], np.cumsum(steps[is_usual])]), None)
    straight = np.ptp(stamps_s - np.linspace(stamps_s[0], stamps_s[-1], len(stamps_s)))
    if straight <= ARRIVAL_JITTER_S < stamps_s[-1] - stamps_s[0]:
        mended = _fit(stamps_s, None)
    finding = f"{fault} The rows are kept in their order and taken as evenly spaced."
    return replace(mended, start_s=float(stamps_s[0]), exact=False, findings=(finding,))
