"""What the name of a column says about it. The readers and the choice of muscles share these words.

Patterns match a name as `phrase` gives it: in lower case, with one space between its words.
"""

import re
from typing import Literal

from semgx.recordings.names import phrase, words
from semgx.recordings.recording import Role
from semgx.recordings.units import SECONDS_PER_UNIT

# `emg` is plainly EMG. `signal` may be, as nothing speaks against it.
Kind = Literal["emg", "signal", "angle", "torque", "force", "label", "other"]


def _any(*lists: str) -> str:
    return f"(?:{'|'.join(' '.join(lists).split())})"


def _word(*lists: str) -> re.Pattern[str]:
    return re.compile(rf"\b{_any(*lists)}\b")


_MOTION = (
    r"acc[xyz]? accel\w* gyr[xyz]? gyro\w* mag[xyz] magnetomet\w* magnetic imu quat\w* "
    r"vel velocity angular speed glove inclin\w*"
)
_JOINTS = "elbow wrist shoulder knee ankle hip"
_ANGLES = r"\w*angles? gonio\w* potentiometer theta winkel"
_ROTATIONS = "roll pitch yaw rotation"
_TORQUES = "torques? moments?"
_FORCES = "forces? loadcell dynamometer"
_LABELS = "labels? (?:re)?stimulus"
_CLASSES = "class gestures?"
_MOVEMENTS = "movement posture grasp action"
_PULSES = "sync trig trigger trg ttl marker (?:foot)?switch"
_STATES = "event status"
_BOOKKEEPING = "trial subject session rep (?:re)?repetition"
_COUNTED = "frame packet"
_INDICES = "index counter"

# These decide even for a column in volts, as analogue sensors of every sort give volts.
OTHER_SENSOR = _word(_MOTION, _PULSES, "cue battery impedance")
TARGET_WORDS: dict[Kind, re.Pattern[str]] = {
    "label": _word(_LABELS, _CLASSES),
    "torque": _word(_TORQUES),
    "force": _word(_FORCES),
    "angle": _word(_ANGLES),
}
EMG_WORD = _word(r"\w*emg\w* exg")
# These decide only for a column that nothing marks as EMG: `Add Mag (mV)` is a muscle.
WEAK_WORDS: dict[Kind, re.Pattern[str]] = {
    "label": _word(_MOVEMENTS),
    "angle": _word(_ROTATIONS),
    "other": _word(
        "mag [agm][xyz] orientation euler pos position encoder temp temperature pressure load",
        "weight time timestamp target estimated predicted command robot",
        *(_COUNTED, _INDICES, _BOOKKEEPING, _STATES),
    ),
}
BARE_JOINT = re.compile(rf"(?:l|r|left|right)? ?{_any(_JOINTS)} ?(?:l|r|left|right)?")
# Labs do record EMG on such inputs, so they are passed over only beside channels that plainly are.
SPARE_INPUT = _word("analog aux ecg ekg eeg eog eda gsr ppg resp")

_MEASUREMENT = _word(
    EMG_WORD.pattern, _MOTION, _ANGLES, _ROTATIONS, _TORQUES, _FORCES, _JOINTS, "mag position"
)
_TIME_NAME = re.compile(
    r"t|x|x value|(?:elapsed |relative |rel |unix )?(?:times?|time ?stamps?)(?: elapsed)?|elapsed"
    r"|date ?time|clock|zeit|temps|tiempo|tempo|tijd|tid|czas|čas|aika"
    r"|время|时间|時間|시간"
)
_TIME_WORD = re.compile(r"\btime(?:stamp\w*)?\b|^t (?=\w\w)")
_COUNTER_NAME = re.compile(
    _any(_COUNTED, r"sample sub\s?frame package row line scan record seq sequence nseq")
    + rf"s?(?: ?{_any(_INDICES, 'idx number num no nr id count')})?"
    + rf"|{_any(_INDICES, 'idx count cnt id n no nr date ticks?')}|unnamed 0"
)
_MARKER_NAME = re.compile(
    _any(
        *(_CLASSES, _MOVEMENTS, _BOOKKEEPING),
        r"activity condition phase cue state task block exercise note flag button stim battery",
        r"other not\sused",
    )
    + r"s?(?: (?:id|no|nr|number|name|\d+))?|digital (?:channel|in|out).*"
    + rf"|(?:.* )?{_any(_PULSES, _STATES, _LABELS, 'annotation comment')}s?"
    + r"(?: (?:\d+|id|in|out|line|code|channel|cal))*"
)


def role_of(name: str) -> Role:
    """Whether the whole name is that of a counter or a marker."""
    plain = phrase(name)
    if _COUNTER_NAME.fullmatch(plain) or name == "#":
        return "counter"
    return "marker" if _MARKER_NAME.fullmatch(plain) else "signal"


def names_a_measurement(name: str) -> bool:
    """Whether a column is a sensor's, however much its values look like a counter or a marker."""
    return bool(_MEASUREMENT.search(phrase(name)))


def seconds_per(name: str, unit: str | None) -> float | None:
    """Seconds in one unit of a time column. Its name may give the unit: `millis`, `timeMs`."""
    *rest, last = words(name) or [name]
    if not unit and _TIME_NAME.fullmatch(" ".join(rest)):
        return SECONDS_PER_UNIT.get(last)
    return SECONDS_PER_UNIT.get((unit or name).casefold())


def time_rank(name: str, unit: str | None) -> int:
    """2 for a header that surely means time, 1 for one that may, and 0 for any other."""
    plain, timed = phrase(name), seconds_per(name, unit) is not None
    if _TIME_NAME.fullmatch(plain) and (timed or len(plain) > 1):
        return 2
    if unit and not timed and ":" not in unit and unit.casefold() not in ("ticks", "no units"):
        return 0
    return int(timed or bool(_TIME_NAME.fullmatch(plain) or _TIME_WORD.search(plain)))
