"""The `data` section of the config: where the recordings are and how they become trials."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from semgx.core.errors import require
from semgx.recordings.read_options import ReadOptions
from semgx.recordings.subjects import Measures

Name = str | int
Value = str | float


@dataclass(frozen=True)
class Cutting:
    """How a long recording is cut into trials."""

    by: Literal["none", "label", "events", "cycles", "parts"] = "none"
    """At each change of a label, at each event, at the troughs of the movement, or evenly."""
    column: str | None = None
    """The column to cut by. By default the label column, the file's events, or the target."""
    skip: Name | tuple[Name, ...] = ()
    """Labels or events whose stretches are left out, such as `rest`."""
    cycles: int = 1
    """Movement cycles in each trial, with `by=cycles`."""
    parts: int = 5
    """Trials from each file, with `by=parts`."""
    shortest_s: float = 0.5
    """Pieces shorter than this are left out."""

    def __post_init__(self) -> None:
        require(self.shortest_s > 0, f"data.cut.shortest_s must be above 0, not {self.shortest_s}.")
        require(self.cycles >= 1, f"data.cut.cycles must be 1 or more, not {self.cycles}.")
        require(self.parts >= 2, f"data.cut.parts must be 2 or more, not {self.parts}.")


@dataclass(frozen=True)
class DataSpec(ReadOptions):
    """Which recordings an experiment uses."""

    name: str = "acquired"
    """`acquired`, `files` or a public set. Choose it with `data=NAME`."""
    path: str | None = None
    """A folder of `<subject>/<trial>.<ext>` or of `<trial>.<ext>`, or one file."""
    target: str | None = None
    """The column to estimate. It may be left out when only one column is of the right kind."""
    angle: str | None = None
    """The angle column, when the target is a torque."""
    trials: Name | tuple[Name, ...] | None = None
    """Trials to use, by name, glob or number; null takes all."""
    classes: Name | tuple[Name, ...] | None = None
    """Classes to use, in this order; null takes all."""
    where: dict[str, Value | tuple[Value, ...]] = field(default_factory=dict)
    """Only trials under these conditions, such as `{load_kg: 5}`."""
    conditions: dict[str, Value] = field(default_factory=dict)
    """Conditions of the trials whose names and sidecars do not give them, such as a load."""
    pattern: str | None = None
    """What file names mean, such as `{subject}_{class}_{trial}`. Other fields are conditions."""
    channels: dict[str, str] = field(default_factory=dict)
    """The file's own column for each muscle, such as `{biceps: EMG 1}`."""
    units: dict[str, str] = field(default_factory=dict)
    """Units that files leave out or get wrong, by column or muscle; `emg` means every muscle."""
    rates_hz: dict[str, float] = field(default_factory=dict)
    """The rate of each `{part}` of a trial that is kept in several files that state none."""
    offsets_s: dict[str, float] = field(default_factory=dict)
    """Seconds added to the clock of each `{part}`, for files that did not start together."""
    max_gap_ms: float = 250.0
    """The longest gap in the target that is interpolated. Longer ones are left out."""
    cut: Cutting = field(default_factory=Cutting)
    """How long recordings are cut into trials."""
    measures: Measures | None = None
    """Body measures for subjects who have none in `subjects.measures` or in a sidecar."""
    simulated: bool = False
    """Mark every result as simulated. Recordings from the simulator are marked anyway."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.max_gap_ms >= 0, f"data.max_gap_ms must be 0 or more, not {self.max_gap_ms}.")
        for part, rate_hz in self.rates_hz.items():
            require(0 < rate_hz < math.inf, f"data.rates_hz.{part} must be above 0, not {rate_hz}.")
        for part, offset_s in self.offsets_s.items():
            require(math.isfinite(offset_s), f"data.offsets_s.{part} cannot be {offset_s}.")
        for key in ("trials", "classes"):
            require(getattr(self, key) != (), f"data.{key} is empty. Set it to null for all.")

    @property
    def read_options(self) -> dict[str, Any]:
        """The keywords for `read`."""
        return {entry.name: getattr(self, entry.name) for entry in fields(ReadOptions)}


def as_texts(given: Value | tuple[Value, ...] | None) -> tuple[str, ...]:
    """A config value that is one item, a list or null, as texts. 5.0 becomes `5`."""
    if given is None:
        return ()
    items = given if isinstance(given, tuple | list) else (given,)
    return tuple(f"{item:.10g}" if isinstance(item, float) else str(item) for item in items)
