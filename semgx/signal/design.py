"""Filter chains: from the config's frequencies to steps for one sample rate."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import scipy

from semgx.core.errors import require
from semgx.core.notices import notify
from semgx.core.plugins import Plugin
from semgx.core.steps import Step
from semgx.signal.filters import Fir, Iir

HIGHEST_EDGE = 0.45  # of the sample rate


@dataclass(frozen=True)
class Preprocess:
    """What happens to the EMG before it is cut into windows."""

    mains_hz: Literal[50, 60, "auto"] = "auto"
    """The frequency that the notch removes; `auto` finds it in the training trials."""
    filters: dict[str, Plugin[Step | None]] = field(default_factory=dict)
    """The filters in order, each under a name of your choice."""
    max_gap_ms: float = 20.0
    """Missing samples hold the last value. Windows that touch a longer gap are left out."""

    def __post_init__(self) -> None:
        require(self.max_gap_ms >= 0, "preprocess.max_gap_ms must be 0 or more.")

    @property
    def follows_mains(self) -> bool:
        return any(plugin.takes("mains_hz") for plugin in self.filters.values())

    def design(self, rate_hz: float, mains_hz: float) -> list[Step]:
        """The chain for this rate. Neighbouring IIR filters become one, which runs faster."""
        chain: list[Step] = []
        for plugin in self.filters.values():
            step = plugin.create(rate_hz=rate_hz, mains_hz=mains_hz)
            if isinstance(step, Iir) and chain and isinstance(chain[-1], Iir):
                chain[-1] = Iir(np.concatenate([chain[-1].sections, step.sections]))
            elif step is not None:
                chain.append(step)
        return chain


def _edges(rate_hz: float, low_hz: float | None, high_hz: float | None) -> list[float]:
    """The given edges, lowered where the rate cannot carry them."""
    asked = [edge for edge in (low_hz, high_hz) if edge is not None]
    require(asked, "A filter in preprocess.filters needs low_hz, high_hz or both.")
    require(
        asked[0] > 0 and len(set(asked)) == len(asked) and asked == sorted(asked),
        f"In preprocess.filters, 0 < low_hz < high_hz must hold, not {low_hz} and {high_hz}.",
    )
    edges = list(asked)
    highest = HIGHEST_EDGE * rate_hz
    if low_hz is not None and low_hz >= highest:
        edges[0] = highest / 2
    if high_hz is not None:
        edges[-1] = min(high_hz, highest)
    for before, after in zip(asked, edges, strict=True):
        if after != before:
            notify(
                f"A filter edge of {before:g} Hz is too high for data at {rate_hz:g} Hz, "
                f"so it is lowered to {after:g} Hz."
            )
    return edges


def butterworth(
    rate_hz: float, low_hz: float | None = None, high_hz: float | None = None, order: int = 4
) -> Iir:
    """Passes what lies above `low_hz` and below `high_hz`. Either may be left out."""
    require(1 <= order <= 12, f"A Butterworth filter's order must be 1 to 12, not {order}.")
    edges = _edges(rate_hz, low_hz, high_hz)
    band = "lowpass" if low_hz is None else "highpass" if high_hz is None else "bandpass"
    return Iir(scipy.signal.butter(order, np.squeeze(edges), band, fs=rate_hz, output="sos"))


def fir_bandpass(rate_hz: float, low_hz: float, high_hz: float, length_ms: float = 64.0) -> Fir:
    """A Hamming-window band-pass that delays by half its length and removes any offset."""
    half = round(length_ms * rate_hz / 2000)
    require(half >= 2, f"A FIR filter of {length_ms:g} ms has too few taps at {rate_hz:g} Hz.")
    edges = _edges(rate_hz, low_hz, high_hz)
    taps = scipy.signal.firwin(2 * half + 1, edges, pass_zero=False, fs=rate_hz)
    window = np.hamming(len(taps))
    return Fir(taps - window * taps.sum() / window.sum())


def notch(rate_hz: float, mains_hz: float, width_hz: float = 4.0, harmonics: int = 1) -> Iir | None:
    """Removes the mains frequency, and its multiples up to `harmonics`."""
    require(0 < width_hz < mains_hz, f"A notch's width_hz must be between 0 and {mains_hz:g}.")
    require(harmonics >= 1, "A notch's harmonics must be 1 or more.")
    centres = mains_hz * np.arange(1, harmonics + 1)
    centres = centres[centres + width_hz < rate_hz / 2]
    if not len(centres):
        notify(f"Data at {rate_hz:g} Hz cannot carry {mains_hz:g} Hz, so the notch is left out.")
        return None
    return Iir(
        np.array([np.r_[scipy.signal.iirnotch(hz, hz / width_hz, fs=rate_hz)] for hz in centres])
    )


def sample_kalman(noise_ratio: float = 1.0) -> Iir:
    """The settled Kalman filter of a random walk, whose process noise is `noise_ratio` times
    its measurement noise, both as variances."""
    require(noise_ratio > 0, "The sample Kalman filter's noise_ratio must be above 0.")
    predicted = (noise_ratio + np.sqrt(noise_ratio**2 + 4 * noise_ratio)) / 2
    gain = predicted / (predicted + 1)
    return Iir(np.array([[gain, 0, 0, 1, gain - 1, 0]]))
