"""Time-domain power spectral descriptors (TDPSD)."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.core.steps import stored
from semgx.signal.features.base import SILENCE, Summed, floored_log, ratio
from semgx.signal.windows import Windows

POWER = 0.1
EPSILON = float(np.finfo(np.float64).eps)


def _descriptors(windows: Windows, series: Array) -> Array:
    """The six logarithmic descriptors of `series`, as (6, windows, channels)."""
    first = series[1:] - series[:-1]
    second = first[1:] - first[:-1]
    energies = np.array([windows.sum(np.square(each)) for each in (series, first, second)])
    energies[1:] /= windows.length - 1
    m0, m2, m4 = np.maximum(energies, SILENCE**2) ** (POWER / 2) / POWER
    lengths = [np.maximum(windows.sum(np.abs(each)), SILENCE) for each in (first, second)]
    logs = floored_log(np.abs([m0, m0 - m2, m0 - m4, m2 / np.sqrt(m0 * m4), np.divide(*lengths)]))
    sparseness = logs[0] - (logs[1] + logs[2]) / 2
    return np.array([*logs[:3], sparseness, *logs[3:]])


@stored("feature.TDPSD")
@dataclass(frozen=True)
class TDPSD(Summed):
    """Six descriptors a of x, each set against the same one b of ln x²: −2ab / (a² + b²)."""

    def min_length(self) -> int:
        return 3

    def parts(self, rate_hz: float) -> list[str]:
        return ["m0", "m2", "m4", "sparseness", "irregularity", "length_ratio"]

    def compute(self, windows: Windows) -> Array:
        plain = _descriptors(windows, windows.signal)
        logged = _descriptors(windows, np.log(np.square(windows.signal) + EPSILON))
        return ratio(-2 * plain * logged, plain**2 + logged**2).swapaxes(0, 1)
