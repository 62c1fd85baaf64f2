"""Leading a person through their trials in real time: check, countdown, trial, rest."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, require
from semgx.core.notices import notify
from semgx.live.view import View
from semgx.protocols.acquire.recorder import POLL_S, Recorder
from semgx.protocols.sensors.batch import Batch
from semgx.protocols.session.cues import briefing, instruction, next_subject, target_line
from semgx.protocols.session.options import Session
from semgx.protocols.session.plan import PlannedTrial
from semgx.protocols.session.terminal import Terminal
from semgx.recordings.quality import Finding, check_emg

GO_ON, REDO, QUIT = "", "r", "q"
LAST_CHANCE_S = 10.0
CHECKED_S = 10.0
# A crystal or resonator is within a few percent. Beyond that, the device is set to another rate.
RATE_TOLERANCE, RATE_SPAN_S = 0.1, 2.0


class Guide:
    """Keeps reading the sensors between trials, so that their clocks settle and silence shows."""

    def __init__(self, recorder: Recorder, session: Session, view: View) -> None:
        self._recorder, self._rig = recorder, recorder.rig
        self._session, self._view = session, view
        self._terminal = Terminal()
        self._recent: deque[Array] = deque(maxlen=math.ceil(CHECKED_S / POLL_S))
        self._measured: dict[str, float] = {}

    def run(self, pending: dict[str, list[PlannedTrial]]) -> None:
        try:
            for number, (subject, trials) in enumerate(pending.items()):
                if number:
                    self._change_over(next_subject(subject))
                self._check_signals(subject, trials[0])
                self._run_trials(subject, trials)
        finally:
            self._terminal.status("")

    def _run_trials(self, subject: str, trials: Sequence[PlannedTrial]) -> None:
        for number, (trial, following) in enumerate(zip(trials, [*trials[1:], None], strict=True)):
            title = f"{subject} {trial.name} ({number + 1} of {len(trials)})"
            self._take(subject, trial, title)
            while self._rest(following) == REDO:
                self._take(subject, trial, title + " again")
            if following and following.conditions != trial.conditions and self._terminal.attended:
                self._change_over(f"The conditions change. Next: {briefing(following)}.")

    def _take(self, subject: str, trial: PlannedTrial, title: str) -> None:
        movement = trial.movement
        self._view.begin(title, self._rig.muscles, self._rig.rate_hz)
        self._announce(f"Get ready: {briefing(trial)}.", f"{title}. ")
        start = "Take up the gesture" if movement.gesture else f"Go to {movement.start_deg:g}°"
        self._wait(self._session.countdown_s, start)
        self._terminal.say("Recording.")
        self._view.show(cue=instruction(movement))
        self._recent.clear()

        def follow(batch: Batch, time_s: float) -> None:
            self._show(batch)
            self._terminal.status(target_line(movement, time_s, self._measured.get("angle")))
            if movement.gesture is None:
                self._view.show(target=float(movement.target_deg(time_s)))

        jumps = self._rig.emg.clock.jumps
        self._recorder.record(subject, trial, follow)
        self._terminal.say(f"Saved {subject}/{trial.name}.")
        for finding in self._findings():
            notify(f"In {subject}/{trial.name}, {finding.message}")
        if fault := self._rate_fault():
            notify(fault)
        elif self._rig.emg.clock.jumps > jumps:
            notify(
                f"In {subject}/{trial.name}, the {self._rig.emg.name} fell behind the host's "
                "clock, so samples may be missing unmarked. Check its link, and redo the trial."
            )

    def _rest(self, following: PlannedTrial | None) -> str:
        """After the last trial, wait only for someone who may want it again."""
        rest_s = self._session.rest_s
        if following is None:
            rest_s = min(rest_s, LAST_CHANCE_S) if self._terminal.attended else 0.0
        if not rest_s:
            return GO_ON
        self._announce(f"Rest for {rest_s:g} s.", keys="Enter goes on, r redoes the trial")
        return self._wait(rest_s, "Rest", (GO_ON, REDO))

    def _change_over(self, text: str) -> None:
        self._announce(text, keys="Enter goes on")
        wait_s = math.inf if self._terminal.attended else self._session.rest_s
        self._wait(wait_s, answers=(GO_ON,))

    def _check_signals(self, subject: str, first: PlannedTrial) -> None:
        while self._session.check_s:
            self._view.begin(f"{subject} signal check", self._rig.muscles, self._rig.rate_hz)
            self._announce("Signal check: tense each muscle briefly, then relax.", f"{subject}. ")
            self._rig.begin(first.movement, subject, "signal check", self._recorder.seed)
            self._recent.clear()
            self._wait(self._session.check_s, "Checking")
            if fault := self._rate_fault():
                raise SemgxError(fault)
            findings = self._findings()
            if not findings:
                self._terminal.say("The signals are good.")
                return
            if not self._terminal.attended:
                _report_unattended(subject, findings)
                return
            self._terminal.say("\n".join(finding.message for finding in findings))
            self._announce("Check the electrodes.", keys="Enter records anyway, r checks again")
            if self._wait(math.inf, answers=(GO_ON, REDO)) != REDO:
                return

    def _findings(self) -> list[Finding]:
        """The faults in the last seconds of EMG, which the view is shown too."""
        if not self._recent:
            return []
        findings = check_emg(np.concatenate(self._recent), self._rig.muscles, self._rig.rate_hz)
        self._view.show(quality={finding.channel: finding.kind for finding in findings})
        return findings

    def _rate_fault(self) -> str | None:
        stream = self._rig.emg
        measured_hz = stream.clock.measured_rate_hz
        agrees = math.isclose(measured_hz, stream.info.rate_hz, rel_tol=RATE_TOLERANCE)
        if agrees or stream.clock.span_s < RATE_SPAN_S:
            return None
        return (
            f"The {stream.name} should give {stream.info.rate_hz:g} samples a second, but gives "
            f"{measured_hz:.0f}. Set its rate_hz to the device's own, or use a faster link."
        )

    def _announce(self, cue: str, lead: str = "", keys: str = "") -> None:
        hint = f" ({keys}, q stops)" if keys and self._terminal.attended else ""
        self._terminal.say(lead + cue + hint)
        self._view.show(cue=cue)

    def _wait(self, seconds: float, label: str = "", answers: Sequence[str] = ()) -> str:
        """Read the sensors for a time, or until one of `answers` is typed."""
        clock = self._rig.clock
        end_s = clock.now() + seconds
        while (left_s := end_s - clock.now()) > 0:
            self._terminal.status(f"{label}: {math.ceil(left_s)} s" if label else "")
            clock.sleep(POLL_S)
            answer = self._show(self._rig.read())
            if answer is not None and answer in answers:
                return answer
        return GO_ON

    def _show(self, batch: Batch) -> str | None:
        """Pass new samples on to the view, and return what was typed meanwhile."""
        if len(batch.emg):
            self._recent.append(batch.emg)
        for name, series in batch.readings.items():
            if len(series.values) and math.isfinite(series.values[-1]):
                self._measured[name] = float(series.values[-1])
        self._view.show(emg=batch.emg, measured=self._measured.get("angle"))
        answer = self._terminal.typed()
        if answer == QUIT or self._view.stop_requested:
            raise KeyboardInterrupt
        return answer


def _report_unattended(subject: str, findings: Sequence[Finding]) -> None:
    """With nobody to ask, a dead channel stops the session and other faults are noted."""
    dead = " ".join(finding.message for finding in findings if finding.kind == "dead")
    require(
        not dead,
        f"The signal check of {subject} failed: {dead} Check the electrodes and their leads, "
        "or record anyway with acquire.check_s=0.",
    )
    for finding in findings:
        notify(f"In the signal check of {subject}, {finding.message}")
