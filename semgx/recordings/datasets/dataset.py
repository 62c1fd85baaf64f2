"""A public data set: where it comes from, where it is kept, and the config that reads it."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from importlib import resources
from pathlib import Path, PurePosixPath

from semgx.core.errors import require
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.folders.layout import TrialFiles, arrange
from semgx.recordings.notes import Notes
from semgx.recordings.recording import Recording
from semgx.recordings.trial import TargetKind

HOME_VARIABLE = "SEMGX_DATA"
RAW_FILES_URL = "https://raw.githubusercontent.com"
RECIPES = {"angle": "angle", "torque": "torque", "class": "gesture"}


def data_home() -> Path:
    """`$SEMGX_DATA`, or else the user's cache."""
    if chosen := os.environ.get(HOME_VARIABLE):
        return Path(chosen).expanduser().absolute()
    import pooch

    return Path(pooch.os_cache("semgx"))


@dataclass(frozen=True)
class DataSet:
    """It is read like a user's own files, with the keys in `preset`."""

    name: str
    summary: str
    credit: str
    folder: str
    """Its folder under `data_home()`."""
    size_mb: int
    targets: tuple[TargetKind, ...]
    repository: str
    """The origin on GitHub, as `owner/name`."""
    commit: str
    origin_path: Callable[[PurePosixPath], str]
    """Where the origin keeps each of our files."""
    preset: DataSpec
    prepare: Callable[[Recording], Recording] | None = None
    """Whatever a recording needs that no key of `preset` can say."""
    conditions: Mapping[str, dict[str, float | str]] = field(default_factory=dict)
    """By trial."""

    def checksums(self) -> dict[PurePosixPath, str]:
        """The SHA-256 of each file."""
        listing = resources.files(__package__) / "checksums" / f"{self.name}.sha256"
        rows = (line.split() for line in listing.read_text(encoding="utf-8").splitlines())
        return {PurePosixPath(path): digest for digest, path in rows}

    def url(self, path: PurePosixPath) -> str:
        return f"{RAW_FILES_URL}/{self.repository}/{self.commit}/{self.origin_path(path)}"

    def root(self) -> Path:
        return data_home() / self.folder

    def present(self, root: Path) -> list[PurePosixPath]:
        """Those of its files that are under `root`."""
        return [path for path in self.checksums() if (root / path).is_file()]

    def complete(self, data: DataSpec, target: TargetKind) -> DataSpec:
        """`data`, with this set's own value for each key that the user left alone."""
        require(
            target in self.targets,
            f"This experiment's target is the {target}, but that of data={self.name} is the "
            f"{self.targets[0]}. Choose other data (`semgx data list`), or an experiment such as "
            f"experiment={RECIPES[self.targets[0]]}.",
        )
        untouched = DataSpec()
        given = {
            key.name: getattr(data, key.name)
            for key in fields(data)
            if getattr(data, key.name) != getattr(untouched, key.name)
        }
        given["units"] = self.preset.units | data.units
        return replace(self.preset, **given)

    def trial_files(self, data: DataSpec, notes: Notes) -> list[TrialFiles]:
        """Its trials, under `data.path` if that is set."""
        root = Path(data.path).expanduser().absolute() if data.path else self.root()
        paths = self.present(root)
        fetch = f"`semgx data fetch {self.name}`"
        require(
            paths,
            f"The data set '{self.name}' is not in {root}. Download it ({self.size_mb} MB) with "
            f"{fetch}, or set {HOME_VARIABLE} to the folder that holds '{self.folder}'.",
        )
        if missing := len(self.checksums()) - len(paths):
            notes.add(f"The data set '{self.name}' lacks {missing} file(s). {fetch} completes it.")
        return [
            replace(files, conditions=files.conditions | self.conditions.get(files.name, {}))
            for files in arrange(root, paths, data.pattern, "s1", notes)
        ]
