"""The acquire stage: record every subject's trials, from a person or from the simulated arm."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from semgx.core.errors import listed, require, unknown
from semgx.core.files import safe_name
from semgx.core.notices import notify
from semgx.core.progress import progress
from semgx.live.view import View
from semgx.protocols.guide import Guide
from semgx.protocols.plan import PlannedTrial, plan_trials, planned_trials
from semgx.protocols.recorder import Recorder
from semgx.protocols.rig import Devices, Rig, is_simulator
from semgx.protocols.session import Session
from semgx.protocols.takes import check_same_setup, sole_use, trials_to_record
from semgx.recordings.subjects import Subjects
from semgx.recordings.trial import TargetKind
from semgx_devices.simulation.joints import EXOSKELETONS
from semgx_devices.simulation.muscles import GESTURES, RECRUITMENT, is_known

__all__ = ["acquire", "check_acquire", "planned_trials"]

OTHER_COLUMNS = ("time_s", "angle", "torque", "class")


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
    folder = _own_folder(session) or folder
    names, plan = subjects.names or (), plan_trials(session)
    missing = sum(map(len, trials_to_record(folder, names, plan, session.redo).values()))
    if kept := len(names) * len(plan) - missing:
        notify(f"{folder} holds {kept} of {kept + missing} trials, which are kept.")
    if not missing:  # Without the lock, so that the jobs of a sweep can share a finished folder.
        return folder
    with sole_use(folder), Rig(devices, session, muscles) as rig:
        _check_readings(rig, session, target)
        check_same_setup(folder, muscles=rig.muscles, simulated=rig.simulated, rate_hz=rig.rate_hz)
        pending = trials_to_record(folder, names, plan, session.redo)
        recorder = Recorder(rig, folder, _with_study_measures(subjects, session), seed)
        if rig.virtual:
            _simulate(recorder, pending)
        else:
            _guide(recorder, session, pending, view or View())
    return folder


def check_acquire(
    session: Session,
    devices: Devices,
    subjects: Subjects,
    muscles: Sequence[str],
    target: TargetKind,
) -> None:
    """Refuse a session that cannot work, without touching a device or writing anything."""
    require(subjects.names, "Nobody is to be recorded. Name them: subjects.names=[s1,s2].")
    require(muscles, "No muscle is to be recorded. Name them: muscles.names=[biceps,triceps].")
    names, plan = subjects.names or (), plan_trials(session)
    _check_file_names("subject", names)
    _check_file_names("trial", [trial.name for trial in plan])
    taken = [muscle for muscle in muscles if muscle.lower() in OTHER_COLUMNS]
    require(not taken, f"A muscle cannot be called {listed(taken)}: another column is.")
    _check_target(session, devices, target)
    rig = Rig(devices, session, muscles)
    if any(map(is_simulator, rig.plugins.values())):
        _check_simulator_knows(muscles if is_simulator(devices.emg) else (), plan)
    if folder := _own_folder(session):
        require(not folder.is_file(), f"acquire.path must be a folder, but {folder} is a file.")
        check_same_setup(folder, muscles=rig.muscles)
        trials_to_record(folder, names, plan, session.redo)


def _own_folder(session: Session) -> Path | None:
    return Path(session.path).expanduser().absolute() if session.path else None


def _check_file_names(what: str, names: Sequence[str]) -> None:
    for name in names:
        require(
            safe_name(name) == name and not name.startswith("_"),
            f"The {what} '{name}' cannot name a file. Use letters, digits, '-' and '_', and "
            "start with a letter or digit.",
        )
    alike = [name for name, count in Counter(map(str.lower, names)).items() if count > 1]
    require(not alike, f"More than one {what} would be stored as {listed(alike)}. Rename one.")


def _check_target(session: Session, devices: Devices, target: TargetKind) -> None:
    gestures = session.movement == "gestures"
    fix = "acquire=gestures" if target == "class" else "a movement, such as acquire=elbow"
    require(
        gestures == (target == "class"),
        f"The experiment's target is {target}, which a session with "
        f"acquire.movement={session.movement} does not record. Choose {fix}.",
    )
    require(
        gestures or devices.reference,
        f"Recording the {target} needs a sensor. Choose one with device/reference=NAME.",
    )


def _check_simulator_knows(muscles: Iterable[str], plan: Sequence[PlannedTrial]) -> None:
    for muscle in muscles:
        if not is_known(muscle):
            raise unknown("simulated muscle", muscle, [*RECRUITMENT, "emg1", "emg2"])
    for movement in (trial.movement for trial in plan):
        if movement.gesture is not None and movement.gesture not in GESTURES:
            raise unknown("simulated gesture", movement.gesture, GESTURES)
        if movement.exoskeleton not in EXOSKELETONS:
            raise unknown("simulated exoskeleton condition", movement.exoskeleton, EXOSKELETONS)


def _check_readings(rig: Rig, session: Session, target: TargetKind) -> None:
    given = listed(rig.reading_units)
    require(
        target != "angle" or "angle" in rig.reading_units,
        f"The target is an angle, but device.reference measures only {given}.",
    )
    require(
        target != "torque" or not session.torque_sensor or "torque" in rig.reading_units,
        f"The session expects a torque sensor, but device.reference measures only {given}. "
        "Choose another reference, or set acquire.torque_sensor=false.",
    )


def _with_study_measures(subjects: Subjects, session: Session) -> Subjects:
    """The subjects, with what they lack in body measures taken from the study's own list."""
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
