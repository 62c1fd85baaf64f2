"""Kalman filters on an estimate. The state is its value and its velocity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.core.steps import Step, stored

# Kalata's tracking index: acceleration noise × step² / measurement noise.
TRACKING_INDICES = np.geomspace(0.005, 50, 25)


@stored("kalman")
@dataclass(eq=False)
class Kalman(Step):
    """A constant-velocity filter, driven by white acceleration that is constant over a step.

    With `stop_width` above 0 it is an extended filter: the motion passes through soft end stops,
    which bend it over that width so that it never leaves `low` to `high`.
    """

    step_s: float
    acceleration_sd: float
    measurement_sd: float
    low: float
    high: float
    stop_width: float = 0.0

    def reset(self) -> None:
        self._state: tuple[float, float, float, float, float] | None = None

    def end_stops(self, value: float) -> tuple[float, float]:
        """Where the stops put `value`, and the slope of that mapping."""
        width = self.stop_width
        free = min(max(value, self.low + width), self.high - width)
        if not width or free == value:
            return value, 1.0
        bend = math.tanh((value - free) / width)
        return free + width * bend, 1 - bend * bend

    def process(self, chunk: Array) -> Array:
        dt, noise, push = self.step_s, self.measurement_sd**2, self.acceleration_sd**2
        push_value, push_cross, push_speed = push * dt**4 / 4, push * dt**3 / 2, push * dt**2
        measurements = chunk[:, 0].tolist()
        filtered = []
        if self._state is None:
            self._state = measurements.pop(0), 0.0, noise, 0.0, (self.high - self.low) ** 2
            filtered.append(self._state[0])
        value, speed, value_var, cross, speed_var = self._state
        for measured in measurements:
            # Predict. The speed becomes what the stops let through, so F = [[s, s·dt], [f, s]].
            moved, slope = self.end_stops(value + speed * dt)
            value, speed = moved, (moved - value) / dt
            reach, drag = slope * dt, (slope - 1) / dt
            top = slope * value_var + reach * cross, slope * cross + reach * speed_var
            bottom = drag * value_var + slope * cross, drag * cross + slope * speed_var
            value_var = top[0] * slope + top[1] * reach + push_value
            cross = top[0] * drag + top[1] * slope + push_cross
            speed_var = bottom[0] * drag + bottom[1] * slope + push_speed
            # Correct.
            value_gain, speed_gain = value_var / (value_var + noise), cross / (value_var + noise)
            surprise = measured - value
            value, speed = value + value_gain * surprise, speed + speed_gain * surprise
            speed_var -= speed_gain * cross
            value_var, cross = value_gain * noise, speed_gain * noise
            filtered.append(value)
        self._state = value, speed, value_var, cross, speed_var
        return np.array(filtered).clip(self.low, self.high)[:, None]


def settled_response(tracking_index: float) -> tuple[list[float], list[float]]:
    """Numerator and denominator of the α-β filter into which the linear filter settles."""
    root = (4 + tracking_index - math.sqrt(8 * tracking_index + tracking_index**2)) / 4
    alpha, beta = 1 - root**2, 2 * (1 - root) ** 2
    return [alpha, beta - alpha], [1, alpha + beta - 2, 1 - alpha]


@dataclass(frozen=True)
class KalmanDesign:
    """The Kalman filter on the estimate. Noise levels left out are fitted on training trials."""

    name: Literal["none", "constant_velocity", "extended"] = "none"
    """Which filter. Choose it with `kalman=NAME`."""
    acceleration_sd: float | None = None
    """The process noise, in the target's unit per s²."""
    measurement_sd: float | None = None
    """The noise of the model's estimate, in the target's unit."""
    end_stop_fraction: float = 0.1
    """The width of each of the extended filter's soft end stops, as a share of the range."""

    def __post_init__(self) -> None:
        for name in ("acceleration_sd", "measurement_sd"):
            value = getattr(self, name)
            require(
                value is None or value > 0, f"kalman.{name} must be above 0, or null to fit it."
            )
        require(0 <= self.end_stop_fraction <= 0.5, "kalman.end_stop_fraction must be 0 to 0.5.")

    def fit(
        self,
        raw: Sequence[Array],
        measured: Sequence[Array],
        step_s: float,
        low: float,
        high: float,
    ) -> Kalman:
        """From each training trial's estimates and true values.

        The measurement noise is the estimates' RMSE. The process noise is the one whose filter
        gives the least error.
        """
        estimates, truth = np.concatenate(raw), np.concatenate(measured)
        rmse = float(np.sqrt(np.mean((estimates - truth) ** 2)))
        measurement_sd = self.measurement_sd or max(rmse, 1e-6 * (high - low))
        acceleration_sd = self.acceleration_sd
        if acceleration_sd is None:
            acceleration_sd = _best_index(raw, measured, low, high) * measurement_sd / step_s**2
        width = self.end_stop_fraction * (high - low) if self.name == "extended" else 0.0
        return Kalman(step_s, acceleration_sd, measurement_sd, low, high, width)


def _best_index(raw: Sequence[Array], measured: Sequence[Array], low: float, high: float) -> float:
    estimates, truth = np.full((2, len(raw), max(map(len, raw))), np.nan)
    for row, (trial_raw, trial_measured) in enumerate(zip(raw, measured, strict=True)):
        estimates[row, : len(trial_raw)], truth[row, : len(trial_raw)] = trial_raw, trial_measured
    first, real = estimates[:, :1], np.isfinite(truth)
    moves = np.nan_to_num(estimates - first)

    def error(index: float) -> float:
        filtered = (first + scipy.signal.lfilter(*settled_response(index), moves)).clip(low, high)
        return float(np.square((filtered - truth)[real]).sum())

    return float(min(TRACKING_INDICES, key=error))
