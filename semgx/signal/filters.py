"""Causal filters. Each starts as if its first sample had always been there, so that an
amplifier's offset causes no spike."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from semgx.core.arrays import Array
from semgx.core.steps import Step, stored

IMPULSE_RESPONSE_S = 2.0


@stored("iir")
@dataclass(eq=False)
class Iir(Step):
    """Second-order sections, in SciPy's layout: rows of b0, b1, b2, 1, a1, a2."""

    sections: Array

    def __post_init__(self) -> None:
        self._settled: Array = signal.sosfilt_zi(self.sections)[:, :, None]
        self.reset()

    def reset(self) -> None:
        self._state: Array | None = None

    def process(self, chunk: Array) -> Array:
        if self._state is None:
            self._state = self._settled * chunk[0]
        filtered: Array
        filtered, self._state = signal.sosfilt(self.sections, chunk, axis=0, zi=self._state)
        return filtered


@stored("fir")
@dataclass(eq=False)
class Fir(Step):
    """y[n] = Σ taps[k]·x[n − k]."""

    taps: Array

    def reset(self) -> None:
        self._history: Array | None = None

    def process(self, chunk: Array) -> Array:
        if self._history is None:
            self._history = np.repeat(chunk[:1], len(self.taps) - 1, axis=0)
        padded = np.concatenate([self._history, chunk])
        self._history = padded[len(chunk) :].copy()
        return np.column_stack([np.convolve(column, self.taps, "valid") for column in padded.T])


@stored("rectify")
@dataclass
class Rectify(Step):
    """The absolute value."""

    def process(self, chunk: Array) -> Array:
        return np.abs(chunk)


@stored("gain")
@dataclass(eq=False)
class Gain(Step):
    """Each channel times its own factor."""

    factors: Array

    def process(self, chunk: Array) -> Array:
        return chunk * self.factors


def delay_s(filters: list[Step], rate_hz: float) -> float:
    """The chain's delay: each linear filter's group delay, averaged over the band it passes.

    That average is the centre of energy of the impulse response.
    """
    impulse = signal.unit_impulse(round(IMPULSE_RESPONSE_S * rate_hz))
    responses = [step.taps for step in filters if isinstance(step, Fir)]
    responses += [signal.sosfilt(s.sections, impulse) for s in filters if isinstance(s, Iir)]
    return float(sum(np.average(np.arange(len(h)), weights=h**2) for h in responses) / rate_hz)
