"""Tracking new trials from live sensors."""

import math
import time
from dataclasses import replace
from pathlib import Path

from semgx.control.controller import Controller
from semgx.control.pacing import POLL_S, supervised, warm_up
from semgx.control.safety import Safety
from semgx.control.trace import Trace, unstarted
from semgx.core.errors import require
from semgx.core.files import safe_name
from semgx.core.notices import notify
from semgx.core.plugins import Plugin
from semgx.decoding.decoder import Decoder
from semgx.live.view import View
from semgx.protocols.sensors.devices import Devices, is_simulator
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.session.cues import next_subject
from semgx.protocols.session.options import Session
from semgx.protocols.session.plan import PlannedTrial, plan_trials
from semgx.protocols.session.terminal import Terminal
from semgx.protocols.track.checks import check_rig, check_track
from semgx.protocols.track.live_session import LiveSession
from semgx.protocols.track.options import TrackOptions
from semgx.protocols.track.scribe import Scribe
from semgx.protocols.track.setup import build_guard


def track_live(
    subject: str,
    decoder: Decoder,
    session: Session,
    options: TrackOptions,
    devices: Devices,
    controller: Plugin[Controller],
    safety: Safety,
    folder: Path,
    seed: int,
    view: View | None = None,
) -> list[Trace]:
    """Run new trials, and record them as `folder/<subject>/live_<trial>.csv`.

    A fault, Ctrl-C, SIGTERM or Stop ends the session, and is in the last trace's `stopped`.
    """
    check_track(devices, controller, safety, decoder.target.kind)
    view = view or View()
    session = _live_session(session, options, decoder)
    plan = [_live_trial(trial, options) for trial in plan_trials(session)]
    mode, start_deg = controller.create().mode, plan[0].movement.start_deg
    guard = build_guard(decoder, devices, mode, safety, start_deg, (seed, subject), live=True)
    real = not guard.actuator.simulated
    warm_up(decoder)
    sensors = without_pretence(devices)
    rig = Rig(sensors, session, decoder.muscles, real_time=real or view.enabled, robot=real)
    with rig, Scribe(guard.trip) as scribe:
        check_rig(rig, decoder)
        if real and decoder.simulated and not rig.emg.source.simulated:
            notify("The decoder was trained on simulated EMG, so it will not follow a person.")
        live = LiveSession(subject, decoder, controller, rig, guard, scribe, view, folder, seed)
        with supervised(guard, lambda: view.stop_requested) as watchdog:
            live.run(plan, session, options.seconds, watchdog)
    view.show(cue="Stopped" if guard.fault else "Done", stopped=guard.fault)
    return live.traces() or [unstarted(subject, plan[0].name, guard.fault, not real)]


def change_over(subject: str, session: Session, view: View) -> None:
    """Wait, with the robot stopped, so that a decoder does not move it on somebody else."""
    terminal, cue = Terminal(), next_subject(subject)
    end_s = math.inf if terminal.attended else time.monotonic() + session.rest_s
    terminal.say(f"{cue} ({'Enter goes on' if terminal.attended else f'{session.rest_s:g} s'})")
    view.show(cue=cue)
    while time.monotonic() < end_s and terminal.typed() != "":
        if view.stop_requested or (end_s == math.inf and not terminal.attended):
            raise KeyboardInterrupt
        time.sleep(POLL_S)


def _live_session(session: Session, options: TrackOptions, decoder: Decoder) -> Session:
    """The acquire stage's movement, or each of the decoder's classes."""
    session = replace(session, trials=options.trials, conditions={}, gesture_sets=("live",))
    if decoder.target.kind == "class":
        return replace(session, movement="gestures", cycles=1, gestures=decoder.target.classes)
    require(
        session.movement != "gestures",
        f"The decoder estimates {decoder.target.kind}, but the session cues gestures. "
        "Give the experiment that the decoder was trained with.",
    )
    return session


def _live_trial(trial: PlannedTrial, options: TrackOptions) -> PlannedTrial:
    """The trial under a name that no acquired one has, cued for all of `track.seconds`."""
    movement = trial.movement
    if options.seconds and movement.shape == "cycles":
        movement = replace(movement, cycles=math.ceil(options.seconds / movement.period_s))
    elif options.seconds and movement.shape == "gestures":
        movement = replace(movement, period_s=options.seconds)
    name = safe_name("live_" + trial.name.removeprefix("live_"))
    return replace(trial, name=name, movement=movement)


def without_pretence(devices: Devices) -> Devices:
    """A simulated reference would score, or even steer, other EMG by an arm that is not there."""
    if devices.reference and is_simulator(devices.reference) and not is_simulator(devices.emg):
        notify(
            "device/reference=simulated does not measure the person, so it is left out and there "
            "is no tracking error. Choose a sensor to get one."
        )
        return replace(devices, reference=None)
    return devices
