"""Power spectra, and the mains hum in them."""

from typing import Literal

import numpy as np

from semgx.core.arrays import Array

MainsHz = Literal[50, 60]
MAINS_HZ: tuple[MainsHz, ...] = (50, 60)
SPECTRUM_SEGMENTS = 64
EMG_BAND_START_HZ = 20.0
HUM_HALF_WIDTH_HZ = 1.5
NEIGHBOURS_HZ = 8.0
LOG_PERIODOGRAM_SD = 1.4  # π/√6 for noise, and a little more because segments overlap
HUM_PROMINENCE = 5.0  # power at the mains frequency over that of its neighbours


def spectrum(values: Array, rate_hz: float) -> tuple[Array, Array]:
    """Frequencies and power density by Welch's method, on one-second segments across the signal."""
    frequencies, densities = _periodograms(values, rate_hz)
    with np.errstate(all="ignore"):
        return frequencies, densities.mean(axis=0)


def _periodograms(values: Array, rate_hz: float) -> tuple[Array, Array]:
    """Frequencies, and the power density of each Hann-windowed segment. Gaps count as the mean."""
    length = min(len(values), max(round(rate_hz), 64))
    if length < 4:
        return np.empty(0), np.empty((1, 0))
    count = min(2 * len(values) // length - 1, SPECTRUM_SEGMENTS)
    starts = np.linspace(0, len(values) - length, count).astype(int)
    segments = values[starts[:, None] + np.arange(length)].astype(float)
    present = np.isfinite(segments)
    segments[~present] = 0
    window = np.hanning(length + 1)[:-1]
    with np.errstate(all="ignore"):
        means = segments.sum(axis=1) / np.maximum(present.sum(axis=1), 1)
        power = np.abs(np.fft.rfft((segments - means[:, None]) * present * window)) ** 2
        return np.fft.rfftfreq(length, 1 / rate_hz), 2 * power / (rate_hz * (window**2).sum())


def mains_scores(values: Array, rate_hz: float) -> list[float]:
    """By how many standard errors the log power at each mains frequency tops its neighbours'.

    Logarithms give rest, in which hum shows best, the same weight as contraction.
    """
    frequencies, densities = _periodograms(values, rate_hz)
    usable = densities[np.all((densities[:, 1:] > 0) & np.isfinite(densities[:, 1:]), axis=1)]
    scores = []
    for mains_hz in MAINS_HZ:
        distance = np.abs(frequencies - mains_hz)
        around = (distance > HUM_HALF_WIDTH_HZ) & (distance <= NEIGHBOURS_HZ)
        if not len(usable) or around.sum() < 4 or frequencies[-1] < mains_hz:
            scores.append(0.0)
            continue
        excess = np.log(usable[:, distance.argmin()]).mean() - np.log(usable[:, around]).mean()
        scores.append(float(excess * np.sqrt(len(usable)) / LOG_PERIODOGRAM_SD))
    return scores


def hum_share(frequencies: Array, power: Array, mains_hz: float) -> float:
    """The share of the EMG band's power in a peak at `mains_hz`, or 0 if none stands out."""
    distance = np.abs(frequencies - mains_hz)
    peak = power[distance <= HUM_HALF_WIDTH_HZ]
    around = power[(distance > HUM_HALF_WIDTH_HZ) & (distance <= NEIGHBOURS_HZ)]
    if not len(peak) or len(around) < 4 or peak.max() <= HUM_PROMINENCE * around.min():
        return 0.0
    floor = np.median(around) + 1e-12 * power.max()
    if not 0 < HUM_PROMINENCE * floor < peak.max():
        return 0.0
    return float((peak - floor).sum() / power[frequencies >= EMG_BAND_START_HZ].sum())
