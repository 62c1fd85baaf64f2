"""What every sensor and actuator implements, real or simulated.

A constructor only stores and checks its arguments. Nothing touches a device before `open`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from types import TracebackType
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.floating[Any]]
Mode = Literal["angle", "torque", "pressure"]


class DeviceError(RuntimeError):
    """A device cannot be reached, or misbehaves. The message names the likely cause."""


@dataclass(frozen=True)
class StreamInfo:
    """A source's channels. `full_scale` is the lowest and highest value it can give, if known."""

    channels: tuple[str, ...]
    rate_hz: float
    units: tuple[str | None, ...]
    full_scale: tuple[float, float] | None = None


class Source(ABC):
    """A stream of samples at a nominal rate."""

    simulated: bool = False
    """Whether the samples are made up. A driver learns in `open` that it talks to an emulator."""
    lost_samples: int = 0
    """Samples known to be lost since `open`."""

    @abstractmethod
    def open(self) -> StreamInfo:
        """Connect and start streaming, or raise DeviceError within a few seconds."""

    @abstractmethod
    def read(self, timeout_s: float = 0.0) -> Samples:
        """The (samples, channels) that came since the last read.

        It returns as soon as there is one, and with no rows after `timeout_s`. A sample known to
        be lost is a row of NaN, so that counting rows keeps time. A finite source raises EOFError
        after its end, and a broken link DeviceError.
        """

    @abstractmethod
    def close(self) -> None:
        """Stop streaming and release the device. It may be called twice, and never raises."""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        self.close()


@dataclass(frozen=True)
class Limits:
    """What the joint may do. The guard enforces these, and so does a device that can."""

    min_deg: float
    max_deg: float
    speed_deg_s: float
    acceleration_deg_s2: float
    torque_nm: float
    pressure_mpa: float


@dataclass(frozen=True)
class Command:
    """One step's set-point. `mode` says which field counts."""

    mode: Mode
    angle_deg: float = 0.0
    torque_nm: float = 0.0
    pressures_mpa: tuple[float, float] = (0.0, 0.0)
    """Flexor, then extensor."""


class Actuator(ABC):
    """A powered joint. Only the guard calls it."""

    simulated: ClassVar[bool] = False
    """Whether nothing real can move. Any other actuator needs `safety.armed=true`."""
    modes: tuple[Mode, ...] = ("angle",)
    """The kinds of command that it takes."""
    emulated: bool = False
    """Whether `probe` or `open` has found an emulator. The guard treats that as the real thing."""

    def probe(self, limits: Limits) -> None:  # noqa: B027
        """Raise what `open` would about the link and the options, but set and power nothing."""

    @abstractmethod
    def open(self, limits: Limits, step_s: float) -> float:
        """Connect and set the limits without moving; commands will come every `step_s`.

        Returns the angle to start from: the measured one, or else the configured park position.
        """

    @abstractmethod
    def send(self, command: Command) -> None:
        """Write a command at once, without first waiting for the device. Raises DeviceError."""

    @abstractmethod
    def position_deg(self) -> float | None:
        """The newest known angle, or None if the device cannot tell. Raises DeviceError."""

    @abstractmethod
    def make_safe(self) -> None:
        """Enter the safe state and ignore all later commands.

        It may be called twice, and from another thread while `send` or `position_deg` hangs.
        Raises DeviceError if the device could not be told.
        """

    @abstractmethod
    def close(self) -> None:
        """Enter the safe state and release the device. It may be called twice."""
