"""An emulator of GRBL 1.1 that jogs its X axis."""

import re
from collections import deque
from dataclasses import dataclass

from semgx_devices.emulators.controller import ControllerEmulator, approach

BANNER = b"\r\nGrbl 1.1h ['$' for help]\r\n"
PLANNER_BLOCKS, LINE_BYTES = 15, 80
WORD = re.compile(r"([A-Z])(-?\d+\.?\d*)")
SETTING = re.compile(r"\$(\d+)=(\d+\.?\d*)")


@dataclass(kw_only=True, eq=False)
class GrblEmulator(ControllerEmulator):
    """It starts with GRBL's default settings, and moves without acceleration."""

    baud: int | None = 115_200
    """The baud rate that the host must set; null takes any."""
    homing: bool = False
    """Whether homing is on, so that it boots in Alarm."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.settings = {1: 25.0, 10: 1.0, 13: 0.0, 100: 250.0, 110: 500.0, 120: 10.0}
        self.eeprom_writes = 0
        self.jogs: deque[tuple[float, float]] = deque()
        """The planned (target, feed rate) pairs."""
        self.position = 0.0
        self._locked_in: str | None = None

    @property
    def state(self) -> str:
        return self._locked_in or ("Jog" if self.jogs else "Idle")

    def _restart(self) -> None:
        self.position = 0.0
        self._reset("Alarm" if self.homing else None)

    def _reset(self, locked_in: str | None) -> None:
        self.jogs.clear()
        self._unparsed, self._locked_in = b"", locked_in
        self._emit(BANNER)

    def _hear(self, data: bytes) -> None:
        for byte in data:
            if byte == ord("?"):
                frame = "MPos" if int(self.settings[10]) & 1 else "WPos"
                self._say(f"<{self.state}|{frame}:{self.position:.3f},0.000,0.000|FS:0,0>")
            elif byte == 0x18:
                self._reset("Alarm" if self.jogs else None)
            elif byte == ord("!") and self.state == "Idle":
                self._locked_in = "Hold:0"
            elif byte in b"!\x85":
                self.jogs.clear()
            elif byte == ord("~"):
                self._locked_in = None if self.state == "Hold:0" else self._locked_in
            elif byte < 0x80:
                self._unparsed += b"\n" if byte == ord("\r") else bytes([byte])
                self._parse()

    def _parse(self) -> None:
        while b"\n" in self._unparsed and len(self.jogs) < PLANNER_BLOCKS:
            line, _, self._unparsed = self._unparsed.partition(b"\n")
            self._say(self._obey(line.decode().replace(" ", "").upper()))

    def _obey(self, line: str) -> str:
        if len(line) >= LINE_BYTES:
            return "error:11"
        if line.startswith("$J="):
            return self._jog(WORD.findall(line[3:]))
        if line.startswith("$") and self.state not in ("Idle", "Alarm"):
            return "error:8"
        if line == "$$":
            for number, value in self.settings.items():
                self._say(f"${number}={value:.{3 if number >= 100 else 0}f}")
        elif setting := SETTING.fullmatch(line):
            self.settings[int(setting[1])] = float(setting[2])
            self.eeprom_writes += 1
        elif line in ("$X", "$H", "$SLP"):
            self._locked_in = "Sleep" if line == "$SLP" else None
        elif line:
            return "error:3" if line.startswith("$") else "error:20"
        return "ok"

    def _jog(self, words: list[tuple[str, str]]) -> str:
        values = {letter: float(number) for letter, number in words}
        if self._locked_in:
            return "error:8"
        if "F" not in values:
            return "error:22"
        if "X" in values:
            planned = self.jogs[-1][0] if self.jogs else self.position
            self.jogs.append((values["X"] + planned * (("G", "91") in words), values["F"]))
        return "ok"

    def _say(self, line: str) -> None:
        self._emit(f"{line}\r\n".encode())

    def _tick(self) -> None:
        if self.fault == "error" and self.state != "Alarm":
            self.jogs.clear()
            self._locked_in = "Alarm"
            self._say("ALARM:1")
        self._parse()

    def _move(self, seconds: float) -> None:
        before = self.position
        while self.jogs and seconds > 0:
            target, feed = self.jogs[0]
            speed = max(min(feed, self.settings[110]), 1.0) / 60
            needed_s = abs(target - self.position) / speed
            self.position = approach(self.position, target, speed * seconds)
            seconds -= needed_s
            if self.position == target:
                self.jogs.popleft()
        if self.fault != "stall":  # a stalled stepper loses steps, and GRBL counts on
            self.angle_deg += self.position - before
