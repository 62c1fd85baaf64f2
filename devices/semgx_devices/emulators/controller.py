"""What the emulated motor controllers share."""

import math
import time
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from semgx_devices.emulators.emulator import LINK_FAULTS
from semgx_devices.emulators.pty_device import PtyDevice


def approach(value: float, target: float, step: float) -> float:
    """`value` moved towards `target` by at most `step`."""
    return target if abs(target - value) <= step else value + math.copysign(step, target - value)


@dataclass(kw_only=True, eq=False)
class ControllerEmulator(PtyDevice):
    """With the fault `error` the controller reports one. With `stall` its joint is blocked."""

    faults: ClassVar[tuple[str, ...]] = (*LINK_FAULTS, "error", "stall")

    def __post_init__(self) -> None:
        super().__post_init__()
        self.angle_deg = 0.0
        """Where the joint truly is, given the driver's default scaling."""
        self._moved_s = time.monotonic()

    def _serve(self) -> None:
        super()._serve()
        now_s = time.monotonic()
        self._move(now_s - self._moved_s)  # a motor runs on whether or not the port is open
        self._moved_s = now_s

    @abstractmethod
    def _move(self, seconds: float) -> None:
        """Let the motor run."""
