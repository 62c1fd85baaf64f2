"""An Advantech USB-4704, or another board that DAQNavi streams from."""

import contextlib
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from semgx_devices.checks import require, require_positive
from semgx_devices.emg.board import AmplifiedBoard, Layout
from semgx_devices.interfaces import DeviceError, Samples
from semgx_devices.vendor import daqnavi

RANGES_VOLTS = (1, 2, 4, 5, 10, 20)


@dataclass(kw_only=True, eq=False)
class Usb4704(AmplifiedBoard):
    """Hardware-timed scans of the inputs from 0 up to the highest one in use."""

    label: ClassVar[str] = "USB-4704"

    device: str = "USB-4704,BID#0"
    """The board's description in Advantech Navigator."""
    rate_hz: float = 1000.0
    """Samples a second on each input."""
    range_volts: int = 10
    """The ± input range. Single-ended inputs probably take only 10 (unconfirmed)."""
    clock_per_channel: bool = True
    """Whether DAQNavi's clock rate counts for each input or for all together (unconfirmed)."""
    section_ms: float = 8.0
    """How much the driver collects before it hands it over."""
    profile: str | None = None
    """An XML profile from Advantech Navigator, such as one for differential inputs."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, rate_hz=self.rate_hz, section_ms=self.section_ms)
        require(
            self.range_volts in RANGES_VOLTS,
            f"{self.section}.range_volts must be one of {list(RANGES_VOLTS)}.",
        )
        self._control: Any = None

    def _connect(self) -> Layout:
        self._control = daqnavi.control("WaveformAiCtrl", self.device, f"{self.section}.device")
        self._width, self._rest = self._inputs_to_scan(), np.empty(0)
        try:
            rate_hz = self._configure(self._control)
        except (ValueError, IndexError) as error:
            raise DeviceError(
                f"'{self.device}' refuses {self._width} inputs of ±{self.range_volts} V at "
                f"{self.rate_hz:g} Hz ({error}). Check {self.section}.rate_hz and .range_volts."
            ) from error
        daqnavi.check(self._control.prepare(), self.device)
        daqnavi.check(self._control.start(), self.device)
        self._get_data = getattr(self._control, "getDataF64", None) or self._control.getData
        volts = float(self.range_volts)
        return self._layout_in_millivolts(self._width, rate_hz, (-volts, volts))

    def _configure(self, control: Any) -> float:
        """Set up the scan, and return the rate that the board took."""
        if self.profile:
            control.loadProfile = self.profile
        sharing = 1 if self.clock_per_channel else self._width
        self._section_scans = max(1, round(self.rate_hz * self.section_ms / 1000))
        control.conversion.channelStart, control.conversion.channelCount = 0, self._width
        control.conversion.clockRate = self.rate_hz * sharing
        control.record.sectionLength, control.record.sectionCount = self._section_scans, 0
        value_range = daqnavi.value_range(f"V_Neg{self.range_volts}To{self.range_volts}")
        for number in range(self._width):
            control.channels[number].valueRange = value_range
        if control.conversion.channelCount != self._width:
            raise ValueError(f"it scans {control.conversion.channelCount}")
        return float(control.conversion.clockRate / sharing)

    def _scan(self, timeout_s: float) -> Samples:
        wanted, timeout_ms = self._section_scans * self._width, round(1000 * timeout_s)
        pieces = [self._rest]
        while True:
            code, count, values, *_ = self._get_data(wanted, timeout_ms)
            daqnavi.check(code, self.device, allowed=(daqnavi.TIMEOUT_WARNING,))
            pieces.append(np.array(values[:count], float))
            if count < wanted:
                break
            timeout_ms = 0  # take the rest of a backlog, without waiting for more
        volts = np.concatenate(pieces)
        whole = len(volts) - len(volts) % self._width
        self._rest = volts[whole:]
        return volts[:whole].reshape(-1, self._width)

    def _stop(self) -> None:
        control, self._control = self._control, None
        for release in (control.stop, control.dispose) if control else ():
            with contextlib.suppress(ValueError, OSError):
                release()
