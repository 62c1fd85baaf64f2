"""What the user asked for, turned into the overrides and the experiment configs that Hydra gets."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override
from hydra.errors import HydraException

from semgx.config.library import (
    BUILT_IN_CONF,
    BUILT_IN_EXPERIMENTS,
    EXPERIMENT,
    SUFFIXES,
    Library,
    built_in_yaml,
    read_yaml,
)
from semgx.core.errors import SemgxError, require, unknown
from semgx.core.files import safe_name
from semgx.core.secrets import redact

OWN_EXPERIMENT = "experiment.yaml"
FROM_FILE = "from_file"


def parse_override(word: str) -> Override:
    try:
        return OverridesParser.create().parse_overrides([word])[0]
    except HydraException:
        raise SemgxError(
            f"Cannot read '{redact(word)}'. An override is key=value. Text with spaces, commas, "
            "brackets or braces needs two pairs of quotes, as in \"data.target='angle (deg)'\"."
        ) from None


@dataclass
class Request:
    """Checks each word of a command. An experiment may also be given as a YAML file.

    Hydra refuses a key that no YAML lists, but many valid keys are only in a schema. So every
    value is forced in with `++`, and the schemas refuse the unknown ones, with the nearest name.
    """

    words: Sequence[str]
    library: Library
    overrides: list[str] = field(default_factory=list, init=False)
    """For Hydra."""
    experiments: dict[str, dict[str, Any]] = field(default_factory=dict, init=False)
    """The experiment configs that these need, by name."""

    def __post_init__(self) -> None:
        self._chosen: dict[str, list[str]] = {}
        self._file: Path | None = None
        self.overrides = [self._translate(str(word)) for word in self.words]
        if EXPERIMENT not in self._chosen:
            own = self.library.home / OWN_EXPERIMENT
            self.overrides.insert(
                0, self._translate(str(own) if own.is_file() else self._default())
            )
        for name in self._chosen[EXPERIMENT]:
            self._add_experiment(name)

    @staticmethod
    def _default() -> str:
        entries = built_in_yaml(BUILT_IN_CONF / "config.yaml")["defaults"]
        return next(f"{EXPERIMENT}={e[EXPERIMENT]}" for e in entries if EXPERIMENT in e)

    def _translate(self, word: str) -> str:
        key, equals, value = word.partition("=")
        bare = key.lstrip("+~")
        if word.lower().endswith(SUFFIXES) and (not equals or bare == EXPERIMENT):
            self._file, self._chosen[EXPERIMENT] = Path(value or word).expanduser(), [FROM_FILE]
            return f"{EXPERIMENT}={FROM_FILE}"
        if not equals and word in self.library.options(EXPERIMENT):
            return self._translate(f"{EXPERIMENT}={word}")
        if key.startswith("~") or bare.startswith(("hydra.", "hydra/")) or "@" in key:
            return word
        if bare in ("subjects", "muscles") and value.startswith("["):
            bare += ".names"
        group = bare.replace(".", "/")
        if equals and group in self.library.groups and not value.startswith("{"):
            return self._choose(group, value)
        if "/" in bare and equals:
            raise unknown("config group", bare, self.library.groups)
        return self._set(bare, value, word)

    def _choose(self, group: str, value: str) -> str:
        override = parse_override(f"{group}={value}")
        options = [value]
        if override.is_choice_sweep():
            options = list(override.sweep_string_iterator())
        elif isinstance(glob := override.value(), Glob):
            options = glob.filter(list(self.library.options(group)))
            value = ",".join(options)
        for option in options:
            if option != "null":
                self.library.find(group, option)
        self._chosen[group] = options
        return f"{group}={value}"

    @staticmethod
    def _set(key: str, value: str, word: str) -> str:
        if "=" in word and "'" not in value and not value.startswith(("[", '"')):
            try:
                parse_override(f"{key}={value}")
            except SemgxError:  # the shell took the only quotes off a name, a path or a pattern
                return f"++{key}='{value}'"
        parse_override(f"{key}={value}" if "=" in word else word)
        return f"++{key}={value}"

    def _add_experiment(self, name: str, seen: tuple[str, ...] = ()) -> None:
        require(
            name not in seen, f"The experiment {name} builds on itself. Give yours another name."
        )
        path = (
            self._file if name == FROM_FILE and self._file else self.library.find(EXPERIMENT, name)
        )
        read = built_in_yaml if path.parent == BUILT_IN_EXPERIMENTS else read_yaml
        node = copy.deepcopy(read(path))
        require(node, f"The experiment {path} is empty. `semgx init DIR` writes an example.")
        stem = path.absolute().parent.name if path.name == OWN_EXPERIMENT else path.stem
        node.setdefault("name", safe_name(stem))
        parents, picks = self._defaults(node, path)
        for parent in parents:
            self._add_experiment(parent, (*seen, name))
        for group in self._chosen:  # a group chosen in the command replaces a saved one whole
            if picks.get(group, "") is None:
                *above, last = group.split("/")
                (node[above[0]] if above else node).pop(last, None)
        overrides = [{f"override /{group}": option} for group, option in picks.items()]
        self.experiments[name] = {"defaults": [*parents, *overrides, "_self_"], **node}

    def _defaults(
        self, node: dict[str, Any], path: Path
    ) -> tuple[list[str], dict[str, str | None]]:
        """The experiments that `node` builds on, and the option that it picks in each group."""
        parents: list[str] = []
        picks: dict[str, str | None] = {}
        entries = node.pop("defaults", None)
        if entries is None and _is_whole_config(node):
            return [], dict.fromkeys(g for g in self.library.groups if g.split("/")[0] in node)
        require(isinstance(entries or [], list), f"In {path}, `defaults` must be a list.")
        pairs = [
            p
            for e in entries or []
            for p in (e.items() if isinstance(e, dict) else [(EXPERIMENT, e)])
        ]
        pairs += [(g, node.pop(g)) for g in self.library.groups if isinstance(node.get(g), str)]
        for key, option in pairs:
            group = str(key).removeprefix("override ").lstrip("/")
            if group == EXPERIMENT:
                if option not in ("_self_", "config", "/config"):
                    parents.append(str(option).removeprefix(f"/{EXPERIMENT}/"))
                continue
            if group not in self.library.groups and not group.startswith("hydra/"):
                raise unknown(f"config group in {path}:", group, self.library.groups)
            if option is not None and group in self.library.groups:
                self.library.find(group, str(option))
            picks[group] = None if option is None else str(option)
        return parents, picks


def _is_whole_config(node: dict[str, Any]) -> bool:
    """Whether this is a run's `config.yaml`, which leaves no group to choose."""
    parts = (node.get(key) for key in ("model", "trainer", "controller"))
    return "device" in node and all(isinstance(part, dict) and "_target_" in part for part in parts)
