"""An Arduino-like board with Upside Down Labs' Chords firmware.

A packet is `C7 7C`, an 8-bit counter, a big-endian uint16 for each input, and `01`.
"""

import contextlib
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from semgx_devices.checks import require_positive
from semgx_devices.emg.board import Board, Layout
from semgx_devices.framing import FrameScanner, GapFiller
from semgx_devices.interfaces import DeviceError, Samples
from semgx_devices.serial_link import LineSplitter, SerialLink

START, END = b"\xc7\x7c", 0x01
BAUDS = (230_400, 115_200)
ROUNDS, ANSWER_S = 4, 0.6  # long enough for a board that resets when its port is opened
BOARDS = {  # inputs, Hz, bits
    "UNO-R3": (6, 250, 10),
    "UNO-CLONE": (6, 250, 10),
    "NANO-CLASSIC": (8, 250, 10),
    "NANO-CLONE": (8, 250, 10),
    "MEGA-2560-R3": (16, 250, 10),
    "UNO-R4": (6, 500, 14),
    "RPI-PICO-RP2040": (3, 500, 12),
    "NPG-LITE": (3, 500, 12),
}


@dataclass(kw_only=True, eq=False)
class Chords(Board):
    """EMG in the converter's counts, as the amplifier's gain is unknown."""

    label: ClassVar[str] = "Chords board"

    port: str | None = None
    """The serial port, such as COM3 or /dev/ttyACM0."""
    baud: int | None = None
    """The baud rate; null tries 230400 and 115200."""
    rate_hz: float | None = None
    """The firmware's sample rate; null takes the usual one for the board."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, rate_hz=self.rate_hz)
        self._bauds = BAUDS if self.baud is None else (self.baud,)
        self.link = SerialLink(self.port, self._bauds[0], self.label, self.section)

    def _connect(self) -> Layout:
        self.link.open()
        self.simulated = self.link.emulated
        self._inputs, rate_hz, self._bits = BOARDS[self._identify()]
        self._frames = FrameScanner(START, 4 + 2 * self._inputs, self._is_intact)
        self._gaps = GapFiller(256)
        self.link.write(b"START\n")  # nothing more is sent, as any byte may halt the stream
        counts = (0.0, 2.0**self._bits - 1)
        return Layout(self._inputs, float(self.rate_hz or rate_hz), None, reading_range=counts)

    def _identify(self) -> str:
        for baud in self._bauds * (ROUNDS * len(BAUDS) // len(self._bauds)):
            self.link.set_baud(baud)
            self.link.write(b"\nSTOP\nWHORU\n")
            lines = LineSplitter()
            for data in self.link.listen(ANSWER_S):
                for line in lines.feed(data):
                    if name := next(filter(line.endswith, BOARDS), None):
                        return name
        hint = f"It must answer WHORU with one of {', '.join(BOARDS)}."
        raise self.link.not_recognised(hint, self._bauds)

    def _is_intact(self, packet: bytes) -> bool:
        """There is no checksum, so the end mark and the range of the values must do."""
        return packet[-1] == END and max(packet[3:-1:2]) < 1 << (self._bits - 8)

    def _scan(self, timeout_s: float) -> Samples:
        packets = self._frames.feed(self.link.read(timeout_s))
        counts = np.frombuffer(b"".join(packet[3:-1] for packet in packets), ">u2")
        counters = np.array([packet[2] for packet in packets], np.int64)
        return self._gaps.fill(counters, counts.reshape(-1, self._inputs).astype(float))

    def _stop(self) -> None:
        with contextlib.suppress(DeviceError):
            self.link.write(b"STOP\n")
        self.link.close()
