"""Each feature of one channel's window at 1000 Hz, the slow and obvious way."""

import itertools
import warnings

import numpy as np
import pywt
from scipy import signal, stats

RATE_HZ = 1000


def spectrum(x):
    size = 2 ** int(np.ceil(np.log2(len(x))))
    frequencies, power = signal.periodogram(
        x, RATE_HZ, nfft=size, detrend=False, return_onesided=False, scaling="spectrum"
    )
    return frequencies[: size // 2], power[: size // 2]


def median_frequency(x):
    frequencies, power = spectrum(x)
    return frequencies[np.flatnonzero(np.cumsum(power) > power.sum() / 2)[0]]


def wavelet_bands(x, wavelet, levels):
    with warnings.catch_warnings(action="ignore"):
        return pywt.wavedec(x, wavelet, level=levels)


def burg(x, order=4):
    """Each step takes the prediction errors afresh from the filter so far."""
    error_filter = np.ones(1)
    for _ in range(order):
        forward = np.convolve(x, error_filter, "valid")[1:]
        backward = np.convolve(x, error_filter[::-1], "valid")[:-1]
        reflection = -2 * forward @ backward / (forward @ forward + backward @ backward)
        longer = np.append(error_filter, 0)
        error_filter = longer + reflection * longer[::-1]
    return -error_filter[1:]


def sample_entropy(x, dimension=2, tolerance=0.2):
    def matches(size):
        runs = np.array([x[start : start + size] for start in range(len(x) - dimension)])
        distances = np.abs(runs[:, None] - runs).max(axis=2)
        return np.triu(distances <= tolerance * x.std(), 1).sum()

    return -np.log(matches(dimension + 1) / matches(dimension))


def tdpsd(x):
    def descriptors(y):
        d1, d2 = np.diff(y), np.diff(y, 2)
        roots = np.sqrt([y @ y, d1 @ d1 / (len(y) - 1), d2 @ d2 / (len(y) - 1)])
        m0, m2, m4 = roots**0.1 / 0.1
        sparseness = m0 / np.sqrt(abs((m0 - m2) * (m0 - m4)))
        length_ratio = abs(d1).sum() / abs(d2).sum()
        return np.log(
            np.abs([m0, m0 - m2, m0 - m4, sparseness, m2 / (m0 * m4) ** 0.5, length_ratio])
        )

    a, b = descriptors(x), descriptors(np.log(x**2 + np.spacing(1)))
    return -2 * a * b / (a**2 + b**2)


def mobility(x):
    return np.diff(x).std() / x.std()


def crossings(x, threshold=0):
    return sum(a * b < 0 and abs(a - b) >= threshold for a, b in itertools.pairwise(x))


def slope_changes(x, threshold=0):
    return sum((x[i] - x[i - 1]) * (x[i] - x[i + 1]) >= threshold for i in range(1, len(x) - 1))


FORMULAS = {
    "MAV": lambda x: abs(x).mean(),
    "IAV": lambda x: abs(x).sum(),
    "RMS": lambda x: np.linalg.norm(x) / len(x) ** 0.5,
    "MSR": lambda x: np.sqrt(abs(x)).mean(),
    "LD": lambda x, offset=0: stats.gmean(abs(x) + offset),
    "LOGMAV": lambda x, order=0, last_fraction=1: np.log(
        abs(np.diff(x, order))[-round((len(x) - order) * last_fraction) :].mean()
    ),
    "WL": lambda x: abs(np.diff(x)).sum(),
    "DASDV": lambda x: np.sqrt((np.diff(x) ** 2).mean()),
    "MFL": lambda x: np.log10(np.linalg.norm(np.diff(x))),
    "ZC": crossings,
    "SSC": slope_changes,
    "WAMP": lambda x, threshold=0.002: (abs(np.diff(x)) > threshold).sum(),
    "VAR": np.var,
    "SKEW": stats.skew,
    "KURT": lambda x: stats.kurtosis(x, fisher=False),
    "LS": lambda x: abs(x[:, None] - x).sum() / (2 * len(x) * (len(x) - 1)),
    "ACT": np.var,
    "MOB": mobility,
    "COMP": lambda x: mobility(np.diff(x)) / mobility(x),
    "MNF": lambda x: np.average(spectrum(x)[0], weights=spectrum(x)[1]),
    "MDF": median_frequency,
    "MNP": lambda x: spectrum(x)[1].mean(),
    "SM": lambda x, order=2: spectrum(x)[0] ** order @ spectrum(x)[1],
    "AR": burg,
    "SAMPEN": sample_entropy,
    "TDPSD": tdpsd,
    "WRMS": lambda x, wavelet="db4", levels=3: np.sqrt(
        np.mean(wavelet_bands(x, wavelet, levels)[1] ** 2)
    ),
    "WVAR": lambda x: [abs(band).var() for band in wavelet_bands(x, "db4", 3)[1:]],
    "WSV": lambda x: [np.linalg.svd([band])[1][0] for band in wavelet_bands(x, "db4", 3)[1:]],
    "WENG": lambda x, wavelet="sym8", levels=7: [
        np.log(band @ band) for band in wavelet_bands(x, wavelet, levels)
    ],
    "WV": lambda x: [np.log(np.var(band**2)) for band in wavelet_bands(x, "sym8", 7)],
}


def by_formula(samples, length, step, name, **options):
    """The table that `extract_features` should give."""
    starts = range(0, len(samples) - length + 1, step)
    windows = [np.array(samples[start : start + length].T, float, order="C") for start in starts]
    values = [[FORMULAS[name](channel, **options) for channel in window] for window in windows]
    return np.array([np.transpose(window).ravel() for window in values])
