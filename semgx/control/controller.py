"""What every controller implements."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

from semgx.control.safety import Envelope
from semgx.core.arrays import Array
from semgx.decoding.estimates import Target
from semgx.recordings.trial import TargetKind
from semgx_devices.interfaces import Command, Mode


@dataclass(frozen=True)
class Situation:
    """What stays the same through a trial."""

    target: Target
    envelope: Envelope
    step_s: float
    start_deg: float
    """Where the joint is at the start."""
    simulated: bool = True
    """Whether the robot is simulated."""
    isometric: bool = False
    """Whether the joint stays still, as in force data without an angle."""
    cued: str | None = None
    """The class that a gesture trial asks for. It picks the simulated joint, never its motion."""


class Observation(NamedTuple):
    """What a controller knows at one step."""

    estimate: float
    """Degrees, N·m, or a class index, which is NaN for a rejected gesture."""
    activity: float
    """The EMG's level, where 1 is a strong contraction."""
    angle_deg: float | None = None
    """The joint's measured angle, if anything measures it."""
    velocity_deg_s: float | None = None
    commanded_deg: float = 0.0
    """The last angle that the guard let through."""


class Controller(Protocol):
    """Turns estimates into commands, which the guard then limits."""

    mode: ClassVar[Mode]
    """The kind of command that it gives."""
    target: ClassVar[TargetKind]
    """The kind of estimate that it takes."""

    def start(self, situation: Situation) -> None:
        """Forget the last trial."""

    def command(self, seen: Observation) -> Command:
        """The set-point for this step."""

    def readings(self, sent: Command) -> dict[str, float]:
        """Further values to log for what the guard let through, named with their units."""

    def wanted(self, measured: Array, velocity_deg_s: Array) -> Array:
        """What the robot should have done at each step, given the person's measured target."""
