"""Causal filters. Each starts as if its first sample had always been there, so that an
amplifier's offset causes no spike."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # scipy.signal takes a second to load, and does so on first use

from semgx.core.arrays import Array
from semgx.core.steps import Step, stored

IMPULSE_RESPONSE_S = 2.0


def _sosfilt_in_place(sections: Array, channels: Array, state: Array) -> None:
    """`channels` is (channels, samples), and `state` (channels, sections, 2)."""
    by_section = state.swapaxes(0, 1)
    channels[:], by_section[:] = scipy.signal.sosfilt(sections, channels, zi=by_section)


def _quickest_sosfilt() -> Callable[[Array, Array, Array], None]:
    """SciPy's own kernel, if it is still there. On a live chunk, its wrapper takes most time."""
    module = getattr(scipy.signal, "_sosfilt", None)
    return getattr(module, "_sosfilt", _sosfilt_in_place)


@stored("iir")
@dataclass(eq=False)
class Iir(Step):
    """Second-order sections, in SciPy's layout: rows of b0, b1, b2, 1, a1, a2."""

    sections: Array

    def __post_init__(self) -> None:
        self.sections = np.array(self.sections, dtype=np.float64, order="C")
        self._settled: Array = scipy.signal.sosfilt_zi(self.sections)
        self._sosfilt = _quickest_sosfilt()
        self.reset()

    def reset(self) -> None:
        self._state: Array | None = None

    def process(self, chunk: Array) -> Array:
        channels = np.array(chunk.T, dtype=np.float64, order="C")
        if self._state is None:
            self._state = channels[:, :1, None] * self._settled
        if len(channels) != len(self._state):  # the kernel checks no bounds
            raise ValueError(f"The filter has {len(self._state)} channels, not {len(channels)}.")
        self._sosfilt(self.sections, channels, self._state)
        return channels.T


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
    impulse = scipy.signal.unit_impulse(round(IMPULSE_RESPONSE_S * rate_hz))
    responses = [step.taps for step in filters if isinstance(step, Fir)]
    responses += [scipy.signal.sosfilt(s.sections, impulse) for s in filters if isinstance(s, Iir)]
    return float(sum(np.average(np.arange(len(h)), weights=h**2) for h in responses) / rate_hz)
