"""The filter chain as calls to c/semgx_filters.h, in the forms that suit float32."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import signal

from semgx.core.arrays import Array
from semgx.core.steps import Step
from semgx.export.literals import literal
from semgx.export.program import Program
from semgx.signal.filters import Fir, Gain, Iir, Rectify

ROUNDING = 1e-12  # of the coefficients' size: a smaller sum is meant to be 0


def write_filters(program: Program, filters: Sequence[Step]) -> None:
    for step in filters:
        if type(step) in WRITERS:
            program.filters.append(f"x = {WRITERS[type(step)](program, step)};")
        else:
            program.refused.append(f"the filter {type(step).__name__}")


def ignores_offset(filters: Sequence[Step]) -> bool:
    """Whether adding a constant to a muscle's samples changes nothing after the filters."""
    first = filters[0] if filters else None
    if isinstance(first, Iir):
        return not _sum_or_zero(first.sections[:, :3]).all()
    return isinstance(first, Fir) and not _sum_or_zero(first.taps)


def _sum_or_zero(coefficients: Array) -> Array:
    """Along the last axis. A filter that blocks an offset then does so exactly."""
    sums = coefficients.sum(axis=-1)
    return np.where(np.abs(sums) > ROUNDING * np.abs(coefficients).sum(axis=-1), sums, 0.0)


def _balanced(sections: Array) -> Array:
    """The same filter with its gain shared out, so that no section's output underflows."""
    peaks = np.array([np.abs(signal.freqz(row[:3], row[3:])[1]).max() for row in sections])
    factors = np.exp(np.log(peaks).mean()) / peaks
    return np.column_stack([sections[:, :3] * factors[:, None], sections[:, 3:]])


def _memory(program: Program, floats: int) -> str:
    program.headers.add("semgx_filters.h")
    program.filter_memory += floats
    return f"memory + {program.filter_memory - floats}, first"


def _iir(program: Program, step: Iir) -> str:
    sections = _balanced(step.sections)
    b0, _, b2, _, a1, a2 = sections.T
    level = _sum_or_zero(sections[:, :3])
    table = np.column_stack([level, b0 - b2, b2, 1 + a1 + a2, 1 - a2])
    name = program.table(
        "sections",
        "An IIR filter. The sections that block an offset come first.",
        table[np.argsort(level != 0, kind="stable")],
        struct="semgx_section",
    )
    return f"semgx_iir(x, {name}, {len(table)}, {_memory(program, 2 * len(table) + 2)})"


def _fir(program: Program, step: Fir) -> str:
    gain = float(_sum_or_zero(step.taps))
    weights = np.cumsum(step.taps) - gain
    name = program.table("fir_weights", "A FIR filter, on the changes between samples.", weights)
    memory = _memory(program, len(weights) + 1)
    return f"semgx_fir(x, {literal(gain)}, {name}, {len(weights)}, {memory})"


def _gain(program: Program, step: Gain) -> str:
    return f"x * {program.table('gains', 'A factor for each muscle.', step.factors)}[m]"


WRITERS: dict[type, Callable[[Program, Any], str]] = {
    Iir: _iir,
    Fir: _fir,
    Gain: _gain,
    Rectify: lambda program, step: "fabsf(x)",
}
