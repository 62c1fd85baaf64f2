"""Seeded randomness that depends on names, never on the order in which it is asked for."""

import hashlib

import numpy as np

from semgx_devices.interfaces import Samples

WAVES = 8


def random_for(*key: object) -> np.random.Generator:
    """A generator that is the same for the same key, in any process."""
    digest = hashlib.sha256("\0".join(map(str, key)).encode(errors="replace")).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


class Wander:
    """A smooth random function of time, with mean 0 and SD 1, made of waves within a band."""

    def __init__(self, random: np.random.Generator, low_hz: float, high_hz: float) -> None:
        self._rates_rad_s = 2 * np.pi * low_hz * (high_hz / low_hz) ** random.random(WAVES)
        self._phases = random.uniform(0, 2 * np.pi, WAVES)

    def __call__(self, time_s: Samples) -> Samples:
        waves: Samples = np.sin(np.multiply.outer(time_s, self._rates_rad_s) + self._phases)
        return np.asarray(waves.sum(axis=-1) / (WAVES / 2) ** 0.5)
