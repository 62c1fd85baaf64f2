"""A Hill muscle model of joint torque: active force only, with Thelen's (2003) curves."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, fields, replace
from fnmatch import fnmatch

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.core.errors import require
from semgx.core.progress import Advance
from semgx.core.steps import Step, stored
from semgx.models.learner import Fitted, Problem

LENGTH_SHAPE = 0.45
VELOCITY_SHAPE = 0.25
LENGTHENING_FORCE = 1.4
TOP_SPEED = 10.0  # optimal fibre lengths a second
AMPLITUDE_FEATURES = ("MAV", "RMS")
MOST_FIT_WINDOWS = 2000


def activation(excitation: Array, shape: Array) -> Array:
    """a = (e^(A·u) − 1) / (e^A − 1)."""
    return np.expm1(shape * excitation) / np.expm1(shape)


def force_length(length: Array) -> Array:
    """The share of the peak force at a length in optimal fibre lengths."""
    return np.asarray(np.exp(-((length - 1) ** 2) / LENGTH_SHAPE))


def force_velocity(velocity: Array) -> Array:
    """The share of the isometric force at a velocity in top speeds, negative when shortening."""
    shortening = velocity.clip(-1, 0)
    stretch = np.maximum(velocity, 0) * (2 + 2 / VELOCITY_SHAPE) / (LENGTHENING_FORCE - 1)
    return np.where(
        velocity < 0,
        (1 + shortening) / (1 - shortening / VELOCITY_SHAPE),
        (1 + LENGTHENING_FORCE * stretch) / (1 + stretch),
    )


@stored("hill")
@dataclass(eq=False)
class HillMuscles(Step):
    """τ = offset + Σ direction·r·a·f_l·f_v·F0·cos φ, between the decoder's scalings.

    `parameters` has a row for each field of `HillBounds` and a column for each muscle.
    `joint_columns` points at angle and velocity; without them the contraction is isometric.
    """

    input_mean: Array
    input_scale: Array
    amplitude_columns: Indices
    joint_columns: Indices
    strongest: Array
    directions: Array
    parameters: Array
    offset: float
    target_mean: float
    target_scale: float

    def process(self, chunk: Array) -> Array:
        inputs = chunk * self.input_scale + self.input_mean
        shape, peak_n, arm_m, fibre_m, optimal_deg, pennation_deg = self.parameters
        excitation = (inputs[:, self.amplitude_columns] / self.strongest).clip(0, 1)
        force = activation(excitation, shape) * peak_n * np.cos(np.radians(pennation_deg))
        if len(self.joint_columns):
            angle_deg, velocity_deg_s = inputs[:, self.joint_columns].T[:, :, None]
            stretch = -self.directions * np.radians(arm_m / fibre_m)  # fibre lengths a degree
            force *= force_length(1 + stretch * (angle_deg - optimal_deg))
            force *= force_velocity(stretch * velocity_deg_s / TOP_SPEED)
        torque: Array = self.offset + force @ (self.directions * arm_m)
        return (torque[:, None] - self.target_mean) / self.target_scale


@dataclass(frozen=True)
class HillBounds:
    """The lowest and highest value that the fit may give each muscle."""

    shape: tuple[float, ...] = (-3.0, -0.001)
    """The activation's shape factor A."""
    force_n: tuple[float, ...] = (5.0, 2500.0)
    """F0, the force at the strongest EMG in training, which need not be a maximum contraction."""
    moment_arm_m: tuple[float, ...] = (0.015, 0.08)
    """The moment arm r."""
    fibre_length_m: tuple[float, ...] = (0.06, 0.2)
    """The optimal fibre length."""
    optimal_angle_deg: tuple[float, ...] = (0.0, 140.0)
    """The joint angle at which the fibres have their optimal length."""
    pennation_deg: tuple[float, ...] = (0.0, 15.0)
    """The pennation angle φ."""

    def __post_init__(self) -> None:
        for name, pair in vars(self).items():
            require(
                len(pair) == 2 and pair[0] < pair[1], f"model.bounds.{name} must be [low, high]."
            )
        require(self.shape[1] < 0, "model.bounds.shape must stay under 0.")
        require(self.fibre_length_m[0] > 0, "model.bounds.fibre_length_m must stay above 0.")


@dataclass(frozen=True)
class Hill:
    """Fits each muscle's parameters within bounds, by least squares."""

    muscles: Sequence[str]
    measured_torque: bool = False
    """Whether to fit a sensor's offset as well. It follows the data."""
    extensors: tuple[str, ...] = ("*tri*", "*anconeus*", "*ext*")
    """Globs for the muscles that pull the negative way. The others are flexors."""
    bounds: HillBounds = field(default_factory=HillBounds)
    """The bounds of the fit."""

    def fit(self, problems: Sequence[Problem], advance: Advance) -> list[Fitted]:
        fitted = []
        for problem in problems:
            fitted.append(self._fit(problem))
            advance(1)
        return fitted

    def _start(self, problem: Problem, inputs: Array) -> HillMuscles:
        features = np.array([column.feature for column in problem.columns])
        usable = [name for name in AMPLITUDE_FEATURES if name in features]
        require(
            problem.kind == "torque" and usable,
            "model=hill estimates a torque from MAV or RMS. Use it in a torque experiment, with "
            "features=mav and inputs.components=null.",
        )
        columns = np.flatnonzero(features == usable[0])
        amplitudes = (inputs * problem.input_scale + problem.input_mean)[:, columns]
        extends = [any(fnmatch(m.lower(), g.lower()) for g in self.extensors) for m in self.muscles]
        return HillMuscles(
            problem.input_mean,
            problem.input_scale,
            amplitude_columns=columns,
            joint_columns=np.flatnonzero(np.isin(features, ["angle", "velocity"])),
            strongest=np.maximum(amplitudes.max(axis=0), 1e-30),
            directions=np.where(extends, -1.0, 1.0),
            parameters=np.empty(0),
            offset=0.0,
            target_mean=problem.target_mean,
            target_scale=problem.target_scale,
        )

    def _fit(self, problem: Problem) -> Fitted:
        from scipy.optimize import least_squares

        inputs, targets = problem.stacked()
        start, stride = self._start(problem, inputs), -(-len(inputs) // MOST_FIT_WINDOWS)
        low, high = np.array(astuple(self.bounds)).T[:, :, None]
        grid = len(fields(self.bounds)), len(self.muscles)

        def muscles_at(places: Array) -> HillMuscles:
            """`places` runs from 0 to 1 between each parameter's bounds."""
            step = replace(start, parameters=low + (high - low) * places.reshape(grid))
            if self.measured_torque:
                error = targets[::stride] - step.process(inputs[::stride])
                step.offset = float(error.mean()) * problem.target_scale
            return step

        def errors(places: Array) -> Array:
            return (muscles_at(places).process(inputs[::stride]) - targets[::stride])[:, 0]

        guess = np.full(grid, 0.5)
        guess[1] = 0.05  # everyday contractions are far under the highest force
        best = least_squares(errors, guess.ravel(), bounds=(0, 1), ftol=1e-4, max_nfev=60).x
        return Fitted(muscles_at(best), f"hill-{len(self.muscles)}", best.size)
