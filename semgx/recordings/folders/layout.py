"""From the files in a folder to the trials that they hold, before any is read."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from semgx.core.errors import SemgxError, listed, require
from semgx.recordings.folders.pattern import Parsed, Pattern
from semgx.recordings.names import natural_key, number_or_text
from semgx.recordings.notes import Notes
from semgx.recordings.sidecar import Sidecar, read_sidecar

MOST_FILES = 50_000
MOST_FOLDER_LEVELS = 8
NOT_RECORDINGS = re.compile(
    r"(readme|licen[cs]e|notes|changelog|manifest|makefile|sha256sums)(\.\w+)?|"
    r".*\.(json|ya?ml|toml|ini|cfg|xml|md|rst|html?|pdf|docx?|pptx?|png|jpe?g|gif|svg|tiff?|"
    r"fig|mp4|avi|mov|py|ipynb|m|r|sh|bat|ino|zip|7z|rar|tar|db|lock|tmp|bak|atr)",
    re.IGNORECASE,
)
FIXED_FIELDS = ("subject", "trial", "class", "part")


@dataclass(frozen=True)
class TrialFiles:
    """The files of one trial by part, and what their names and the sidecar say."""

    subject: str
    name: str
    parts: dict[str, Path]
    label: str | None = None
    conditions: dict[str, float | str] = field(default_factory=dict)
    sidecar: Sidecar = field(default_factory=Sidecar)

    @property
    def place(self) -> str:
        return f"{self.subject}/{self.name}"


def list_files(root: Path, notes: Notes) -> list[PurePosixPath]:
    """The paths under `root` that may be recordings."""
    found: list[PurePosixPath] = []
    for path in _walk(root, root, notes):
        found.append(PurePosixPath(path.relative_to(root).as_posix()))
        require(
            len(found) <= MOST_FILES,
            f"There are more than {MOST_FILES} files under {root}. Point data.path at the "
            "folder that holds the recordings.",
        )
    return found


def _walk(folder: Path, root: Path, notes: Notes) -> Iterator[Path]:
    require(
        len(folder.parts) - len(root.parts) <= MOST_FOLDER_LEVELS,
        f"{folder} is more than {MOST_FOLDER_LEVELS} folders deep. Point data.path at the "
        "folder that holds the recordings.",
    )
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: natural_key(entry.name))
    except OSError as error:
        raise SemgxError(f"The folder {folder} cannot be listed: {error.strerror}.") from error
    names = {entry.name.casefold() for entry in entries}
    for entry in entries:
        path = Path(entry.path)
        if entry.name.startswith((".", "_", "~$")):
            if entry.is_dir() or entry.name.startswith("_"):
                notes.add("Left out, as its name starts with . or _.", str(path.relative_to(root)))
        elif entry.is_dir():
            if entry.name != "outputs":  # semgx's own, when a run is started among the data
                yield from _walk(path, root, notes)
        elif not NOT_RECORDINGS.fullmatch(entry.name):
            has_header_file = path.suffix == ".dat" and f"{path.stem}.hea".casefold() in names
            if not has_header_file:
                yield path


def arrange(
    root: Path,
    paths: Sequence[PurePosixPath],
    pattern: str | None,
    sole_subject: str,
    notes: Notes,
) -> list[TrialFiles]:
    """The trials in `paths`, in natural order. Files outside any folder are `sole_subject`'s."""
    parsed = _parse(paths, pattern, notes)
    parsed = _one_layout(parsed, notes)
    entries = [_entry(root / path, found, sole_subject) for path, found in parsed.items()]
    short = [
        replace(entry, name=found.fields.get("trial", entry.name))
        for entry, found in zip(entries, parsed.values(), strict=True)
    ]
    # `{trial}` names a trial when it tells them apart. Otherwise the rest of the path does.
    if len({entry.place for entry in short}) == len({entry.place for entry in entries}):
        entries = short
    trials = [_with_sidecar(trial) for trial in _join_parts(entries)]
    return sorted(trials, key=lambda trial: (natural_key(trial.subject), natural_key(trial.name)))


def _parse(
    paths: Sequence[PurePosixPath], pattern: str | None, notes: Notes
) -> dict[PurePosixPath, Parsed]:
    if pattern is None:
        return {
            path: Parsed({}, "/".join([*path.parts[:-1], ""]), path.with_suffix("").name)
            for path in paths
        }
    compiled = Pattern(pattern)
    parsed = {path: found for path in paths if (found := compiled.parse(path))}
    require(parsed, f"No file fits data.pattern '{pattern}'. The files are {listed(paths)}.")
    for path in paths:
        if path not in parsed:
            notes.add("Left out, as it does not fit data.pattern.", str(path))
    return parsed


def _one_layout(parsed: dict[PurePosixPath, Parsed], notes: Notes) -> dict[PurePosixPath, Parsed]:
    """Subjects are folders, or there is one subject. With both, the larger part counts."""
    nested = {
        path: bool(found.folder or "subject" in found.fields) for path, found in parsed.items()
    }
    counts = Counter(nested.values())
    by_subject = counts[True] >= counts[False]
    reason = "is in no subject's folder" if by_subject else "is in a folder, unlike most trials"
    for path in parsed:
        if nested[path] != by_subject:
            notes.add(f"Left out, as it {reason}.", str(path))
    return {path: found for path, found in parsed.items() if nested[path] == by_subject}


def _entry(path: Path, found: Parsed, sole_subject: str) -> TrialFiles:
    subject, folder = found.fields.get("subject"), found.folder
    if subject is None:
        subject, _, folder = folder.partition("/")
    return TrialFiles(
        subject=subject or sole_subject,
        name=(folder + found.rest).strip("/") or "trial",
        parts={found.fields.get("part", ""): path},
        label=found.fields.get("class"),
        conditions={
            key: number_or_text(value)
            for key, value in found.fields.items()
            if key not in FIXED_FIELDS
        },
    )


def _join_parts(entries: Sequence[TrialFiles]) -> list[TrialFiles]:
    trials: dict[str, TrialFiles] = {}
    for entry in entries:
        trial = trials.setdefault(entry.place, replace(entry, parts={}))
        for part, path in entry.parts.items():
            if part in trial.parts:
                raise SemgxError(
                    f"{trial.parts[part]} and {path} would both be the trial {trial.place}. "
                    f"Remove one, or choose with data.pattern, such as '*{path.suffix}'."
                )
            trial.parts[part] = path
    return list(trials.values())


def _with_sidecar(trial: TrialFiles) -> TrialFiles:
    sidecar = next(filter(None, map(read_sidecar, trial.parts.values())), None)
    if sidecar is None:
        return trial
    return replace(trial, sidecar=sidecar, conditions=sidecar.conditions | trial.conditions)
