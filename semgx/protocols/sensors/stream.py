"""One source, with its samples counted, timed and watched for silence."""

import numpy as np

from semgx.core.arrays import Array
from semgx.protocols.sensors.stream_clock import StreamClock
from semgx_devices import DeviceError, Source
from semgx_devices.simulation import Arm, Clock, SimulatedSource


class Stream:
    """Opens `source`; the caller closes it. `name` is how messages call it."""

    def __init__(self, name: str, source: Source, host: Clock, silence_s: float) -> None:
        self.name, self.source = name, source
        self.info = source.open()
        self.clock = StreamClock(self.info.rate_hz)
        self.count = 0
        self._host, self._silence_s = host, silence_s
        self._heard_s: float | None = None

    def watch(self, arm: Arm) -> None:
        """Turn a simulated source to `arm`, from now on. A real one is left alone."""
        if isinstance(self.source, SimulatedSource):
            self.source.watch(arm, self._host)
            self.count, self.clock = 0, StreamClock(self.info.rate_hz)
            self.clock.observe(0, self._host.now())

    def read(self, timeout_s: float = 0.0) -> Array:
        """The new (samples, channels). Raises DeviceError after too long without any."""
        asked_s = self._host.now()
        try:
            samples = self.source.read(timeout_s)
        except EOFError as end:
            raise DeviceError(f"The {self.name} has no more samples to give.") from end
        now_s = self._host.now()
        if len(samples) or self._heard_s is None:
            self._heard_s = now_s
        elif asked_s - self._heard_s > self._silence_s:
            raise DeviceError(
                f"The {self.name} has sent nothing for {now_s - self._heard_s:.1f} s. "
                "Check its cable, its power or battery, and that it is streaming."
            )
        self.count += len(samples)
        if len(samples) and not isinstance(self.source, SimulatedSource):
            self.clock.observe(self.count - 1, now_s)
        return samples

    def newest_times_s(self, count: int) -> Array:
        """The host times of the newest `count` samples."""
        return self.clock.host_time_s(np.arange(self.count - count, self.count, dtype=float))
