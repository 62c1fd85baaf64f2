"""The YAML files that a command can see: the user's own first, then the built-in ones."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from semgx.core.errors import SemgxError, require, unknown
from semgx.core.notices import notify

BUILT_IN_CONF = Path(str(files("semgx.conf")))
BUILT_IN_EXPERIMENTS = Path(str(files("semgx.experiments")))
EXPERIMENT = "experiment"
SUFFIXES = (".yaml", ".yml")


def _decoded(path: Path) -> str:
    """Outside Unicode a letter could be misread, which is harmless only in a comment."""
    raw = path.read_bytes()
    encoding = "utf-16" if raw[:2] in (codecs.BOM_LE, codecs.BOM_BE) else "utf-8-sig"
    text = raw.decode(encoding, errors="replace")
    for number, line in enumerate(text.splitlines(), 1):
        require(
            "\ufffd" not in re.split(r"(?:^|\s)#", line)[0],
            f"Line {number} of {path} is not UTF-8 text. Save the file as UTF-8.",
        )
    return text


def read_yaml(path: Path) -> dict[str, Any]:
    """A YAML mapping, in any encoding that an editor may have saved it in."""
    require(path.is_file(), f"There is no file {path}.")
    text = _decoded(path)
    try:
        node = OmegaConf.to_container(OmegaConf.create(text))
    except (yaml.YAMLError, OmegaConfBaseException, AssertionError) as error:
        advice = " Indent with spaces, not tabs." if "\t" in text else ""
        raise SemgxError(f"{path} is not valid YAML: {error}{advice}") from error
    if not isinstance(node, dict):
        raise SemgxError(f"{path} must hold `key: value` lines, not a list.")
    return {str(key): value for key, value in node.items()}


@cache
def built_in_yaml(path: Path) -> dict[str, Any]:
    """Like `read_yaml`, for files that do not change. The result must not be changed either."""
    return read_yaml(path)


def summary_of(path: Path) -> str:
    """A file's opening comment."""
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()[:2]
    comments = [
        line[1:].strip() for line in lines if line.startswith("#") and "@package" not in line
    ]
    return comments[0] if comments else ""


@dataclass(frozen=True)
class Library:
    """`home` is where the command was typed, and `config_dir` what `--config-dir` names."""

    home: Path
    config_dir: Path | None = None

    def __post_init__(self) -> None:
        require(
            self.config_dir is None or self.config_dir.is_dir(),
            f"--config-dir {self.config_dir} is not a folder.",
        )

    @cached_property
    def own_folders(self) -> list[Path]:
        """Where the user's config groups are."""
        folders = [self.config_dir, self.home / "conf"]
        return [f for f in folders if f and f.is_dir() and f.resolve() != BUILT_IN_CONF.resolve()]

    @cached_property
    def groups(self) -> list[str]:
        """The config groups, in the order of `conf/config.yaml`."""
        entries = built_in_yaml(BUILT_IN_CONF / "config.yaml")["defaults"]
        names = [next(iter(entry)) for entry in entries if isinstance(entry, dict)]
        return [name for name in names if " " not in name]

    def options(self, group: str) -> dict[str, Path]:
        """Each option's file."""
        found: dict[str, Path] = {}
        for name, path in self._files(group):
            found.setdefault(name, path)
        return found

    def find(self, group: str, option: str) -> Path:
        """An option's file. It says so when the user's file hides a built-in one."""
        found = [path for name, path in self._files(group) if name == option]
        if not found:
            raise unknown(group, option, self.options(group))
        if found[0].read_bytes() != found[-1].read_bytes():
            notify(f"{group}={option} is your own {found[0]}, not {found[-1]}.")
        return found[0]

    def _files(self, group: str) -> Iterator[tuple[str, Path]]:
        folders = [folder / group for folder in (*self.own_folders, BUILT_IN_CONF)]
        if group == EXPERIMENT:
            folders += [folder / "experiments" for folder in (*self.own_folders, self.home)]
            folders += [BUILT_IN_EXPERIMENTS]
        for folder in folders:
            for path in sorted(folder.glob("[!.]*")):
                # Hydra itself reads the other groups, and only from .yaml.
                is_experiment = group == EXPERIMENT and path.suffix.lower() in SUFFIXES
                if is_experiment or path.suffix == ".yaml":
                    yield path.stem, path
