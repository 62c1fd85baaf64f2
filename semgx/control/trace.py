"""What happened in one tracked trial."""

from dataclasses import dataclass, field

import numpy as np

from semgx.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Trace:
    """One entry for each step. NaN is unknown, and a trial stopped at once has no entries."""

    subject: str
    trial: str
    time_s: Array
    measured: Array
    """The person's angle or torque, or the index of the cued class."""
    estimated: Array
    """The estimate that drove the robot, in the same terms as `measured`."""
    commanded: Array
    """What the guard sent, in `unit`."""
    robot: Array
    """What the robot did, in `unit`. Where nothing measures it, this is the last command."""
    wanted: Array
    """What `robot` should follow: the person's angle, a share of their torque, a cued motion."""
    unit: str
    extras: dict[str, Array] = field(default_factory=dict)
    """Further values at each step, such as `current_a` or `flexor_valve_v`."""
    stats: dict[str, float] = field(default_factory=dict)
    """Latency by stage, missed deadlines and lost samples. Empty on the virtual clock."""
    stopped: str | None = None
    """The fault that ended the trial."""
    simulated_robot: bool = True


def unstarted(subject: str, trial: str, stopped: str | None, simulated_robot: bool) -> Trace:
    """The trace of a trial that a fault kept from starting."""
    none = np.empty(0)
    return Trace(
        subject, trial, none, none, none, none, none, none, "", {}, {}, stopped, simulated_robot
    )
