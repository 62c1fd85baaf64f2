"""An Arduino that runs the sketch in `devices/firmware/semgx_emg`.

A frame is `A5 5A`, then little-endian uint16s: a counter, A0 to A5, and the CRC-16/XMODEM of the
counter and the readings.
"""

import binascii
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx_devices.checks import require_positive
from semgx_devices.emg.board import AmplifiedBoard, Layout
from semgx_devices.framing import FrameScanner, GapFiller
from semgx_devices.interfaces import DeviceError, Samples
from semgx_devices.serial_link import SerialLink

START = b"\xa5\x5a"
FRAME_BYTES = 18
INPUTS = 6
RATE_HZ = 1000.0
BAUD = 500_000
ADC_STEPS = 1024
COUNTER_MODULUS = 1 << 16
BOOT_S = 4.0
SETTLING_FRAMES = 100  # more than a USB adapter can hold from before the reset


def _is_intact(frame: bytes) -> bool:
    return binascii.crc_hqx(frame[2:-2], 0) == int.from_bytes(frame[-2:], "little")


@dataclass(kw_only=True, eq=False)
class Arduino(AmplifiedBoard):
    """Up to six channels at 1000 Hz. The defaults suit DFRobot's SEN0240 on a 5 V board."""

    label: ClassVar[str] = "Arduino"

    port: str | None = None
    """The serial port, such as COM3 or /dev/ttyACM0."""
    baud: int = BAUD
    """The sketch's baud rate."""
    reference_volts: float = 5.0
    """The converter's reference voltage."""
    zero_volts: float = 1.5
    """The amplifier's output at rest."""
    clip_volts: tuple[float, float] | None = (0.0, 3.0)
    """Where the amplifier saturates; null if the converter does so first."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, reference_volts=self.reference_volts)
        self.link = SerialLink(self.port, self.baud, self.label, self.section)

    def _connect(self) -> Layout:
        self.link.open()
        self.simulated = self.link.emulated
        self._frames = FrameScanner(START, FRAME_BYTES, _is_intact)
        self._gaps = GapFiller(COUNTER_MODULUS)
        seen = 0
        for data in self.link.listen(BOOT_S):  # opening the port resets most boards
            seen += len(self._frames.feed(data))
            if seen >= SETTLING_FRAMES:
                top_volts = self.reference_volts * (ADC_STEPS - 1) / ADC_STEPS
                return self._layout_in_millivolts(INPUTS, RATE_HZ, (0.0, top_volts))
        raise self.link.not_recognised("The board must run the sketch semgx_emg.")

    def _scan(self, timeout_s: float) -> Samples:
        frames = self._frames.feed(self.link.read(timeout_s))
        words = np.frombuffer(b"".join(frames), "<u2").reshape(-1, FRAME_BYTES // 2)
        counters = words[:, 1].astype(np.int64)
        if 0 in counters and (self._gaps.steps(counters)[counters == 0] > SETTLING_FRAMES).any():
            raise DeviceError(
                f"The Arduino on {self.port} has restarted. Check its power and its USB cable."
            )
        return self._gaps.fill(counters, words[:, 2:-1] * (self.reference_volts / ADC_STEPS))

    def _stop(self) -> None:
        self.link.close()
