"""Spotting a lifted or saturated electrode in raw EMG as it streams."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from semgx.control.safety import Envelope
from semgx.core.arrays import Array, Indices

BLOCK_S = 0.1
FEWEST_BLOCK_SAMPLES = 16
SATURATED_SHARE = 0.6
RAIL_TOLERANCE = 0.002
MAINS_HZ = (50.0, 60.0)
HUM_SHARE = 0.9
HUM_SHARE_OF_LIFTED_LEVEL = 0.2
DEAD_SHARE = 2e-6
VERDICTS = (
    ("good", ""),
    ("saturated", "is saturated: the electrode is lifted, or the gain is too high"),
    ("flat", "is flat: the electrode is lifted, unplugged or stuck at the end of its range"),
    ("lifted", "carries only mains hum: the electrode is lifted (safety.lifted_level)"),
    ("too large", "is far above its level in training: the electrode is lifted, or the gain or "
     "unit is another (safety.lifted_level)"),
    ("no data", "gives no finite samples"),
)  # fmt: skip


class ElectrodeFault(NamedTuple):
    """A fault that has lasted too long, `sample` samples into the stream."""

    sample: int
    message: str


class ElectrodeWatch:
    """Judges each muscle in blocks of 100 ms, against its level in training. Any unit will do."""

    def __init__(
        self,
        muscles: Sequence[str],
        levels: Array,
        rate_hz: float,
        envelope: Envelope,
        full_scale: tuple[float, float] | None = None,
    ) -> None:
        self._muscles, self._envelope, self._full_scale = muscles, envelope, full_scale
        self._levels = np.asarray(levels, dtype=float)
        self._size = max(FEWEST_BLOCK_SAMPLES, round(BLOCK_S * rate_hz))
        self._patience = math.ceil(envelope.electrode_ms / 1000 * rate_hz / self._size - 1e-9)
        cycles = np.outer([hz for hz in MAINS_HZ if hz < rate_hz / 2], np.arange(self._size))
        self._mains = np.exp(-2j * np.pi * cycles / rate_hz)
        self._pending: list[Array] = []
        self._pending_samples = self._judged_samples = 0
        self._bad_blocks = np.zeros(len(muscles), dtype=int)
        self.quality: dict[str, str] = {}
        """A word for each muscle whose newest block was bad."""

    def process(self, emg: Array) -> ElectrodeFault | None:
        """The first fault that these (samples, muscles) complete. Any chunking gives the same."""
        self._pending.append(emg)
        self._pending_samples += len(emg)
        if self._pending_samples < self._size:
            return None
        samples = np.concatenate(self._pending, dtype=float)
        self._pending_samples %= self._size
        whole = len(samples) - self._pending_samples
        self._pending = [samples[whole:]]
        for verdicts in self._judge(samples[:whole].reshape(-1, self._size, len(self._muscles))):
            self._judged_samples += self._size
            self._bad_blocks = (self._bad_blocks + 1) * (verdicts > 0)
            self.quality = {
                muscle: VERDICTS[verdict][0]
                for muscle, verdict in zip(self._muscles, verdicts.tolist(), strict=True)
                if verdict
            }
            if self.quality and self._bad_blocks.max() >= self._patience:
                worst = int(self._bad_blocks.argmax())
                return ElectrodeFault(
                    self._judged_samples,
                    f"The EMG of {self._muscles[worst]} {VERDICTS[verdicts[worst]][1]}. It lasted "
                    f"for safety.electrode_ms={self._envelope.electrode_ms:g}.",
                )
        return None

    @np.errstate(all="ignore")
    def _judge(self, blocks: Array) -> Indices:
        """An index into VERDICTS for each (block, muscle)."""
        finite = np.isfinite(blocks)
        count = finite.sum(axis=1)
        mean = np.where(finite, blocks, 0.0).sum(axis=1) / count
        centred = np.where(finite, blocks - mean[:, None], 0.0)
        amplitude = np.abs(centred).sum(axis=1) / count
        low, high = centred.min(axis=1), centred.max(axis=1)
        strong = amplitude > self._levels / 2
        at_extremes = (centred == low[:, None]) | (centred == high[:, None])
        saturated = strong & ((at_extremes & finite).mean(axis=1) > SATURATED_SHARE)
        if self._full_scale is not None:
            bottom, top = self._full_scale
            margin = (top - bottom) * RAIL_TOLERANCE
            at_rails = (blocks <= bottom + margin) | (blocks >= top - margin)
            saturated |= at_rails.mean(axis=1) > SATURATED_SHARE
        hum_power = 2 * (np.abs(self._mains @ centred) ** 2).max(axis=1, initial=0.0) / self._size
        highest = self._envelope.lifted_level * self._levels
        humming = hum_power > HUM_SHARE * (centred**2).sum(axis=1)
        humming &= amplitude > HUM_SHARE_OF_LIFTED_LEVEL * highest
        too_large = amplitude > highest
        faults = [saturated, (low == high) & (count > 1), humming, too_large, count == 0]
        used = self._levels > DEAD_SHARE * self._levels.max()  # One dead in training has no part.
        return np.asarray(np.select(faults, range(1, len(VERDICTS))) * used)
