"""An Advantech PCL-818HD, or another board that Linux's comedi streams from."""

import contextlib
import os
import select
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx_devices.checks import require, require_finite
from semgx_devices.emg.board import AmplifiedBoard, Layout
from semgx_devices.interfaces import Samples
from semgx_devices.vendor import comedilib


@dataclass(kw_only=True, eq=False)
class Comedi(AmplifiedBoard):
    """Hardware-timed scans of the inputs from 0 up to the highest one in use."""

    label: ClassVar[str] = "comedi board"

    device: str = "/dev/comedi0"
    """The board's device file."""
    rate_hz: float = 1000.0
    """Samples a second on each input."""
    range_index: int = 0
    """On the PCL-818HD, 0 to 3 are ±5, ±2.5, ±1.25 and ±0.625 V, 4 is 0 to 10 V and 8 is ±10 V."""
    differential: bool = False
    """Whether the inputs are differential."""
    library: str = comedilib.LIBRARY
    """The name or path of comedilib."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.rate_hz >= 1, f"{self.section}.rate_hz must be 1 or more.")
        require(self.range_index >= 0, f"{self.section}.range_index must be 0 or more.")
        require_finite(self.section, rate_hz=self.rate_hz)
        self._card: comedilib.Subdevice | None = None

    def _connect(self) -> Layout:
        card = self._card = comedilib.Subdevice(
            self.device, comedilib.ANALOG_INPUT, self.range_index, self.library
        )
        self._width, self._rest = min(self._inputs_to_scan(), card.channel_count), b""
        reference = comedilib.DIFFERENTIAL if self.differential else comedilib.GROUND
        self._file, rate_hz = card.start(range(self._width), self.rate_hz, reference)
        self._sample = np.dtype(f"u{card.sample_bytes}")
        self._low_volts, high_volts = card.range_volts
        self._volts_per_count = (high_volts - self._low_volts) / card.top_count
        return self._layout_in_millivolts(self._width, rate_hz, card.range_volts)

    def _scan(self, timeout_s: float) -> Samples:
        if select.select([self._file], [], [], timeout_s)[0]:
            data = b""
            with contextlib.suppress(OSError):
                data = os.read(self._file, 1 << 20)
            require(data, f"{self.device} has stopped scanning, probably as its buffer overflowed.")
            self._rest += data
        whole = len(self._rest) - len(self._rest) % (self._width * self._sample.itemsize)
        counts = np.frombuffer(self._rest[:whole], self._sample).reshape(-1, self._width)
        self._rest = self._rest[whole:]
        return np.asarray(self._low_volts + counts * self._volts_per_count)

    def _stop(self) -> None:
        card, self._card = self._card, None
        if card:
            card.close()
