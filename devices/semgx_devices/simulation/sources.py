"""The simulated arm behind the same interface as real sensors."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from semgx_devices.interfaces import DeviceError, Samples, Source, StreamInfo
from semgx_devices.simulation.amplifier import Amplifier
from semgx_devices.simulation.arm import Arm
from semgx_devices.simulation.clock import Clock, RealClock
from semgx_devices.simulation.emg import EmgGenerator

ROUNDING_SAMPLES = 1e-4


class SimulatedSource(Source):
    """Gives each sample once its clock reaches it. At first it watches a default arm, live."""

    simulated = True
    _info: StreamInfo | None = None

    def open(self) -> StreamInfo:
        self._info = self._describe()
        self.watch(Arm(), RealClock())
        return self._info

    def watch(self, arm: Arm, clock: Clock) -> None:
        """Turn to `arm`, whose trial starts now on `clock`. Samples not yet read are dropped."""
        self._prepare(arm)
        self._clock, self._start_s, self._count = clock, clock.now(), 0

    def read(self, timeout_s: float = 0.0) -> Samples:
        if self._info is None:
            raise DeviceError("The simulated source is not open.")
        rate_hz = self._info.rate_hz
        wait_s = min(self._start_s + self._count / rate_hz - self._clock.now(), timeout_s)
        if wait_s > 0:
            self._clock.sleep(wait_s)
        due = math.floor((self._clock.now() - self._start_s) * rate_hz + ROUNDING_SAMPLES) + 1
        first, self._count = self._count, due
        if due == first:
            return np.empty((0, len(self._info.channels)))
        return self._measure(np.arange(first, due) / rate_hz)

    def close(self) -> None:
        self._info = None

    def _require(self, section: str, **lowest: float) -> None:
        for key, low in lowest.items():
            value = getattr(self, key)
            if value is not None and not low <= value < math.inf:
                raise DeviceError(f"{section}.{key} must be {low} or more, not {value}.")

    @abstractmethod
    def _describe(self) -> StreamInfo: ...

    @abstractmethod
    def _prepare(self, arm: Arm) -> None: ...

    @abstractmethod
    def _measure(self, time_s: Samples) -> Samples:
        """The next samples, which are those at `time_s`."""


@dataclass
class SimulatedEmg(SimulatedSource):
    """Surface EMG of the simulated arm, in mV at the skin plus the amplifier's bias."""

    muscles: tuple[str, ...] | None = None
    """The muscles; null takes the experiment's, or four numbered ones outside an experiment."""
    rate_hz: float | None = None
    """The rate; null takes `acquire.rate_hz`, or 1000 outside an experiment."""
    mains_hz: float = 50.0
    """The frequency of the hum."""
    hum_mv: float = 0.005
    """The amplitude of the hum."""
    noise_mv: float = 0.004
    """The RMS of the amplifier's own noise."""
    crosstalk: float = 0.1
    """The share of each neighbouring channel that is picked up."""
    fatigue_per_min: float = 0.1
    """The share by which the spectrum falls in a minute of a trial. It levels off at half."""
    gain: float = 700.0
    """The amplifier's gain."""
    bias_v: float = 2.5
    """The amplifier's output at rest, within the converter's 0 to 5 V."""
    bits: int = 14
    """The converter's resolution."""

    def __post_init__(self) -> None:
        self._require(
            "device.emg",
            rate_hz=50,
            mains_hz=0,
            hum_mv=0,
            noise_mv=0,
            crosstalk=0,
            fatigue_per_min=0,
        )
        self._amplifier = Amplifier(self.gain, self.bias_v, bits=self.bits)

    def _describe(self) -> StreamInfo:
        self._prepare(Arm())
        names, rate_hz = self._generator.muscles, self._generator.rate_hz
        return StreamInfo(names, rate_hz, ("mV",) * len(names), self._amplifier.full_scale_mv)

    def _prepare(self, arm: Arm) -> None:
        self._generator = EmgGenerator(
            arm,
            self.muscles or 4,
            self.rate_hz or 1000.0,
            mains_hz=self.mains_hz,
            hum_mv=self.hum_mv,
            noise_mv=self.noise_mv,
            crosstalk=self.crosstalk,
            fatigue_per_min=self.fatigue_per_min,
        )

    def _measure(self, time_s: Samples) -> Samples:
        return self._amplifier.measured_mv(self._generator.take(len(time_s)))


@dataclass
class SimulatedReference(SimulatedSource):
    """An IMU on the simulated arm, and a torque sensor if the session has one."""

    rate_hz: float = 100.0
    """The rate of both sensors."""
    noise_deg: float = 0.05
    """The SD of the angle's noise."""
    torque_sensor: bool | None = None
    """Whether torque is measured too; null takes `acquire.torque_sensor`."""
    noise_nm: float = 0.02
    """The SD of the torque's noise."""
    offset_nm: float = 0.3
    """What the torque sensor reads with no torque on it."""

    def __post_init__(self) -> None:
        self._require("device.reference", rate_hz=1, noise_deg=0, noise_nm=0)

    def _describe(self) -> StreamInfo:
        count = 2 if self.torque_sensor else 1
        return StreamInfo(("angle", "torque")[:count], self.rate_hz, ("deg", "Nm")[:count])

    def _prepare(self, arm: Arm) -> None:
        self._arm, self._random = arm, arm.trial_random("reference")

    def _measure(self, time_s: Samples) -> Samples:
        noise = self._random.standard_normal((len(time_s), 2))
        columns = [self._arm.angle_deg(time_s) + self.noise_deg * noise[:, 0]]
        if self.torque_sensor:
            torque_nm = self._arm.torque_nm(time_s) + self.offset_nm
            columns.append(torque_nm + self.noise_nm * noise[:, 1])
        return np.column_stack(columns)
