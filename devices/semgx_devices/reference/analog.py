"""A potentiometer or a torque sensor on an analog input."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from semgx_devices.checks import require, require_finite
from semgx_devices.emg.arduino import Arduino
from semgx_devices.emg.board import Board
from semgx_devices.interfaces import DeviceError, Samples, Source, StreamInfo
from semgx_devices.serial_link import SerialLink
from semgx_devices.streaming import StreamingSource


@dataclass(kw_only=True, eq=False)
class AnalogReference(StreamingSource):
    """It shares the EMG board, and so its clock, or has an Arduino with the semgx sketch."""

    channel: ClassVar[str]
    unit: ClassVar[str]

    input: int = 5
    """The input that it is wired to, counted from 0."""
    port: str | None = None
    """The serial port of its own Arduino; null takes a spare input of the EMG board."""
    zero_volts: float = 2.5
    """The reading at 0. From `serial_text` or `chords`, a "volt" is one step of the numbers."""
    section: str = "device.reference"
    """The config section that messages name."""
    emg: Source | None = None
    """The EMG source, which the rig fills in."""

    def __post_init__(self) -> None:
        require(self.input >= 0, f"{self.section}.input must be 0 or more.")
        require_finite(self.section, zero_volts=self.zero_volts)
        require(0 < abs(self._per_volt) < math.inf, f"{self.section} needs a scale other than 0.")
        if self.port:
            self._board: Board = self._own_board()
        elif isinstance(self.emg, Board):
            self._board = self.emg
        else:
            raise DeviceError(
                f"The {self.label} needs a spare input of a real EMG board (such as "
                f"device/emg=arduino), or an Arduino of its own at {self.section}.port."
            )
        self._tap, self._opened_board = self._board.tap(self.input), False

    def _own_board(self) -> Board:
        board = Arduino(port=self.port)
        board.link = SerialLink(self.port, board.baud, board.label, self.section)
        return board

    @property
    @abstractmethod
    def _per_volt(self) -> float: ...

    def _start(self) -> StreamInfo:
        self._opened_board = self._board.info is None
        rate_hz = self._board.open().rate_hz  # a board that is open already stays as it is
        self.simulated = self._board.simulated
        self._tap.take(0.0)
        self._tap.listening = True
        return StreamInfo((self.channel,), rate_hz, (self.unit,))

    def _fetch(self, timeout_s: float) -> Samples:
        if self.port:
            self._board.read(timeout_s)
        volts = self._tap.take(0.0 if self.port else timeout_s)
        return (volts - self.zero_volts) * self._per_volt

    def _stop(self) -> None:
        self._tap.listening = False
        if self._opened_board:
            self._board.close()


@dataclass(kw_only=True, eq=False)
class Potentiometer(AnalogReference):
    """The joint's angle. The defaults suit 300° over 5 V, with 0° in the middle."""

    label: ClassVar[str] = "potentiometer"
    channel: ClassVar[str] = "angle"
    unit: ClassVar[str] = "deg"

    deg_per_volt: float = 60.0
    """The scale; negative reverses it."""

    @property
    def _per_volt(self) -> float:
        return self.deg_per_volt


@dataclass(kw_only=True, eq=False)
class TorqueSensor(AnalogReference):
    """The torque about the joint."""

    label: ClassVar[str] = "torque sensor"
    channel: ClassVar[str] = "torque"
    unit: ClassVar[str] = "Nm"

    nm_per_volt: float = 10.0
    """The scale; negative reverses it."""

    @property
    def _per_volt(self) -> float:
        return self.nm_per_volt
