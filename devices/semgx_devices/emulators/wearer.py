"""The simulated arm on the wall clock, so that emulators started apart see one movement."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx_devices.checks import require, require_finite, require_positive
from semgx_devices.emulators.emulator import LINK_FAULTS, Emulator
from semgx_devices.interfaces import Samples
from semgx_devices.simulation import Arm, EmgGenerator, Movement
from semgx_devices.simulation.movement import Joint

SECTION = "emulator"
LIFTED_HUM_MV, MAINS_HZ = 1.2, 50.0
SATURATED_MV = 11.0


class _ArmFromNow(Arm):
    """An arm whose muscles are where the movement is at this moment of the wall clock."""

    def __init__(self, movement: Movement, subject: str, start_s: float) -> None:
        super().__init__(movement, subject)
        self._start_s = start_s

    def activations(self, time_s: Samples, muscles: Sequence[str]) -> Samples:
        return super().activations(time_s + self._start_s, muscles)


@dataclass(kw_only=True, eq=False)
class WornSensor(Emulator):
    """A sensor on an arm that cycles without end. Give emulators the same movement and subject."""

    rate_hz: float = 1000.0
    """The sample rate."""
    joint: Joint = "elbow"
    """The joint that moves."""
    start_deg: float = 0.0
    """Where each cycle starts."""
    end_deg: float = 90.0
    """Where each cycle turns."""
    period_s: float = 4.0
    """The length of a cycle."""
    subject: str = "s1"
    """The simulated person."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(SECTION, rate_hz=self.rate_hz, period_s=self.period_s)
        require_finite(SECTION, start_deg=self.start_deg, end_deg=self.end_deg)
        self._begin_sampling()

    def _begin_sampling(self) -> None:
        movement = Movement(self.joint, "cycles", self.start_deg, self.end_deg, self.period_s)
        self._wall_start_s, self._start_s, self._count = time.time(), time.monotonic(), 0
        self.arm = _ArmFromNow(movement, self.subject, self._wall_start_s)

    def _due(self) -> range:
        """The numbers of the samples that have fallen due since the last call."""
        first, self._count = self._count, int((time.monotonic() - self._start_s) * self.rate_hz)
        return range(first, self._count)

    def _wall_times_s(self, numbers: range) -> Samples:
        return np.asarray(self._wall_start_s + np.array(numbers) / self.rate_hz)


@dataclass(kw_only=True, eq=False)
class WornElectrodes(WornSensor):
    """EMG. The faults `lifted` and `saturated` hit the first channel."""

    faults: ClassVar[tuple[str, ...]] = (*LINK_FAULTS, "lifted", "saturated")

    channels: int = 4
    """How many muscles there are."""

    def _begin_sampling(self) -> None:
        require(self.channels > 0, f"{SECTION}.channels must be 1 or more.")
        super()._begin_sampling()
        self._emg = EmgGenerator(self.arm, self.channels, self.rate_hz, fatigue_per_min=0.0)

    def _emg_mv(self, numbers: range, inputs: int) -> Samples:
        """(samples, inputs) at the skin. Inputs beyond the muscles are at 0."""
        emg = np.zeros((len(numbers), inputs))
        emg[:, : self.channels] = self._emg.take(len(numbers))[:, :inputs]
        if self.fault == "lifted":
            emg[:, 0] = LIFTED_HUM_MV * np.sin(2 * np.pi * MAINS_HZ * self._wall_times_s(numbers))
        elif self.fault == "saturated":
            emg[:, 0] = SATURATED_MV
        return emg
