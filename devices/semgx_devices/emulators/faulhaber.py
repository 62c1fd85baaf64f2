"""An emulator of a FAULHABER MCDC 2805 with a geared motor and its encoder."""

import re
from dataclasses import dataclass

from semgx_devices.emulators.controller import ControllerEmulator, approach
from semgx_devices.serial_link import LineSplitter

COMMAND = re.compile(r"\d*([A-Z]+)([-+]?\d+)?")
READ_BACK = {
    "GV": "V",
    "GSP": "SP",
    "GAC": "AC",
    "GPC": "LPC",
    "GCC": "LCC",
    "GPL": "upper",
    "GNL": "lower",
    "GENCRES": "ENCRES",
}


@dataclass(kw_only=True, eq=False)
class FaulhaberEmulator(ControllerEmulator):
    """It starts disabled, as once `DI` is stored. Like the real one, a `V` outlives the host."""

    baud: int | None = 9600
    """The baud rate that the host must set; null takes any."""
    gear_ratio: float = 100.0
    """Motor turns for one turn of the joint."""
    counts: float = 0.0
    """The encoder's count."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.settings = {"V": 0, "SP": 30000, "AC": 30000, "LPC": 10000, "LCC": 5000}
        self.settings |= {"ENCRES": 2048, "upper": 10**9, "lower": -(10**9), "LA": 0, "ANSW": 1}
        self.enabled = False
        self.target: int | None = None
        """The count that it moves to, or None in velocity mode."""
        self._lines = LineSplitter()

    def _hear(self, data: bytes) -> None:
        for line in self._lines.feed(data):
            if command := COMMAND.fullmatch(line.replace(" ", "").upper()):
                word, number = command.groups()
                if (answer := self._answer(word)) is not None:
                    self._emit(f"{answer}\r\n".encode())
                else:
                    self._obey(word, int(number or 0))

    def _answer(self, word: str) -> int | str | None:
        if word in READ_BACK:
            return self.settings[READ_BACK[word]]
        flags = f"{self.fault == 'error':d}{self.fault == 'stall':d}00"
        answers: dict[str, int | str] = {"POS": round(self.counts), "GFS": flags, "VER": "emulated"}
        return answers.get(word)

    def _obey(self, word: str, number: int) -> None:
        if word in ("EN", "DI"):
            self.enabled = word == "EN"
        elif word == "M":
            self.target = min(
                max(self.settings["LA"], self.settings["lower"]), self.settings["upper"]
            )
        elif word == "LR":
            self.settings["LA"] += number
        elif word == "LL":
            self.settings["upper" if number > 0 else "lower"] = number
        elif word == "HO":
            self.counts = number
        else:
            self.settings[word] = number
            self.target = None if word == "V" else self.target

    def _move(self, seconds: float) -> None:
        counts_per_rpm = self.settings["ENCRES"] * seconds / 60
        if self.enabled and self.settings["LPC"] and self.fault != "stall":
            if self.target is None:
                self.counts += self.settings["V"] * counts_per_rpm
            elif self.counts != self.target:
                self.counts = approach(
                    self.counts, self.target, self.settings["SP"] * counts_per_rpm
                )
                if self.counts == self.target and self.settings["ANSW"]:
                    self._emit(b"p\r\n")
        self.angle_deg = self.counts * 360 / (self.settings["ENCRES"] * self.gear_ratio)
