"""A device with numbered inputs: some carry muscles, and a reference may tap a spare one."""

import queue
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx_devices.checks import require, require_finite, require_positive, require_rising
from semgx_devices.interfaces import Samples, StreamInfo
from semgx_devices.streaming import StreamingSource

MILLIVOLTS_PER_VOLT = 1000.0


@dataclass(frozen=True)
class Layout:
    """A connected board's scans. A muscle's value is (reading - zero) × scale, in `unit`."""

    input_count: int
    rate_hz: float
    unit: str | None
    zero: float = 0.0
    scale: float = 1.0
    reading_range: tuple[float, float] | None = None
    names: tuple[str, ...] | None = None
    """The inputs' own names, if the device has any."""


class Tap:
    """The unscaled readings of one spare input. They arrive whenever the board is read."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.listening = False
        self._pieces: queue.SimpleQueue[Samples] = queue.SimpleQueue()

    def offer(self, scans: Samples) -> None:
        if self.listening and len(scans):
            self._pieces.put(scans[:, [self.number]])

    def take(self, timeout_s: float) -> Samples:
        """The (samples, 1) that came since the last call."""
        try:
            pieces = [self._pieces.get(timeout=timeout_s)]
        except queue.Empty:
            return np.empty((0, 1))
        pieces += [self._pieces.get() for _ in range(self._pieces.qsize())]
        return np.concatenate(pieces)


@dataclass(kw_only=True, eq=False)
class Board(StreamingSource):
    """A driver implements `_connect`, `_scan` and `_stop`."""

    section: ClassVar[str] = "device.emg"

    inputs: tuple[int, ...] | None = None
    """The input of each muscle, counted from 0; null takes the first ones."""
    channels: int | None = None
    """How many inputs carry EMG; null follows the experiment's muscles."""
    muscles: Sequence[str] | None = None
    """The channels' names; null follows the experiment's muscles."""

    def __post_init__(self) -> None:
        self._taps: list[Tap] = []
        require_positive(self.section, channels=self.channels)
        if self.inputs is not None:
            require(
                self.inputs and min(self.inputs) >= 0 and len(set(self.inputs)) == len(self.inputs),
                f"{self.section}.inputs must list different inputs, counted from 0, "
                f"not {list(self.inputs)}.",
            )
        count = len(self.inputs) if self.inputs else self.channels
        if self.muscles and count:
            require(
                count == len(self.muscles),
                f"{self.section}.{'inputs' if self.inputs else 'channels'} gives {count} channels, "
                f"but there are {len(self.muscles)} muscles ({', '.join(self.muscles)}).",
            )

    @abstractmethod
    def _connect(self) -> Layout:
        """Connect and start the stream."""

    @abstractmethod
    def _scan(self, timeout_s: float) -> Samples:
        """The new (samples, all inputs), as the device reads them."""

    def tap(self, number: int) -> Tap:
        """Share a spare input. Call it before `open`, as some boards scan only what is wanted."""
        require(
            number not in (self._chosen_inputs() or ()),
            f"Input {number} of the {self.label} carries a muscle, so it cannot be the reference "
            f"too. Change the reference's input, or {self.section}.inputs.",
        )
        self._taps.append(Tap(number))
        return self._taps[-1]

    def _chosen_inputs(self) -> list[int] | None:
        count = self.channels or len(self.muscles or ())
        return list(self.inputs or range(count)) or None

    def _inputs_by_name(self, names: tuple[str, ...] | None) -> list[int] | None:
        """The inputs that bear the muscles' names, if all do and none were chosen."""
        if self.inputs or not (names and self.muscles and set(self.muscles) <= set(names)):
            return None
        return [names.index(muscle) for muscle in self.muscles]

    def _inputs_to_scan(self) -> int:
        """How many inputs, from 0 on, cover the muscles and the taps."""
        return 1 + max([*(self._chosen_inputs() or [0]), *(tap.number for tap in self._taps)])

    def _start(self) -> StreamInfo:
        layout = self._layout = self._connect()
        require(
            self._inputs_to_scan() <= layout.input_count,
            f"The {self.label} gives {layout.input_count} inputs, but {self._inputs_to_scan()} are "
            f"needed. Use fewer muscles, or check {self.section}.inputs and the reference's input.",
        )
        tapped = {tap.number for tap in self._taps}
        untapped = [number for number in range(layout.input_count) if number not in tapped]
        self._columns = self._inputs_by_name(layout.names) or self._chosen_inputs() or untapped
        own_names = [layout.names[n] if layout.names else f"ch{n}" for n in self._columns]
        full_scale = None
        if layout.reading_range:
            low, high = ((end - layout.zero) * layout.scale for end in layout.reading_range)
            full_scale = (low, high)
        units = (layout.unit,) * len(self._columns)
        return StreamInfo(tuple(self.muscles or own_names), layout.rate_hz, units, full_scale)

    def _fetch(self, timeout_s: float) -> Samples:
        scans = self._scan(timeout_s)
        for tap in self._taps:
            tap.offer(scans)
        return (scans[:, self._columns] - self._layout.zero) * self._layout.scale


@dataclass(kw_only=True, eq=False)
class AmplifiedBoard(Board):
    """A converter that reads volts behind an EMG amplifier."""

    gain: float = 1000.0
    """The amplifier's gain, which turns volts at the input into millivolts at the skin."""
    zero_volts: float = 0.0
    """The amplifier's output at rest."""
    clip_volts: tuple[float, float] | None = None
    """Where the amplifier saturates; null if the converter does so first."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, gain=self.gain)
        require_finite(self.section, zero_volts=self.zero_volts)
        require_rising(self.section, clip_volts=self.clip_volts)

    def _layout_in_millivolts(
        self, input_count: int, rate_hz: float, range_volts: tuple[float, float]
    ) -> Layout:
        low, high = self.clip_volts or range_volts
        usable = (max(low, range_volts[0]), min(high, range_volts[1]))
        scale = MILLIVOLTS_PER_VOLT / self.gain
        return Layout(input_count, rate_hz, "mV", self.zero_volts, scale, usable)
