"""An actuator that notes what it is told, and envelopes to try it under."""

import threading
import time
from dataclasses import dataclass, field, replace

from semgx.control.safety import CAUTIOUS
from semgx_devices import Actuator

PATIENCE_S = 60


def envelope(**changes):
    """A real actuator's defaults, over 0 to 90°."""
    return replace(CAUTIOUS, **{"min_deg": 0.0, "max_deg": 90.0, **changes})


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)


@dataclass(eq=False)
class Notebook(Actuator):
    """Counts as simulated, so the guard takes its steps as fast as they come."""

    simulated = True
    modes = ("angle", "torque", "pressure")

    start_deg: float | None = 0.0
    angle_deg: float | None = None
    commands: list = field(default_factory=list)
    safe: threading.Event = field(default_factory=threading.Event)
    opened: int = 0
    closed: bool = False

    def open(self, limits, step_s):
        self.limits, self.opened = limits, self.opened + 1
        return self.start_deg

    def send(self, command):
        self.commands.append(command)

    def position_deg(self):
        return self.angle_deg

    def make_safe(self):
        self.safe.set()

    def close(self):
        self.closed = True


class RealNotebook(Notebook):
    """Counts as real: it must be armed, and is paced and watched."""

    simulated = False
