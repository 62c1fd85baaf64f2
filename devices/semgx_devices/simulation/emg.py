"""The voltage on the skin: noise with EMG's spectrum, as strong as each muscle is active."""

import math
from collections.abc import Sequence

import numpy as np

from semgx_devices.interfaces import Samples
from semgx_devices.simulation.arm import Arm
from semgx_devices.simulation.muscles import muscle_names

# Samples are always made in the same blocks, so it cannot matter how many a caller takes.
BLOCK_S = 0.5
ACTIVATION_POINTS = 26
STRONGEST_RMS_MV = 0.6
LOW_CORNER_HZ, HIGH_CORNER_HZ = 55.0, 110.0
LOWEST_SPECTRUM = 0.5
THIRD_HARMONIC = 0.2


class EmgGenerator:
    """An arm's EMG in mV around 0, for muscles that are named or just counted.

    `fatigue_per_min` is the share by which the spectrum first falls in a minute of the trial;
    it levels off at half. `crosstalk` is the share of each neighbouring channel that is added.
    """

    def __init__(
        self,
        arm: Arm,
        muscles: int | Sequence[str],
        rate_hz: float,
        *,
        mains_hz: float = 50.0,
        hum_mv: float = 0.005,
        noise_mv: float = 0.004,
        crosstalk: float = 0.1,
        fatigue_per_min: float = 0.1,
    ) -> None:
        self.arm, self.muscles, self.rate_hz = arm, muscle_names(muscles), rate_hz
        self._mains_hz, self._noise_mv = mains_hz, noise_mv
        self._crosstalk, self._fatigue_per_min = crosstalk, fatigue_per_min
        electrodes = [arm.subject_random("electrode", name) for name in self.muscles]
        self._gains_mv = STRONGEST_RMS_MV * np.array([e.lognormal(0, 0.25) for e in electrodes])
        self._hums_mv = hum_mv * np.array([e.uniform(0.8, 1.2) for e in electrodes])
        self._spectrum = arm.subject_random("spectrum").lognormal(0, 0.08)
        self._randoms = [arm.trial_random("emg", name) for name in self.muscles]
        self._mains_phase = arm.trial_random("mains").uniform(0, 2 * np.pi)
        self._state = np.zeros((3, len(self.muscles)))
        self._made = 0
        self._waiting = self._next_block()

    def take(self, count: int) -> Samples:
        """The next (count, muscles) samples."""
        blocks = [self._waiting]
        missing = count - len(self._waiting)
        while missing > 0:
            blocks.append(self._next_block())
            missing -= len(blocks[-1])
        ready = np.concatenate(blocks) if len(blocks) > 1 else self._waiting
        self._waiting = ready[count:]
        return ready[:count]

    def _next_block(self) -> Samples:
        from scipy.signal import lfilter  # a second to import, which listing devices need not wait

        count = math.ceil(BLOCK_S * self.rate_hz)
        time_s = (self._made + np.arange(count)) / self.rate_hz
        self._made += count
        white, floor = np.stack([r.standard_normal((2, count)) for r in self._randoms], axis=-1)
        carrier, self._state = lfilter(*self._shaping(time_s[0]), white, axis=0, zi=self._state)
        own = carrier * self._envelopes_mv(time_s)
        emg = own + self._noise_mv * floor + np.outer(self._hum(time_s), self._hums_mv)
        emg[:, 1:] += self._crosstalk * own[:, :-1]
        emg[:, :-1] += self._crosstalk * own[:, 1:]
        return np.asarray(emg)

    def _envelopes_mv(self, time_s: Samples) -> Samples:
        coarse_s = time_s[0] + np.linspace(0, BLOCK_S, ACTIVATION_POINTS)
        coarse = self.arm.activations(coarse_s, self.muscles) * self._gains_mv
        return np.column_stack([np.interp(time_s, coarse_s, column) for column in coarse.T])

    def _hum(self, time_s: Samples) -> Samples:
        phase = 2 * np.pi * self._mains_hz * time_s + self._mains_phase
        third = THIRD_HARMONIC if 3 * self._mains_hz < self.rate_hz / 2 else 0.0
        return np.asarray(np.sin(phase) + third * np.sin(3 * phase))

    def _shaping(self, time_s: float) -> tuple[Samples, Samples]:
        """A high-pass and two low-pass poles (Shwedyk's spectrum), with a power gain of 1."""
        room = 1 - LOWEST_SPECTRUM
        tired = LOWEST_SPECTRUM + room * math.exp(-self._fatigue_per_min * time_s / 60 / room)
        corners_hz = np.array([LOW_CORNER_HZ, HIGH_CORNER_HZ, HIGH_CORNER_HZ])
        warped = np.pi * corners_hz * self._spectrum * tired / self.rate_hz
        numerator = np.array([1.0, 1.0, -1.0, -1.0])
        denominator = np.poly((1 - warped) / (1 + warped))
        response = np.fft.fft(numerator, 1024) / np.fft.fft(denominator, 1024)
        return numerator / np.sqrt(np.mean(np.abs(response) ** 2)), denominator
