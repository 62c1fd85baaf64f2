"""Recording the trials that a folder still lacks."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from semgx.core.notices import notify
from semgx.core.progress import progress
from semgx.live.view import View
from semgx.protocols.acquire.checks import check_acquire, check_readings
from semgx.protocols.acquire.guide import Guide
from semgx.protocols.acquire.recorder import Recorder
from semgx.protocols.acquire.takes import check_same_setup, sole_use, trials_to_record
from semgx.protocols.sensors.devices import Devices
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.session.options import Session
from semgx.protocols.session.plan import PlannedTrial, plan_trials
from semgx.recordings.subjects import Subjects
from semgx.recordings.trial import TargetKind


def acquire(
    session: Session,
    devices: Devices,
    subjects: Subjects,
    muscles: Sequence[str],
    target: TargetKind,
    folder: Path,
    seed: int,
    view: View | None = None,
) -> Path:
    """Record the trials that `session.path`, or else `folder`, still lacks. Returns that folder."""
    check_acquire(session, devices, subjects, muscles, target)
    folder = session.folder or folder
    names, plan = subjects.names or (), plan_trials(session)
    missing = sum(map(len, trials_to_record(folder, names, plan, session.redo).values()))
    if kept := len(names) * len(plan) - missing:
        notify(f"{folder} holds {kept} of {kept + missing} trials, which are kept.")
    if not missing:  # Without the lock, so that the jobs of a sweep can share a finished folder.
        return folder
    with sole_use(folder), Rig(devices, session, muscles) as rig:
        check_readings(rig, session, target)
        check_same_setup(folder, muscles=rig.muscles, simulated=rig.simulated, rate_hz=rig.rate_hz)
        pending = trials_to_record(folder, names, plan, session.redo)
        if rig.simulated:
            subjects = _with_study_measures(subjects, session)
        recorder = Recorder(rig, folder, subjects, seed)
        if rig.virtual:
            _simulate(recorder, pending)
        else:
            _guide(recorder, session, pending, view or View())
    return folder


def lacks_trials(session: Session, subjects: Subjects) -> bool:
    """Whether `acquire` would record anything."""
    folder, names = session.folder, subjects.names or ()
    return not folder or bool(trials_to_record(folder, names, plan_trials(session), session.redo))


def _with_study_measures(subjects: Subjects, session: Session) -> Subjects:
    """Simulated subjects, with the body measures that they lack taken from the study's list."""
    study = session.subjects.measures
    named = {*study, *subjects.measures}
    return replace(subjects, measures={n: subjects.measures_of(n, study.get(n)) for n in named})


def _simulate(recorder: Recorder, pending: dict[str, list[PlannedTrial]]) -> None:
    total = sum(map(len, pending.values()))
    with progress(f"Acquiring {total} simulated trials", total) as advance:
        for subject, trials in pending.items():
            for trial in trials:
                recorder.record(subject, trial)
                advance(1)


def _guide(
    recorder: Recorder, session: Session, pending: dict[str, list[PlannedTrial]], view: View
) -> None:
    # Said first, because a killed session cannot say it afterwards.
    print(
        f"Recording into {recorder.folder}\nIf the session is cut short, resume it by running "
        f"the same command with \"acquire.path='{recorder.folder.absolute().as_posix()}'\"",
        file=sys.stderr,
        flush=True,
    )
    Guide(recorder, session, view).run(pending)
