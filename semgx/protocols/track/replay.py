"""Replaying a recorded trial to the robot."""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from semgx.control.controller import Controller
from semgx.control.guard import Guard
from semgx.control.loop import Batch, ControlLoop
from semgx.control.pacing import POLL_S, check_start, rest, run_trial, supervised, warm_up
from semgx.control.safety import Safety
from semgx.control.trace import Trace, unstarted
from semgx.core.plugins import Plugin
from semgx.decoding.decoder import Decoder
from semgx.live.view import View
from semgx.protocols.sensors.devices import Devices
from semgx.protocols.track.checks import check_source, check_track
from semgx.protocols.track.display import show_start, show_step
from semgx.protocols.track.robot_sensor import RobotSensor, first_known, robot_stream
from semgx.protocols.track.setup import build_guard, situation_of
from semgx.recordings.trial import Series, Trial
from semgx_devices.simulation import RealClock


def replay_trial(
    trial: Trial,
    decoder: Decoder,
    devices: Devices,
    controller: Plugin[Controller],
    safety: Safety,
    seed: int,
    view: View | None = None,
) -> Trace:
    """Drive the robot from a recorded trial, in real time if it is real or a view is open."""
    check_track(devices, controller, safety, decoder.target.kind)
    replay = Replay(trial, decoder, controller.create(), view or View())
    seed_key = (seed, trial.subject, trial.name)
    guard = build_guard(decoder, devices, replay.mode, safety, replay.start_deg, seed_key)
    if guard.actuator.simulated and not replay.view.enabled:
        return replay.at_once(guard)
    return replay.in_real_time(guard, devices)


class Replay:
    """One trial's samples, as a feed for the control loop."""

    def __init__(self, trial: Trial, decoder: Decoder, controller: Controller, view: View) -> None:
        self._trial, self._decoder, self._controller = trial, decoder, controller
        self.mode, self.view = controller.mode, view
        self._samples = decoder.samples_of(trial)
        units = dict(zip(trial.muscles, trial.units, strict=True))
        given = [units[muscle] for muscle in decoder.muscles]
        check_source(decoder, "recording", decoder.muscles, trial.rate_hz, given)
        self._person_deg = trial.angle.held(trial.time_s) if trial.angle else None
        self._measured = _measured(trial, decoder)
        self._clock, self._taken = RealClock(), 0
        self._sensor: RobotSensor | None = None

    @property
    def start_deg(self) -> float | None:
        return None if self._trial.angle is None else first_known(self._trial.angle.values)

    def at_once(self, guard: Guard) -> Trace:
        """Run on the virtual clock, with the trial as one batch."""
        with guard:
            loop = self._loop(guard)
            loop.feed(Batch(self._samples, self._person_deg))
        return self._trace(loop, timed=False)

    def in_real_time(self, guard: Guard, devices: Devices) -> Trace:
        """Run at the trial's own pace, then bring the robot back to where it started."""
        trial, view, loop = self._trial, self.view, None
        warm_up(self._decoder)
        with ExitStack() as stack:
            if devices.robot_reference and not guard.actuator.simulated:
                stream = stack.enter_context(robot_stream(devices.robot_reference))
                self._sensor = RobotSensor(stream, guard)
            with supervised(guard, lambda: view.stop_requested) as watchdog:
                if self._sensor:
                    check_start(guard, self, watchdog, self._clock)
                loop = running = self._loop(guard)
                title = f"{trial.subject} {trial.name}"
                show_start(view, loop, title, "Replaying a recorded trial", trial.simulated)
                self._start_s = self._clock.now()
                run_trial(loop, self, watchdog, self._clock, lambda new: self._show(running, new))
                rest(guard, self, watchdog, self._clock)
        view.show(stopped=guard.fault)
        if guard.actuator.simulated and watchdog.requests.reason:
            raise KeyboardInterrupt  # As a fault, it would end only this trial.
        if loop is None:
            return unstarted(trial.subject, trial.name, guard.fault, guard.actuator.simulated)
        return self._trace(loop, timed=True)

    def take(self, count: int) -> Batch | None:
        first, rate_hz = self._taken, self._trial.rate_hz
        if first >= len(self._samples):
            raise EOFError
        wait_s = self._start_s + (first + count) / rate_hz - self._clock.now()
        self._clock.sleep(min(wait_s, POLL_S))
        if wait_s > POLL_S:
            return None
        robot_deg = self.idle()
        now_s = self._clock.now()
        self._taken = max(first + count, int((now_s - self._start_s) * rate_hz))
        rows = slice(first, self._taken)
        person_deg = None if self._person_deg is None else self._person_deg[rows]
        return Batch(self._samples[rows], person_deg, robot_deg, now_s)

    def idle(self) -> float | None:
        return self._sensor.angle_deg() if self._sensor else None

    def _loop(self, guard: Guard) -> ControlLoop:
        target, cued = self._decoder.target, None
        if target.kind == "class" and self._measured is not None:
            index = first_known(self._measured.values)
            cued = None if index is None else target.classes[int(index)]
        situation = situation_of(self._decoder, guard, self._trial.angle is not None, cued)
        return ControlLoop(self._decoder, self._controller, guard, situation)

    def _show(self, loop: ControlLoop, batch: Batch) -> None:
        now_s = np.array([loop.samples / self._trial.rate_hz])
        measured = float(self._measured.held(now_s)[0]) if self._measured else None
        show_step(self.view, loop, batch, measured)

    def _trace(self, loop: ControlLoop, timed: bool) -> Trace:
        trial = self._trial
        return loop.trace(trial.subject, trial.name, self._measured, trial.angle, timed)


def _measured(trial: Trial, decoder: Decoder) -> Series | None:
    """The trial's target, with classes as indices into the decoder's."""
    kind, classes = decoder.target.kind, decoder.target.classes
    if kind != "class" or trial.labels is None:
        return {"angle": trial.angle, "torque": trial.torque}.get(kind)
    table = [classes.index(label) if label in classes else np.nan for label in trial.classes]
    own = np.nan_to_num(trial.labels.values, nan=-1).astype(int)
    return replace(trial.labels, values=np.array([*table, np.nan])[own])
