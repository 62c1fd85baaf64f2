"""What a session's folder already holds: trials to keep, and takes to set aside."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from semgx.core.errors import SemgxError, require, unknown
from semgx.protocols.session.plan import PlannedTrial
from semgx.recordings.sidecar import read_sidecar, sidecar_path

EARLIER_TAKES = "_earlier_takes"
LOCK_NAME = ".recording.lock"


def trial_path(folder: Path, subject: str, trial: str) -> Path:
    return folder / subject / f"{trial}.csv"


def trials_to_record(
    folder: Path, subjects: Sequence[str], plan: Sequence[PlannedTrial], redo: Sequence[str]
) -> dict[str, list[PlannedTrial]]:
    """By subject, the trials that are missing, incomplete or named in `redo`."""
    again = _named(redo, subjects, plan)
    pending = {
        subject: [
            trial
            for trial in plan
            if f"{subject}/{trial.name}" in again
            or not _is_recorded(trial_path(folder, subject, trial.name), trial)
        ]
        for subject in subjects
    }
    return {subject: trials for subject, trials in pending.items() if trials}


def _named(
    patterns: Sequence[str], subjects: Sequence[str], plan: Sequence[PlannedTrial]
) -> set[str]:
    names = [f"{subject}/{trial.name}" for subject in subjects for trial in plan]
    chosen = set()
    for pattern in patterns:
        whole = pattern if "/" in pattern else f"*/{pattern}"
        matches = {name for name in names if fnmatchcase(name, whole)}
        if not matches:
            raise unknown("trial in acquire.redo", pattern, names)
        chosen |= matches
    return chosen


def _is_recorded(path: Path, trial: PlannedTrial) -> bool:
    if not path.exists():
        return False
    sidecar = read_sidecar(path)
    if sidecar is None:  # the user's own file
        return True
    require(
        not sidecar.complete or sidecar.conditions == trial.conditions,
        f"{path} was recorded with {sidecar.conditions}, but this session has "
        f"{trial.conditions}. Use another acquire.path, or name the trial in acquire.redo.",
    )
    return sidecar.complete


def check_same_setup(folder: Path, **setup: object) -> None:
    """Refuse to add to recordings whose sidecars differ in a field of `setup`."""
    for path in sorted(folder.glob("*/*.csv")):
        sidecar = read_sidecar(path)
        for key, value in setup.items():
            require(
                sidecar is None or getattr(sidecar, key) == value,
                f"{path} was recorded with {key}={getattr(sidecar, key, None)}, but this session "
                f"has {key}={value}. Resume with the same experiment and devices, or use another "
                "acquire.path.",
            )


def set_aside(path: Path) -> None:
    """Move a trial, if there is one, to `_earlier_takes/<trial>_take<N>.csv` beside it."""
    if not path.exists() and not sidecar_path(path).exists():
        return
    takes = (path.parent / EARLIER_TAKES / f"{path.stem}_take{n}.csv" for n in count(1))
    kept = next(take for take in takes if not take.exists() and not sidecar_path(take).exists())
    try:
        kept.parent.mkdir(exist_ok=True)
        # Samples first: left behind without their sidecar, they would pass for a whole trial.
        for old, new in ((path, kept), (sidecar_path(path), sidecar_path(kept))):
            if old.exists():
                old.rename(new)
    except OSError as error:
        raise SemgxError(f"Cannot move {path} aside: {error}. Is it open elsewhere?") from error


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other sessions out. A killed session's lock dies with it."""
    lock = FileLock(folder / LOCK_NAME, timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise SemgxError(f"Another session is recording into {folder}.") from None
    except OSError as error:
        raise SemgxError(f"Cannot record into {folder}: {error.strerror or error}.") from error
    try:
        yield
    finally:
        lock.release()
