"""`load_trials`: from the `data` section of the config to the trials of an experiment."""

from collections import OrderedDict
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path, PurePosixPath

from semgx.core.errors import SemgxError, counted, listed, require, unknown
from semgx.core.notices import notify
from semgx.core.progress import ignore_progress, progress
from semgx.recordings.assembly.agreement import conform, settle_angles
from semgx.recordings.assembly.assembler import Assembler
from semgx.recordings.assembly.labels import choose_classes, share_classes
from semgx.recordings.checksums import checksum, copies
from semgx.recordings.datasets import DATA_SETS
from semgx.recordings.dataspec import DataSpec, as_texts
from semgx.recordings.folders import selection
from semgx.recordings.folders.layout import TrialFiles, arrange, list_files
from semgx.recordings.names import naturally
from semgx.recordings.notes import Notes
from semgx.recordings.trial import TargetKind, Trial

__all__ = ["checksum", "load_trials"]

OWN_FILES = ("acquired", "files")
CACHED_LOADS = 4
CACHED_BYTES = 400_000_000
QUIET_BYTES = 20_000_000  # less than this loads too quickly to need a progress bar

_cache: OrderedDict[str, tuple[list[Trial], tuple[str, ...]]] = OrderedDict()


def load_trials(
    data: DataSpec,
    target: TargetKind,
    subjects: Sequence[str] | None = None,
    muscles: Sequence[str] | None = None,
) -> list[Trial]:
    """The trials by subject and name, all with one rate and the same muscles, units and classes.

    Their arrays are read-only: while the files stay the same, later calls return the same trials.
    """
    notes = Notes()
    prepare = None
    try:
        if data.name in OWN_FILES:
            found = _own_files(data, notes)
        elif public := DATA_SETS.get(data.name):
            data, prepare = public.complete(data, target), public.prepare
            found = public.trial_files(data, notes)
        else:
            raise unknown("data", data.name, [*OWN_FILES, *DATA_SETS])
        found, data = _narrow(found, data, target, subjects, notes)
    finally:
        _say(notes.lines())
    stats = [path.stat() for files in found for path in files.parts.values()]
    versions = [(stat.st_size, stat.st_mtime_ns) for stat in stats]
    key = repr((data, target, tuple(muscles or ()), found, versions))
    if key not in _cache:
        assembler = Assembler(data, target, muscles, Notes(), prepare)
        is_long = sum(size for size, _ in versions) > QUIET_BYTES
        _cache[key] = (_load(found, assembler, is_long), assembler.notes.lines())
    _cache.move_to_end(key)
    trials, remarks = _cache[key]
    _trim_cache()
    _say(remarks)
    return list(trials)


def _say(remarks: Sequence[str]) -> None:
    for remark in remarks:
        notify(remark)


def _own_files(data: DataSpec, notes: Notes) -> list[TrialFiles]:
    require(
        data.path,
        "Say where the recordings are with data.path=DIR: a folder of <subject>/<trial>.csv or "
        "of <trial>.csv, or one file.",
    )
    root = Path(str(data.path)).expanduser().absolute()
    require(root.exists(), f"data.path {root} does not exist.")
    if root.is_dir():
        if (root / "config.yaml").is_file() and (root / "recordings").is_dir():
            root /= "recordings"  # a run folder
        paths = list_files(root, notes)
    else:
        root, paths = root.parent, [PurePosixPath(root.name)]
    require(
        paths,
        f"There are no recordings in {root}. They go in <subject>/<trial>.csv, or in "
        "<trial>.csv for one subject. Other formats than CSV work too.",
    )
    return arrange(root, paths, data.pattern, root.resolve().name or "s1", notes)


def _narrow(
    found: list[TrialFiles],
    data: DataSpec,
    target: TargetKind,
    subjects: Sequence[str] | None,
    notes: Notes,
) -> tuple[list[TrialFiles], DataSpec]:
    """The files worth reading, and `data` with only the narrowing that has to wait for them."""
    found = [replace(files, conditions=data.conditions | files.conditions) for files in found]
    found = selection.by_subject(found, subjects)
    wanted = as_texts(data.trials)
    names = [files.name for files in found]
    if data.cut.by == "none" or all(selection.names_fitting(each, names) for each in wanted):
        found, data = selection.by_name(found, wanted), replace(data, trials=None)
    found = selection.by_conditions(found, data.where)
    is_class_in_name = all(files.label for files in found) and not (
        target == "class" and data.target
    )
    if data.classes is not None and is_class_in_name:
        present = naturally(str(files.label) for files in found)
        classes = choose_classes(as_texts(data.classes), present)
        found = [files for files in found if files.label in classes]
    elif data.classes is not None and target != "class":
        notes.add(f"data.classes is ignored, as this experiment's target is the {target}.")
    for files in found:
        if not files.sidecar.complete:
            notes.add("Left out, as its sidecar says that it is incomplete.", files.place)
    found = [files for files in found if files.sidecar.complete]
    require(found, 'No trial is complete. To use one as it is, set "complete": true in its .json.')
    return found, data


def _load(found: list[TrialFiles], assembler: Assembler, is_long: bool) -> list[Trial]:
    data, notes = assembler.data, assembler.notes
    trials: list[Trial] = []
    label = f"Reading {counted(len(found), 'recording')}"
    with progress(label, len(found)) if is_long else nullcontext(ignore_progress) as advance:
        for files in found:
            try:
                pieces = assembler.trials(files)
            except SemgxError as error:
                if not trials:
                    raise
                hint = "To leave this one out, start its name with _ or set data.trials."
                raise SemgxError(f"{error}\nThe files before it were read. {hint}") from error
            for trial in pieces:
                trials.append(conform(trial, trials[0], notes) if trials else trial)
            advance(1)
    trials = settle_angles(selection.by_name(trials, as_texts(data.trials)), notes)
    if assembler.target == "class":
        trials = share_classes(trials, as_texts(data.classes))
    if None in trials[0].units:
        notes.add("The EMG has no unit and is taken as arbitrary units. data.units states one.")
    if pairs := copies(trials):
        notes.add(
            "Some trials hold identical EMG: "
            f"{listed(f'{copy.place} repeats {first.place}' for copy, first in pairs)}. Testing "
            "on one after training on the other is a leak that inflates the score. Remove the copy."
        )
    for trial in trials:
        for array in trial.arrays:
            array.flags.writeable = False
    return trials


def _trim_cache() -> None:
    def size() -> int:
        return sum(trial.emg.nbytes for trials, _ in _cache.values() for trial in trials)

    while len(_cache) > CACHED_LOADS or size() > CACHED_BYTES:
        _cache.popitem(last=False)
