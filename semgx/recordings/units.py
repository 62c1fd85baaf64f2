"""The units that semgx knows, in the spellings that files use."""

import math
import re
from dataclasses import dataclass
from typing import Literal

Quantity = Literal["voltage", "angle", "torque", "force", "other"]
ARBITRARY = "a.u."
SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "с"), 1.0),
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "millisecond", "milliseconds", "мс"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "micros", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanos", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}


@dataclass(frozen=True)
class Unit:
    """A unit, and its size in volts, degrees, newton metres or newtons."""

    symbol: str
    quantity: Quantity
    size: float = 1.0


VOLT = Unit("V", "voltage")
DEGREE = Unit("deg", "angle")
NEWTON_METRE = Unit("N·m", "torque")
NEWTON = Unit("N", "force")
BASE_UNITS = {unit.quantity: unit for unit in (VOLT, DEGREE, NEWTON_METRE, NEWTON)}

_SPELLINGS = {
    VOLT: "v volt volts",
    Unit("mV", "voltage", 1e-3): "mv milliv mvolt mvolts millivolt millivolts мв",
    Unit("µV", "voltage", 1e-6): "uv μv microv uvolt uvolts μvolt μvolts microvolt microvolts мкв",
    Unit("nV", "voltage", 1e-9): "nv nanovolt nanovolts",
    DEGREE: "deg degs degree degrees ° º",
    Unit("rad", "angle", 180 / math.pi): "rad rads radian radians",
    NEWTON_METRE: "nm newtonmeter newtonmeters newtonmetre newtonmetres",
    Unit("N·mm", "torque", 1e-3): "nmm mnm",
    Unit("N·cm", "torque", 1e-2): "ncm",
    Unit("lbf·ft", "torque", 1.3558179483314): "lbfft ftlbf ftlb ftlbs lbft",
    NEWTON: "n newton newtons",
    Unit("kN", "force", 1e3): "kn",
    Unit("kgf", "force", 9.80665): "kgf",
    Unit("lbf", "force", 4.4482216152605): "lbf",
}
_NEVER_EMG = (
    "g mg m/s m/s2 m/s² mm/s mm/s2 mm/s² deg/s °/s dps rad/s deg/s2 rad/s2 rpm μt ut mt gauss "
    "mgauss m cm mm s sec ms us μs hz bpm °c ℃ pa hpa kpa mpa bar mmhg kg w ohm kohm kohms db dbm"
)
_BY_SPELLING = {
    **{spelling: Unit(spelling, "other") for spelling in _NEVER_EMG.split()},
    **{spelling: unit for unit, all_ in _SPELLINGS.items() for spelling in all_.split()},
}


def known_unit(text: str | None) -> Unit | None:
    """The unit that `text` spells, if semgx knows it."""
    return _BY_SPELLING.get(re.sub(r"[\s.·⋅*^_\-()\[\]]", "", (text or "").casefold()))


def unit_in_name(name: str) -> str | None:
    """The unit with which a name such as `angle_rad` ends. One letter alone is too doubtful."""
    ending = re.search(r"[_ ](\w{2,})$", name)
    unit = known_unit(ending[1]) if ending else None
    return unit.symbol if unit and unit.quantity != "other" else None


def factor(unit: str, wanted: str) -> float | None:
    """What a value in `unit` is multiplied by to be in `wanted`; None if they do not convert."""
    if unit.casefold() == wanted.casefold():
        return 1.0
    source, goal = known_unit(unit), known_unit(wanted)
    if source and goal and source.quantity == goal.quantity != "other":
        return source.size / goal.size
    return None
