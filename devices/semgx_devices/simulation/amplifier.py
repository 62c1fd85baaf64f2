"""From the skin to the converter's steps."""

import math
from dataclasses import dataclass

import numpy as np

from semgx_devices.interfaces import DeviceError, Samples

DECIMALS = 5  # of a mV, so that a recording is short and holds exactly what was measured


@dataclass(frozen=True)
class Amplifier:
    """A biased amplifier before a converter that spans 0 V to `range_v`."""

    gain: float = 700.0
    bias_v: float = 2.5
    range_v: float = 5.0
    bits: int = 14

    def __post_init__(self) -> None:
        if not (0 < self.gain < math.inf and 0 <= self.bias_v < self.range_v < math.inf):
            raise DeviceError(
                f"The amplifier needs a gain above 0 and a bias_v from 0 to {self.range_v:g}, "
                f"not {self.gain:g} and {self.bias_v:g}."
            )
        if not 2 <= self.bits <= 32:
            raise DeviceError(f"The converter needs from 2 to 32 bits, not {self.bits}.")

    @property
    def step_mv(self) -> float:
        """One step of the converter, at the skin."""
        return 1000 * self.range_v / 2.0**self.bits / self.gain

    @property
    def full_scale_mv(self) -> tuple[float, float]:
        return 0.0, round((2.0**self.bits - 1) * self.step_mv, DECIMALS)

    def counts(self, skin_mv: Samples) -> Samples:
        """The converter's whole numbers, which saturate at its ends."""
        steps = (skin_mv + 1000 * self.bias_v / self.gain) / self.step_mv
        return np.asarray(np.clip(np.rint(steps), 0, 2.0**self.bits - 1))

    def measured_mv(self, skin_mv: Samples) -> Samples:
        """What was converted, divided by the gain. The bias stays in, for a filter to remove."""
        return np.round(self.counts(skin_mv) * self.step_mv, DECIMALS)
