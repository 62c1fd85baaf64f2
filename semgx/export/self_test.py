"""The self-test's input and expected output. The input is made up, so no one's EMG is shipped."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from semgx.core.arrays import Array
from semgx.decoding.decoder import Decoder
from semgx.decoding.estimates import Estimates, Target
from semgx.decoding.readout import REJECTED
from semgx.models.linear import Scaling

ANGLE_TOLERANCE_DEG = 0.05
RANGE_TOLERANCE = 0.001
SPAN_S, FEWEST_WINDOWS, MOST_WINDOWS = 0.5, 3, 12
LARGEST_COUNT = 127
LOUDNESSES = (0.5, 0.25, 1.0, 0.1)  # in strong contractions
SMOOTHNESSES = (0.5, 0.0, 0.8)  # the pole of a low-pass on the noise


@dataclass(frozen=True, eq=False)
class SelfTest:
    """The samples are `zeros + gains * counts`. `expected` has the fields of `semgx_estimate`."""

    counts: NDArray[np.int8]
    zeros: Array
    gains: Array
    expected: list[tuple[float, ...]]
    tolerance: float


def tolerance_of(target: Target) -> float:
    """How far the C's angle or torque may be from Python's."""
    if target.kind == "angle":
        return ANGLE_TOLERANCE_DEG
    return RANGE_TOLERANCE * (target.high - target.low)


def self_test_of(decoder: Decoder) -> SelfTest:
    """Of several inputs, the one whose estimates vary most: a saturated model proves little."""
    random = np.random.default_rng(0)
    tests = [_attempt(decoder, random, *how) for how in product(SMOOTHNESSES, LOUDNESSES)]
    decoder.reset()
    return max(tests, key=lambda test: len(np.unique(np.round(test.expected, 3)[:, :-2], axis=0)))


def _attempt(
    decoder: Decoder, random: np.random.Generator, smoothness: float, loudness: float
) -> SelfTest:
    cut, muscles = decoder.front_end.features, len(decoder.muscles)
    windows = min(max(round(SPAN_S / decoder.step_s), FEWEST_WINDOWS), MOST_WINDOWS)
    shape = cut.length + (windows - 1) * cut.step, len(decoder.channels)
    first, last = random.uniform(0.3, 1, (2, shape[1]))
    swell = np.linspace(first, last, shape[0])
    waves = swell * signal.lfilter([1], [1, -smoothness], random.normal(size=shape), axis=0)
    waves[0] = 0  # else rounding decides the sign of the first filtered sample
    waves[:, muscles:] = np.linspace(0, 1, shape[0])[:, None]
    counts = np.round(LARGEST_COUNT * waves / np.abs(waves).max(axis=0))

    decoder.reset()
    amplitudes = decoder.front_end.process(counts).amplitudes.mean(axis=0)
    zeros, gains = np.zeros(shape[1]), np.ones(shape[1])
    gains[:muscles] = loudness * decoder.levels / np.where(amplitudes > 0, amplitudes, 1)
    if decoder.uses_angle and isinstance(scaling := decoder.steps[0], Scaling):
        zeros[-1] = scaling.mean[-2]
        gains[-1] = scaling.scale[-1] * shape[0] / decoder.rate_hz / LARGEST_COUNT
    gains[:] = 2 ** np.round(np.log2(gains))  # so that the samples are the same in float32

    decoder.reset()
    expected = _fields(decoder.process(zeros + gains * counts))
    return SelfTest(counts.astype(np.int8), zeros, gains, expected, tolerance_of(decoder.target))


def _fields(estimates: Estimates) -> list[tuple[float, ...]]:
    columns = [estimates.values, estimates.raw]
    if estimates.target.kind == "class":
        choices = np.nan_to_num([estimates.values, estimates.steady], nan=REJECTED).astype(int)
        columns = [*choices, estimates.confidence]
    status = np.zeros(len(estimates), dtype=int)
    return list(zip(*columns, estimates.activity, status, strict=True))
