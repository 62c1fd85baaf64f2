"""Scaling, PCA and the model as calls to c/semgx_layers.h and c/semgx_hill.h."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from semgx.core.steps import Step
from semgx.export.literals import literal
from semgx.export.program import Program
from semgx.models.blocks import Average, Chain, Clip, GruLayer, Smoothing, Softmax
from semgx.models.hill import HillMuscles
from semgx.models.linear import Linear, Scaling
from semgx.models.network import Network
from semgx.models.sklearn_model import SklearnEstimator

FIRST = "!decoder->model_started"
ACTIVATIONS = {"tanh": "semgx_tanh", "sigmoid": "semgx_sigmoid", "relu": "semgx_relu"}


class Vector(NamedTuple):
    """A C expression that points at `width` floats. Scratch space is free from `free` on."""

    name: str
    width: int
    free: int = 0


def write_steps(program: Program, steps: Sequence[Step], x: Vector) -> Vector:
    """Add the calls that apply `steps` to `x`, and return where they leave the result."""
    program.headers.add("semgx_layers.h")
    for step in steps:
        if type(step) in WRITERS:
            x = WRITERS[type(step)](program, step, x)
        elif isinstance(step, SklearnEstimator):
            program.refused.append("the scikit-learn estimator (model=sklearn)")
        else:
            program.refused.append(f"the step {type(step).__name__}")
    return x


def _scratch(program: Program, stem: str, width: int, after: Vector) -> Vector:
    vector = Vector(program.fresh(stem), width, after.free + width)
    program.need_work(vector.free)
    program.model.append(f"float *const {vector.name} = decoder->work + {after.free};")
    return vector


def _remembered(program: Program, stem: str, width: int, after: Vector) -> Vector:
    name = program.fresh(stem)
    program.model.append(f"float *const {name} = decoder->model_memory + {program.model_memory};")
    program.model_memory += width
    return Vector(name, width, after.free)


def _call(program: Program, function: str, *arguments: object) -> None:
    program.model.append(f"{function}({', '.join(map(str, arguments))});")


def _scaling(program: Program, step: Scaling, x: Vector) -> Vector:
    mean = program.table("input_means", "Each input's mean in training.", step.mean)
    scale = program.table("input_scales", "Each input's spread in training.", step.scale)
    out = _scratch(program, "scaled", x.width, x)
    _call(program, "semgx_scale", x.name, x.width, mean, scale, out.name)
    return out


def _clip(program: Program, step: Clip, x: Vector) -> Vector:
    low = program.table("lows", "The least that each scaled input may be.", step.low)
    high = program.table("highs", "The most that each scaled input may be.", step.high)
    out = _scratch(program, "clipped", x.width, x)
    _call(program, "semgx_clip_each", x.name, x.width, low, high, out.name)
    return out


def _linear(program: Program, step: Linear, x: Vector) -> Vector:
    inputs, outputs = step.weights.shape
    shape = f"A linear map from {inputs} to {outputs}"
    weights = program.table("weights", f"{shape}: a row for each output.", step.weights.T)
    bias = program.table("bias", f"{shape}: its bias.", step.bias)
    out = _scratch(program, "layer", outputs, x)
    _call(program, "semgx_linear", x.name, inputs, weights, bias, outputs, out.name)
    return out


def _network(program: Program, step: Network, x: Vector) -> Vector:
    for layer, activation in zip(step.layers, step.activations, strict=True):
        x = _linear(program, layer, x)
        if activation in ACTIVATIONS:
            _call(program, ACTIVATIONS[activation], x.name, x.width)
        elif activation != "linear":
            program.refused.append(f"the activation {activation}")
    return x


def _softmax(program: Program, _: Softmax, x: Vector) -> Vector:
    out = _scratch(program, "probabilities", x.width, x)
    _call(program, "semgx_softmax", x.name, x.width, out.name)
    return out


def _average(program: Program, step: Average, x: Vector) -> Vector:
    """The members use the same scratch space in turn, beyond that of their mean."""
    if len(step.members) == 1:
        return write_steps(program, step.members, x)
    mean = _scratch(program, "mean", write_steps(Program(), step.members[:1], x).width, x)
    for index, member in enumerate(step.members):
        out = write_steps(program, [member], x._replace(free=mean.free))
        _call(program, "semgx_average", out.name, out.width, index, len(step.members), mean.name)
    return mean


def _smoothing(program: Program, step: Smoothing, x: Vector) -> Vector:
    rates = program.table("rates", "How fast each smoothed copy follows.", step.rates)
    out = _remembered(program, "smoothed", x.width * (len(step.rates) + 1), x)
    _call(program, "semgx_smooth", x.name, x.width, rates, len(step.rates), out.name, FIRST)
    return out


def _gru(program: Program, step: GruLayer, x: Vector) -> Vector:
    driven = _linear(program, Linear(step.input_weights, step.input_bias), x)
    weights = program.table("gru_weights", "A GRU's weights on its state.", step.state_weights.T)
    bias = program.table("gru_bias", "The bias of a GRU's candidates.", step.state_bias)
    state = _remembered(program, "gru_state", len(step.state_bias), x)
    _call(program, "semgx_gru", driven.name, weights, bias, state.width, state.name, FIRST)
    return state


def _hill(program: Program, step: HillMuscles, x: Vector) -> Vector:
    shape, peak_n, arm_m, fibre_m, optimal_deg, pennation_deg = step.parameters
    columns, moves = step.amplitude_columns, len(step.joint_columns) > 0
    peak_torque = step.directions * arm_m * peak_n * np.cos(np.radians(pennation_deg))
    fields = [
        step.input_scale[columns] / step.strongest,
        step.input_mean[columns] / step.strongest,
        shape,
        peak_torque / step.target_scale,
        -step.directions * np.radians(arm_m / fibre_m) * moves,
        optimal_deg,
    ]
    program.headers.add("semgx_hill.h")
    muscles = program.table("muscles", "The Hill model.", np.column_stack(fields), "semgx_muscle")
    joint = program.fresh("angle_deg"), program.fresh("velocity_deg_s")
    for index, name in enumerate(joint):
        value = _unscaled(step, x, step.joint_columns[index]) if moves else "0.0f"
        program.model.append(f"const float {name} = {value};")
    out = _scratch(program, "torque", 1, x)
    offset = (step.offset - step.target_mean) / step.target_scale
    program.model.append(f"*{out.name} = {literal(offset)};")
    for index, column in enumerate(columns):
        arguments = f"&{muscles}[{index}], {x.name}[{column}], {', '.join(joint)}"
        program.model.append(f"*{out.name} += semgx_muscle_torque({arguments});")
    return out


def _unscaled(step: HillMuscles, x: Vector, column: int) -> str:
    mean, scale = literal(step.input_mean[column]), literal(step.input_scale[column])
    return f"{mean} + {scale} * {x.name}[{column}]"


WRITERS: dict[type, Callable[[Program, Any, Vector], Vector]] = {
    Scaling: _scaling,
    Clip: _clip,
    Linear: _linear,
    Network: _network,
    Softmax: _softmax,
    Chain: lambda program, step, x: write_steps(program, step.steps, x),
    Average: _average,
    Smoothing: _smoothing,
    GruLayer: _gru,
    HillMuscles: _hill,
}
