"""What a column's header says: its name, its unit, and whether it is a signal at all."""

import re

from semgx.recordings.recording import Role

SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "с"), 1.0),
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "millisecond", "milliseconds", "мс"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "micros", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanos", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
# Patterns match case-folded text, in which the micro sign is the Greek mu.
VOLTS = r"(?:[numμ]|milli|micro)?v(?:olts?)?|мк?в"
UNITLESS = r"counts?|adc|adu|lsb|bits?|raw|a\.? ?u\.?|arb\.?(?: units?)?|no[_ ]units?|% ?\w{0,4}"
UNIT = re.compile(
    rf"{VOLTS}|{UNITLESS}|{'|'.join(SECONDS_PER_UNIT)}|deg(?:rees?)?|rad(?:ians?)?|grad|percent|pct"
    r"|[umμck]?(?:g|m|n|t|pa|hz|w)|k?n[ .·*-]?m{1,2}|newtons?|kgf|lbf?s?|dps|rpm|gauss|on|ticks"
    r"|samples|local_flux|unitless|[°º℃].{0,5}|[a-zμ]{1,4}/\(?s(?:ec|\^?[2²]|/s)?\)?|[^ -~]t"
    r"|[hmsdy:/. -]*mm:ss[.\w]*"
)
BRACKETED = re.compile(r"(.*?)\s*(?:[(（]((?:[^()]|\([^()]*\))*)[)）]|\[([^\[\]]*)\])", re.DOTALL)
SUFFIXED = re.compile(r"(.+?)(?:\s*[,/]\s*|[_ ])([^\s_,/]+)", re.DOTALL)
# `triceps_m` and `biceps_s` name heads of muscles, so few suffixes count as units.
SAFE_SUFFIX = re.compile(r"deg(?:rees)?|rad|[umμ]v|nm")
LONGEST_HEADER = 200

TIME_NAME = re.compile(
    r"t|x|x value|(?:elapsed |relative |rel |unix )?(?:times?|time ?stamps?)(?: elapsed)?|elapsed"
    r"|date ?time|clock|zeit|temps|tiempo|tempo|tijd|tid|czas|čas|aika"
    r"|время|时间|時間|시간"
)
TIME_WORD = re.compile(r"\btime(?:stamp\w*)?\b|^t (?=\w\w)")
COUNTER_NAME = re.compile(
    r"(?:sample|frame|sub ?frame|packet|package|row|line|scan|record|seq|sequence|nseq)s?"
    r"(?: ?(?:index|idx|number|num|no|nr|id|count|counter))?"
    r"|index|idx|counter|count|cnt|id|n|no|nr|unnamed 0|date|ticks?"
)
MARKER_NAME = re.compile(
    r"(?:re)?(?:class|gesture|movement|activity|repetition|rep|trial|subject|session|condition"
    r"|phase|cue|state|task|block|exercise|note|flag|button|stim|ttl|battery|other|not used)s?"
    r"(?: (?:id|no|nr|number|name|\d+))?|digital (?:channel|in|out).*"
    r"|(?:.* )?(?:marker|event|trigger|trig|trg|sync|status|label|annotation|comment"
    r"|(?:re)?stimulus)s?"
    r"(?: (?:\d+|id|in|out|line|code|channel|cal))*"
)
SIGNAL_WORD = re.compile(
    r"emg|exg|angle|angular|gonio|force|torque|moment|\bacc|gyro?\b|\bmag\b|magnet|quat|glove"
    r"|position|velocity|\b(?:roll|pitch|yaw|elbow|wrist|knee)\b"
)


def words(name: str) -> str:
    """A name in lower case, with one space between its words and numbers."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:LONGEST_HEADER])
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def is_unit(text: str) -> bool:
    return len(text) < LONGEST_HEADER and bool(UNIT.fullmatch(text.casefold()))


def split_unit(header: str) -> tuple[str, str | None]:
    """The name and unit in `EMG 1 (mV)`, `X[s]`, `Time,s` or `angle_deg`. `(left)` is no unit."""
    if len(header) > LONGEST_HEADER:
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


def seconds_per(name: str, unit: str | None) -> float | None:
    """Seconds in one unit of a time column, which may be named after its unit: `millis`."""
    return SECONDS_PER_UNIT.get((unit or name).casefold())


def time_rank(name: str, unit: str | None) -> int:
    """2 for a header that surely means time, 1 for one that may, and 0 for any other."""
    plain, timed = words(name), seconds_per(name, unit) is not None
    if TIME_NAME.fullmatch(plain) and (timed or len(plain) > 1):
        return 2
    if unit and not timed and ":" not in unit and unit.casefold() not in ("ticks", "no units"):
        return 0
    return int(timed or bool(TIME_NAME.fullmatch(plain) or TIME_WORD.search(plain)))


def role_of(name: str) -> Role:
    plain = words(name)
    if COUNTER_NAME.fullmatch(plain) or name == "#":
        return "counter"
    return "marker" if MARKER_NAME.fullmatch(plain) else "signal"


def names_a_signal(name: str) -> bool:
    return bool(SIGNAL_WORD.search(words(name)))
