"""The `acquire` section of the config: who is recorded, doing what, how often."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from semgx.core.errors import require
from semgx.recordings.subjects import Muscles, Subjects

FIVE_GESTURES = ("wrist_flexion", "wrist_extension", "elbow_flexion", "pronation", "supination")
LONGEST_TRIAL_S = 24 * 3600.0


@dataclass(frozen=True)
class Session:
    """A recording session, the same for a person and for the simulated arm."""

    subjects: Subjects = field(default_factory=Subjects)
    """The study's subjects, unless `subjects` names others. Only simulated ones get `measures`."""
    muscles: Muscles = field(default_factory=Muscles)
    """The study's muscles in channel order, unless the top-level `muscles` names others."""
    trials: int = 5
    """Trials for each subject and condition, or repetitions of each gesture in each set."""
    joint: Literal["forearm", "wrist", "elbow"] = "forearm"
    """The joint that moves."""
    movement: Literal["ramp", "cycles", "gestures"] = "ramp"
    """A steady move from start to end, smooth cycles there and back, or held gestures."""
    start_deg: float = 0.0
    """Where the movement starts."""
    end_deg: float = 180.0
    """Where the ramp ends, or a cycle turns round."""
    period_s: float = 5.0
    """How long the ramp or one cycle takes, or a gesture is held."""
    cycles: int = 1
    """Cycles in a trial, with `movement: cycles`."""
    hold_s: float = 0.5
    """Time recorded still, before and after a ramp or the cycles."""
    load_kg: float = 0.0
    """The mass in the hand."""
    torque_sensor: bool = False
    """Whether the reference measures the joint's torque."""
    gestures: tuple[str, ...] = FIVE_GESTURES
    """The classes, with `movement: gestures`."""
    gesture_sets: tuple[str, ...] = ("train", "test")
    """The sets of gesture examples, which start the trials' names."""
    conditions: dict[str, tuple[float | str, ...]] = field(default_factory=dict)
    """The levels of each condition, such as `exoskeleton`; every combination is recorded."""
    rest_s: float = 120.0
    """Rest between trials. A fully simulated session skips it."""
    countdown_s: float = 3.0
    """Time to get ready before each trial."""
    check_s: float = 3.0
    """Length of the signal check before a subject's first trial; 0 turns it off."""
    silence_s: float = 2.0
    """How long a device may send nothing before the session stops."""
    rate_hz: float = 1000.0
    """The simulated EMG's rate. A real device has its own."""
    real_time: bool = False
    """Run the simulator at a person's pace, with cues, to rehearse a session."""
    path: str | None = None
    """A folder to record into, or to resume. By default it is `recordings/` in the run folder."""
    redo: tuple[str, ...] = ()
    """Trials in `path` to record again, as TRIAL or SUBJECT/TRIAL, or globs. Old takes are kept."""

    def __post_init__(self) -> None:
        for key in ("trials", "cycles", "period_s", "silence_s"):
            value = getattr(self, key)
            require(0 < value < math.inf, f"acquire.{key} must be above 0, not {value}.")
        for key in ("hold_s", "load_kg", "rest_s", "countdown_s", "check_s"):
            value = getattr(self, key)
            require(0 <= value < math.inf, f"acquire.{key} must be 0 or more, not {value}.")
        for key in ("start_deg", "end_deg"):
            value = getattr(self, key)
            require(abs(value) <= 360, f"acquire.{key} must be within ±360, not {value}.")
        require(
            50 <= self.rate_hz <= 50_000,
            f"acquire.rate_hz must be from 50 to 50000, not {self.rate_hz}.",
        )
        require(
            self.period_s * self.cycles + 2 * self.hold_s <= LONGEST_TRIAL_S,
            "acquire.period_s × acquire.cycles makes a trial longer than a day. "
            "The period is in seconds.",
        )
        require(
            self.cycles == 1 or self.movement == "cycles",
            f"acquire.cycles={self.cycles} needs acquire.movement=cycles, not {self.movement}.",
        )
        lists = {"gestures": self.gestures, "gesture_sets": self.gesture_sets}
        conditions = {f"conditions.{name}": levels for name, levels in self.conditions.items()}
        for key, values in {**lists, **conditions}.items():
            require(
                values and len(set(values)) == len(values),
                f"acquire.{key} needs one value or more, each once, not {list(values)}.",
            )
        require(
            self.path or not self.redo,
            "acquire.redo needs acquire.path, the folder that holds the trials.",
        )

    @property
    def folder(self) -> Path | None:
        """`path`, made absolute."""
        return Path(self.path).expanduser().absolute() if self.path else None
