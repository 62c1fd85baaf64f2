"""Splitting a column's header into its name and its unit."""

import re

from semgx.recordings.names import LONGEST_NAME
from semgx.recordings.units import SECONDS_PER_UNIT, known_unit
from semgx.recordings.vocabulary import time_rank

# Units that nothing converts. Patterns match case-folded text, whose micro sign is the Greek mu.
OTHER_UNIT = re.compile(
    r"counts?|adc|adu|lsb|bits?|raw|a\.? ?u\.?|arb\.?(?: units?)?|no[_ ]units?|% ?\w{0,4}"
    r"|grad|percent|pct|[umμck]?(?:g|m|n|t|pa|hz|w)|kn[ .·*-]?m{1,2}|lbf?s?|on|ticks|[umμ]?v ?rms"
    r"|samples|local_flux|unitless|[°º℃].{0,5}|[a-zμ]{1,4}/\(?s(?:ec|\^?[2²]|/s)?\)?|[^ -~]t"
    r"|[hmsdy:/. -]*mm:ss[.\w]*"
)
MUSCLE_INITIALS = ("MG", "MT", "UT")  # `Trapezius (UT)` is the upper one, and not in microtesla
BRACKETED = re.compile(r"(.*?)\s*(?:[(（]((?:[^()]|\([^()]*\))*)[)）]|\[([^\[\]]*)\])", re.DOTALL)
SUFFIXED = re.compile(r"(.+?)(?:\s*[,/]\s*|[_ ])([^\s_,/]+)", re.DOTALL)
# `triceps_m` and `biceps_s` name heads of muscles, so few suffixes count as units.
SAFE_SUFFIX = re.compile(r"deg(?:rees)?|rad|[umμ]v|nm")


def is_unit(text: str) -> bool:
    if len(text) >= LONGEST_NAME or text in MUSCLE_INITIALS:
        return False
    folded = text.casefold()
    return bool(known_unit(text) or folded in SECONDS_PER_UNIT or OTHER_UNIT.fullmatch(folded))


def split_unit(header: str) -> tuple[str, str | None]:
    """The name and unit in `EMG 1 (mV)`, `X[s]`, `Time,s` or `angle_deg`. `(left)` is no unit."""
    if len(header) > LONGEST_NAME:
        return header, None
    if match := BRACKETED.fullmatch(header):
        unit = (match[2] or match[3] or "").strip()
        if match[1] and (not unit or is_unit(unit)):
            return match[1], unit or None
    elif match := SUFFIXED.fullmatch(header):
        name, unit = match[1], match[2]
        if (
            SAFE_SUFFIX.fullmatch(unit.casefold())
            or header.endswith(("_V", "_N"))
            or (is_unit(unit) and header[len(name) :].lstrip()[0] in ",/")
            or (unit.casefold() in SECONDS_PER_UNIT and time_rank(name, None))
        ):
            return name, unit
    return header, None
