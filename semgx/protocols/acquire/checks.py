"""What the acquire stage refuses before anyone is cued."""

from collections import Counter
from collections.abc import Iterable, Sequence

from semgx.core.errors import listed, require, unknown
from semgx.core.files import safe_name
from semgx.protocols.acquire.takes import check_same_setup, trials_to_record
from semgx.protocols.sensors.devices import Devices, is_simulator
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.session.options import Session
from semgx.protocols.session.plan import PlannedTrial, plan_trials
from semgx.recordings.subjects import Subjects
from semgx.recordings.trial import TargetKind
from semgx_devices.simulation.joints import EXOSKELETONS
from semgx_devices.simulation.muscles import GESTURES, RECRUITMENT, is_known

OTHER_COLUMNS = ("time_s", "angle", "torque", "class")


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
    if folder := session.folder:
        require(not folder.is_file(), f"acquire.path must be a folder, but {folder} is a file.")
        check_same_setup(folder, muscles=rig.muscles)
        trials_to_record(folder, names, plan, session.redo)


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


def check_readings(rig: Rig, session: Session, target: TargetKind) -> None:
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
