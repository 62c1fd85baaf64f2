"""What the live view is shown of a tracked trial."""

import math

from semgx.control.loop import Batch, ControlLoop
from semgx.live.view import View


def show_start(view: View, loop: ControlLoop, title: str, cue: str, simulated_emg: bool) -> None:
    """Start a trial in the view, saying what is simulated."""
    actuator = loop.guard.actuator
    parts = {"EMG": simulated_emg, "robot": actuator.simulated or actuator.emulated}
    simulated = " and ".join(name for name, made_up in parts.items() if made_up)
    title += f", simulated {simulated}" if simulated else ""
    view.begin(title, loop.decoder.muscles, loop.decoder.rate_hz, loop.unit)
    view.show(cue=cue)


def show_step(view: View, loop: ControlLoop, batch: Batch, measured: float | None) -> None:
    """Pass a batch and the step that it led to on to the view."""
    target, newest = loop.decoder.target, loop.newest
    estimated, recognised = newest.get("estimated"), None
    if target.kind == "class" and estimated is not None:
        recognised = "–" if math.isnan(estimated) else target.classes[int(estimated)]
        estimated = measured = None
    view.show(
        emg=batch.samples[:, : len(loop.decoder.muscles)],
        quality=loop.electrodes.quality,
        measured=None if target.kind == "class" else measured,
        estimated=estimated,
        recognised=recognised,
        robot=newest.get("robot"),
    )
