"""One subject's live trials, with the rig and the guard open."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from semgx.control.controller import Controller
from semgx.control.guard import Guard
from semgx.control.loop import Batch, ControlLoop
from semgx.control.pacing import SETTLE_S, check_start, rest, run_trial
from semgx.control.trace import Trace
from semgx.control.watchdog import Watchdog
from semgx.core.files import safe_name
from semgx.core.plugins import Plugin
from semgx.decoding.decoder import Decoder
from semgx.live.view import View
from semgx.protocols.acquire.recorder import start_trial
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.session.cues import briefing, instruction, target_line
from semgx.protocols.session.options import Session
from semgx.protocols.session.plan import PlannedTrial
from semgx.protocols.track.display import show_start, show_step
from semgx.protocols.track.live_feed import LiveFeed
from semgx.protocols.track.scribe import Scribe
from semgx.protocols.track.setup import situation_of
from semgx.recordings.trial import Series
from semgx_devices import Playback


class LiveSession:
    """Countdown, trial and rest, until the plan ends or the guard trips."""

    def __init__(
        self,
        subject: str,
        decoder: Decoder,
        controller: Plugin[Controller],
        rig: Rig,
        guard: Guard,
        scribe: Scribe,
        view: View,
        folder: Path,
        seed: int,
    ) -> None:
        self._subject, self._decoder, self._controller = subject, decoder, controller
        self._rig, self._guard, self._scribe, self._view = rig, guard, scribe, view
        self._folder, self._seed = folder, seed
        self._tracers: list[Callable[[], Trace]] = []

    def run(
        self,
        plan: Sequence[PlannedTrial],
        session: Session,
        seconds: float | None,
        watchdog: Watchdog,
    ) -> None:
        rig, guard = self._rig, self._guard
        self._watchdog = watchdog
        self._feed = LiveFeed(rig, guard, self._decoder.uses_angle, self._scribe.add, self._view)
        if "robot" in rig.reading_units:
            check_start(guard, self._feed, watchdog, rig.clock)
        source = rig.emg.source
        if isinstance(source, Playback):
            seconds = seconds or len(source.samples) / rig.rate_hz
        waits = session.real_time or rig.worn
        for number, trial in enumerate(plan):
            if number and waits:
                self._pause(f"Rest for {session.rest_s:g} s.", session.rest_s)
            title = f"{self._subject} {trial.name} ({number + 1} of {len(plan)})"
            self._view.begin(title, rig.muscles, rig.rate_hz)
            self._pause(f"Get ready: {briefing(trial)}.", session.countdown_s * waits, f"{title}. ")
            if guard.fault is not None:
                break
            self._track(trial, title, seconds or trial.movement.duration_s)
        self._pause("The robot returns to rest.", SETTLE_S)

    def traces(self) -> list[Trace]:
        """A trace for each trial that began. Any fault belongs to the last."""
        traces = [tracer() for tracer in self._tracers]
        return [replace(trace, stopped=None) for trace in traces[:-1]] + traces[-1:]

    def _pause(self, cue: str, seconds: float, lead: str = "") -> None:
        if self._guard.fault is not None:
            return
        self._view.show(cue=cue)
        if not self._rig.virtual:
            self._scribe.say(lead + cue)

        def tick(left_s: float) -> None:
            self._scribe.status = lambda: f"{math.ceil(left_s)} s (Ctrl-C stops the robot)"
            self._view.show(cue=f"{cue} {math.ceil(left_s)}" if seconds > SETTLE_S else None)

        rest(self._guard, self._feed, self._watchdog, self._rig.clock, seconds, tick)

    def _track(self, trial: PlannedTrial, title: str, seconds: float) -> None:
        rig, guard, feed, decoder = self._rig, self._guard, self._feed, self._decoder
        movement = trial.movement
        situation = situation_of(decoder, guard, "angle" in rig.reading_units, movement.gesture)
        controller = self._controller.create()
        loop = ControlLoop(decoder, controller, guard, situation, rig.emg.info.full_scale)
        show_start(self._view, loop, title, instruction(movement), rig.emg.source.simulated)
        place = self._folder, safe_name(self._subject), trial
        self._scribe.begin(partial(start_trial, rig, *place, controller=self._controller.name))
        if not rig.virtual:
            self._scribe.say("Tracking. Ctrl-C stops the robot.")
            self._scribe.status = lambda: target_line(
                movement, loop.samples / rig.rate_hz, feed.newest.get("angle")
            )
        rows = max(round(seconds * rig.rate_hz), 1)
        feed.begin(movement, self._subject, trial.name, self._seed, rows)
        try:
            run_trial(loop, feed, self._watchdog, rig.clock, partial(self._show, trial, loop))
        finally:
            feed.flush()
            self._keep(trial, loop)
        if guard.fault is None:
            self._scribe.finish(lost_samples=loop.lost_samples)

    def _show(self, trial: PlannedTrial, loop: ControlLoop, batch: Batch) -> None:
        if not self._rig.virtual:
            self._scribe.wake()
        if not self._view.enabled:
            return
        kind = self._decoder.target.kind
        show_step(self._view, loop, batch, self._feed.newest.get(kind))
        if kind == "angle":
            time_s = loop.samples / self._rig.rate_hz
            self._view.show(target=float(trial.movement.target_deg(time_s)))

    def _keep(self, trial: PlannedTrial, loop: ControlLoop) -> None:
        """Hold on to a trial. Its trace is worked out later, once the robot is safe."""
        target, gesture = self._decoder.target, trial.movement.gesture
        measured, angle = self._feed.series(target.kind), self._feed.series("angle")
        if gesture is not None:
            measured = Series(np.zeros(1), np.array([float(target.classes.index(gesture))]))
        timed = not self._rig.virtual
        self._tracers.append(partial(loop.trace, self._subject, trial.name, measured, angle, timed))
