"""WitMotion's WT901C and JY61 inertial sensors, alone or as the difference of two.

A frame is `55`, a type, four little-endian int16s and the sum of those ten bytes.
"""

import math
import time
from abc import abstractmethod
from collections import deque
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from semgx_devices.checks import logger, require, require_finite
from semgx_devices.framing import FrameScanner, RateMeter
from semgx_devices.interfaces import Samples, StreamInfo
from semgx_devices.serial_link import SerialLink
from semgx_devices.streaming import StreamingSource

START = b"\x55"
FRAME_BYTES = 11
FRAME_TYPES = range(0x50, 0x60)
ANGLE_TYPE = 0x53
DEGREES_PER_COUNT = 180 / 32768
AXES = ("roll", "pitch", "yaw")
COMMAND = b"\xff\xaa"
UNLOCK, SAVE, ANGLES_ONLY = b"\x69\x88\xb5", b"\x00\x00\x00", b"\x02\x08\x00"
RATE_CODES = {1: 0x03, 2: 0x04, 5: 0x05, 10: 0x06, 20: 0x07, 50: 0x08, 100: 0x09, 200: 0x0B}
BAUD_CODES = {4800: 1, 9600: 2, 19200: 3, 38400: 4, 57600: 5, 115200: 6, 230400: 7}
FAST_BAUD = 115200
BETWEEN_COMMANDS_S = 0.1
PROBE_S = 1.2
MEASURE_S = 0.8
SLOW_HZ = 20
PAIR_STALE_S = 0.5


def _is_intact(frame: bytes) -> bool:
    return frame[1] in FRAME_TYPES and sum(frame[:-1]) % 256 == frame[-1]


def _passes_over_angle(last_type: int, next_type: int) -> bool:
    """Whether an angle frame belongs between these two, as the types come in rising order."""
    cycle = len(FRAME_TYPES)
    return 0 < (ANGLE_TYPE - last_type) % cycle < (next_type - last_type) % cycle


class AngleParser:
    """One axis of a sensor's stream, with NaN for an angle frame that is seen to be damaged."""

    def __init__(self, axis: str) -> None:
        self._at = 2 + 2 * AXES.index(axis)
        self._frames = FrameScanner(START, FRAME_BYTES, _is_intact)
        self._last_type: int | None = None

    def feed(self, data: bytes) -> list[float]:
        """The angles, within ±180°, that `data` completes."""
        angles = []
        for frame, intact in self._frames.candidates(data):
            kind, last = frame[1], self._last_type
            if intact and kind == ANGLE_TYPE:
                count = int.from_bytes(frame[self._at : self._at + 2], "little", signed=True)
                angles.append(count * DEGREES_PER_COUNT)
            elif last is None or not (intact or kind == ANGLE_TYPE):
                continue
            elif kind == ANGLE_TYPE or _passes_over_angle(last, kind):
                angles.append(math.nan)
            self._last_type = kind
        return angles


class _Sensor:
    """One sensor on its port."""

    def __init__(self, link: SerialLink, axis: str) -> None:
        self.link, self._axis = link, axis
        self._parser = AngleParser(axis)
        self.unread: list[float] = []

    def find(self, bauds: tuple[int, ...]) -> int:
        """Settle on the baud rate at which angles come, and return their measured rate."""
        for baud in bauds:
            self.link.set_baud(baud)
            self._parser, self.unread = AngleParser(self._axis), []
            for data in self.link.listen(PROBE_S):
                self.unread += self._parser.feed(data)
                if self.unread:
                    return self._measure()
        raise self.link.not_recognised("Its output must include the angle frame.", bauds)

    def _measure(self) -> int:
        meter = RateMeter()
        meter.add(len(self.unread), time.monotonic())
        for data in self.link.listen(2 * PROBE_S):
            angles = self._parser.feed(data)
            self.unread += angles
            meter.add(len(angles), time.monotonic())
            if meter.span_s >= MEASURE_S:
                break
        measured_hz = meter.rate_hz or len(self.unread) / MEASURE_S
        return min(RATE_CODES, key=lambda rate: abs(math.log(rate / measured_hz)))

    def read(self, timeout_s: float) -> list[float]:
        angles, self.unread = self.unread, []
        return angles or self._parser.feed(self.link.read(timeout_s))


@dataclass(kw_only=True, eq=False)
class WitMotion(StreamingSource):
    """The joint's angle, unwrapped. Nothing is sent to the sensor unless `rate_hz` is set."""

    bauds: ClassVar[tuple[int, ...]]
    rates_hz: ClassVar[tuple[int, ...]]

    port: str | None = None
    """The serial port of the sensor on the moving segment."""
    second_port: str | None = None
    """The port of a sensor on the other segment, whose angle is subtracted."""
    baud: int | None = None
    """The baud rate; null tries 9600 and 115200."""
    rate_hz: int | None = None
    """A sample rate to store in the sensor; null measures the one that it has."""
    axis: Literal["roll", "pitch", "yaw"] = "roll"
    """The joint's axis. Prefer roll (X): pitch folds back at ±90°, and yaw drifts."""
    invert: bool = False
    """Whether to reverse the angle's sign."""
    offset_deg: float = 0.0
    """Added to the angle, after the sign."""
    section: str = "device.reference"
    """The config section that messages name."""

    def __post_init__(self) -> None:
        require(self.axis in AXES, f"{self.section}.axis must be roll, pitch or yaw.")
        require_finite(self.section, offset_deg=self.offset_deg)
        require(
            self.rate_hz is None or self.rate_hz in self.rates_hz,
            f"{self.section}.rate_hz must be null or one of {list(self.rates_hz)} for the "
            f"{self.label}, not {self.rate_hz}.",
        )
        self._bauds = self.bauds if self.baud is None else (self.baud,)
        ports = {"port": self.port} | (
            {"second_port": self.second_port} if self.second_port else {}
        )
        self._sensors = [
            _Sensor(SerialLink(port, self._bauds[0], self.label, self.section, key), self.axis)
            for key, port in ports.items()
        ]

    @abstractmethod
    def _store_rate(self, link: SerialLink, rate_hz: int) -> None:
        """Send the commands for a new rate. They may change the sensor's baud rate too."""

    def _start(self) -> StreamInfo:
        rates = [self._start_sensor(sensor) for sensor in self._sensors]
        self.simulated = any(sensor.link.emulated for sensor in self._sensors)
        require(
            len(set(rates)) == 1,
            f"The two sensors send at {rates[0]} and {rates[-1]} Hz. Set {self.section}.rate_hz.",
        )
        if rates[0] < SLOW_HZ and self.rate_hz is None:
            logger.warning(
                f"The {self.label} sends only {rates[0]} angles a second. "
                f"{self.section}.rate_hz=100 stores a higher rate in it."
            )
        self._last_deg: float | None = None
        self._other_angles: deque[float] = deque(maxlen=10 * rates[0])
        self._other_heard_s, self._other_stale_s = time.monotonic(), PAIR_STALE_S + 1 / rates[0]
        if self.second_port:  # the first sensor's backlog is older than any angle of the second
            self._sensors[0].unread.clear()
            self._sensors[0].read(0.0)
        return StreamInfo(("angle",), float(rates[0]), ("deg",))

    def _start_sensor(self, sensor: _Sensor) -> int:
        sensor.link.open()
        rate_hz = sensor.find(self._bauds)
        if self.rate_hz is not None and rate_hz != self.rate_hz:
            self._store_rate(sensor.link, self.rate_hz)
            sensor.link.read()
            rate_hz = sensor.find(tuple(dict.fromkeys((sensor.link.baud, *self.bauds))))
            require(
                rate_hz == self.rate_hz,
                f"The {self.label} on {sensor.link.port} was set to {self.rate_hz} Hz but still "
                f"sends at {rate_hz} Hz. Switch it off and on, and try again.",
            )
        return rate_hz

    def _fetch(self, timeout_s: float) -> Samples:
        angles = np.array(self._sensors[0].read(timeout_s))
        if self.second_port:
            angles -= self._other_segment(len(angles))
        known = np.isfinite(angles)
        if known.any():
            first = (angles[known][0] + 180) % 360 - 180
            before = first if self._last_deg is None else self._last_deg
            angles[known] = np.unwrap([before, *angles[known]], period=360)[1:]
            self._last_deg = float(angles[known][-1])
        return np.reshape((-angles if self.invert else angles) + self.offset_deg, (-1, 1))

    def _other_segment(self, count: int) -> Samples:
        """The second sensor's newest `count` angles, or NaN once it has gone quiet."""
        now_s = time.monotonic()
        if fresh := self._sensors[1].read(0.0):
            self._other_angles.extend(fresh)
            self._other_heard_s = now_s
        angles = np.full(count, np.nan)
        if count and now_s - self._other_heard_s <= self._other_stale_s:
            newest = list(self._other_angles)[-count:]
            angles[count - len(newest) :] = newest
        return angles

    def _stop(self) -> None:
        for sensor in self._sensors:
            sensor.link.close()


def _command(link: SerialLink, *commands: bytes) -> None:
    for command in commands:
        link.write(COMMAND + command)
        time.sleep(BETWEEN_COMMANDS_S)


@dataclass(kw_only=True, eq=False)
class Wt901c(WitMotion):
    """WitMotion WT901C. It leaves the factory at 9600 baud and 10 Hz."""

    label: ClassVar[str] = "WT901C"
    bauds: ClassVar[tuple[int, ...]] = (9600, FAST_BAUD)
    rates_hz: ClassVar[tuple[int, ...]] = tuple(RATE_CODES)

    def _store_rate(self, link: SerialLink, rate_hz: int) -> None:
        _command(link, UNLOCK, ANGLES_ONLY, bytes([0x03, RATE_CODES[rate_hz], 0]), SAVE)
        if rate_hz * FRAME_BYTES * 10 > link.baud:
            # Whether the new baud rate holds at once is unconfirmed, so it is saved at both.
            _command(link, UNLOCK, bytes([0x04, BAUD_CODES[FAST_BAUD], 0]), SAVE)
            link.set_baud(FAST_BAUD)
            _command(link, UNLOCK, SAVE)


@dataclass(kw_only=True, eq=False)
class Jy61(WitMotion):
    """WitMotion JY61. Its rate follows its baud rate: 100 Hz at 115200, 20 Hz at 9600."""

    label: ClassVar[str] = "JY61"
    bauds: ClassVar[tuple[int, ...]] = (FAST_BAUD, 9600)
    rates_hz: ClassVar[tuple[int, ...]] = (20, 100)

    def _store_rate(self, link: SerialLink, rate_hz: int) -> None:
        command, baud = (b"\x63", FAST_BAUD) if rate_hz == 100 else (b"\x64", 9600)
        _command(link, command)
        link.set_baud(baud)
