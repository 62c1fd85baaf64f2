"""Numbers on lines, as `Serial.println` sends them."""

import math
import re
import time
from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from semgx_devices.checks import logger, require, require_finite, require_positive, require_rising
from semgx_devices.emg.board import Board, Layout
from semgx_devices.framing import GapFiller, RateMeter
from semgx_devices.interfaces import Samples
from semgx_devices.serial_link import LineSplitter, SerialLink

LABEL = re.compile(r">?[A-Za-z_]\w*\s*[:=]")
BOOT_S, MEASURE_S, LONGEST_GAP_S = 4.0, 2.0, 10.0
LINES_FOR_WIDTH = 10
USUAL_RATES_HZ = (50, 100, 125, 200, 250, 400, 500, 800, 1000, 1500, 2000, 2500, 4000, 5000)
RATE_TOLERANCE = 0.01


def parse_line(line: str) -> list[float]:
    """The numbers in `1,2`, `1 2`, `1;2` or `a:1 b:2`, or none if anything else is there."""
    if ":" in line or "=" in line:  # the pattern is slow, and most lines need none
        line = LABEL.sub(" ", line)
    try:
        numbers = list(map(float, line.replace(",", " ").replace(";", " ").split()))
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


@dataclass(kw_only=True, eq=False)
class SerialText(Board):
    """Each column is an input. A line that is damaged counts as a lost sample."""

    label: ClassVar[str] = "text stream"

    port: str | None = None
    """The serial port, such as COM3 or /dev/ttyACM0."""
    baud: int = 115_200
    """The baud rate."""
    rate_hz: float | None = None
    """Lines a second; null measures it for 2 s."""
    counter_modulus: int | None = None
    """If each line starts with a sample counter, the value at which it wraps, such as 65536."""
    zero: float = 0.0
    """The number that is sent at rest."""
    scale: float = 1.0
    """What one step of the numbers is in `unit`."""
    unit: str | None = None
    """The unit after scaling, such as mV."""
    clip_range: tuple[float, float] | None = None
    """The lowest and highest number that can be sent, such as [0, 1023]."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(
            self.section,
            rate_hz=self.rate_hz,
            scale=self.scale,
            counter_modulus=self.counter_modulus,
        )
        require_finite(self.section, zero=self.zero)
        require_rising(self.section, clip_range=self.clip_range)
        self.link = SerialLink(self.port, self.baud, self.label, self.section)

    def _connect(self) -> Layout:
        self.link.open()
        self.simulated = self.link.emulated
        self._lines = LineSplitter()
        self._gaps = GapFiller(self.counter_modulus) if self.counter_modulus else None
        self._width = self._find_width()
        inputs = self._width - bool(self._gaps)
        require(inputs, f"The lines hold only the counter. Check {self.section}.counter_modulus.")
        rate_hz = self.rate_hz or self._measure_rate()
        return Layout(inputs, rate_hz, self.unit, self.zero, self.scale, self.clip_range)

    def _find_width(self) -> int:
        self._unread: list[str] = []
        widths: Counter[int] = Counter()
        for data in self.link.listen(BOOT_S):
            lines = self._lines.feed(data)
            self._unread += lines
            widths.update(filter(None, (len(parse_line(line)) for line in lines)))
            if widths and (usual := widths.most_common(1)[0])[1] >= LINES_FOR_WIDTH:
                whole = [len(parse_line(line)) == usual[0] for line in self._unread]
                del self._unread[: whole.index(True, 1)]  # the first line may lack its start
                return usual[0]
        raise self.link.not_recognised("It must send a line of numbers for each sample.")

    def _measure_rate(self) -> float:
        meter = RateMeter()
        for data in self.link.listen(MEASURE_S):
            lines = self._lines.feed(data)
            self._unread += lines
            meter.add(len(lines), time.monotonic())
        measured_hz = meter.rate_hz or 0.0
        require(
            measured_hz >= 1 and meter.span_s > MEASURE_S / 2,
            f"The lines on {self.port} stopped before their rate was known. "
            f"Set {self.section}.rate_hz.",
        )
        near = (
            hz for hz in USUAL_RATES_HZ if math.isclose(hz, measured_hz, rel_tol=RATE_TOLERANCE)
        )
        rate_hz = next(near, round(measured_hz))
        logger.warning(
            f"The lines on {self.port} come at about {rate_hz} Hz. "
            f"Set {self.section}.rate_hz, so that every session has the same rate."
        )
        return float(rate_hz)

    def _scan(self, timeout_s: float) -> Samples:
        lines, self._unread = self._unread or self._lines.feed(self.link.read(timeout_s)), []
        rows: list[list[float]] = []
        for line in lines:
            numbers = parse_line(line)
            if len(numbers) == self._width:
                rows.append(numbers)
            elif not self._gaps and (numbers or not line[0].isalpha()):  # words are only chatter
                run_together = max(1, math.ceil(len(numbers) / self._width))
                rows += [[math.nan] * self._width] * run_together
        scans = np.array(rows, float).reshape(-1, self._width)
        if self._gaps:
            return self._fill_gaps(self._gaps, scans[:, 0].astype(np.int64), scans[:, 1:])
        return scans

    def _fill_gaps(self, gaps: GapFiller, counters: NDArray[np.int64], scans: Samples) -> Samples:
        require(
            not len(scans) or gaps.steps(counters).max() <= LONGEST_GAP_S * self._layout.rate_hz,
            f"The counter on {self.port} has jumped: the board restarted, a line was damaged, or "
            f"{self.section}.counter_modulus is wrong.",
        )
        return gaps.fill(counters, scans)

    def _stop(self) -> None:
        self.link.close()
