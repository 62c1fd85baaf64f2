"""Every config key with its type, default and meaning, read from the schemas."""

import ast
import dataclasses
import inspect
import json
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_origin

from semgx.config.building import TARGET, build_plugin, defaults_of, described, hints_of
from semgx.config.library import BUILT_IN_CONF, Library, read_yaml, summary_of
from semgx.core.plugins import Plugin
from semgx.protocols.experiment import Experiment

INTRODUCTION = """# Config reference

`semgx list --keys` generates this page from the schemas. An experiment's options change some of
these defaults; `semgx run experiment=NAME --cfg job` shows what a run gets.
"""
FROM_THE_RUN = ("model.trainer", "model.muscles", "model.measured_torque")


class Key(NamedTuple):
    name: str
    kind: str
    default: str
    meaning: str


@cache
def _field_docs(schema: type) -> dict[str, str]:
    docs = {}
    for base in filter(dataclasses.is_dataclass, reversed(schema.__mro__)):
        (definition,) = ast.parse(inspect.getsource(base)).body
        for before, after in pairwise(getattr(definition, "body", [])):
            if isinstance(before, ast.AnnAssign) and isinstance(after, ast.Expr):
                docs[ast.unparse(before.target)] = " ".join(ast.literal_eval(after.value).split())
    return docs


def keys_of(schema: Any, prefix: str = "", given: Mapping[str, Any] | None = None) -> Iterator[Key]:
    """The documented fields of a dataclass, and of those inside it."""
    defaults = defaults_of(schema) | dict(given or {})
    for name, hint in hints_of(schema).items():
        if prefix + name in FROM_THE_RUN:
            continue
        kinds = [hint] if get_origin(hint) in (tuple, dict) else [hint, *get_args(hint)]
        if inner := next(filter(dataclasses.is_dataclass, kinds), None):
            if all(get_origin(kind) is not Plugin for kind in kinds):
                yield from keys_of(inner, f"{prefix}{name}.", defaults.get(name))
        elif meaning := _field_docs(schema).get(name):
            default = json.dumps(defaults.get(name), ensure_ascii=False).replace('"', "")
            yield Key(prefix + name, described(hint), default, meaning)


def sections() -> Iterator[tuple[str, str, list[Key]]]:
    """A heading, a summary and the keys of each section, and of each option that names a class."""
    by_section: dict[str, list[Key]] = {}
    for key in keys_of(Experiment):
        by_section.setdefault(key.name.partition(".")[0] if "." in key.name else "", []).append(key)
    for section, keys in by_section.items():
        yield section or "top level", "", keys
    library = Library(BUILT_IN_CONF.parent)
    for group in library.groups:
        for option, path in library.options(group).items():
            node = _with_parents(path)
            if TARGET in node:
                target = build_plugin({TARGET: node[TARGET]}, group).target
                prefix = group.replace("/", ".") + "."
                found = keys_of(target, prefix, node) if dataclasses.is_dataclass(target) else ()
                yield f"{group}={option}", summary_of(path), list(found)


def _with_parents(path: Path) -> dict[str, Any]:
    node = read_yaml(path)
    for parent in node.pop("defaults", []):
        if (file := path.parent / f"{parent}.yaml").is_file():
            node = _with_parents(file) | node
    return node


def markdown(extra: Mapping[str, Any]) -> str:
    """The page. `extra` holds the schemas of sections that are no part of an experiment."""
    more = [(name, "", list(keys_of(schema, f"{name}."))) for name, schema in extra.items()]
    lines, first_seen = [INTRODUCTION], dict[tuple[str, ...], tuple[str, list[Key]]]()
    for heading, summary, keys in [*sections(), *more]:
        lines += [f"## {heading}\n", *([f"{summary}.\n"] if summary else [])]
        twin, its_keys = first_seen.setdefault(tuple(key.meaning for key in keys), (heading, keys))
        if keys and twin != heading:
            changed = [
                f"`{k.name}={k.default}`" for k, t in zip(keys, its_keys, strict=True) if k != t
            ]
            lines.append(
                f"The keys of `{twin}`{', with ' if changed else ''}{', '.join(changed)}.\n"
            )
        elif keys:
            lines += ["| Key | Type | Default | Meaning |", "|---|---|---|---|"]
            lines += [
                f"| `{k.name}` | {k.kind} | `{k.default}` | {k.meaning.replace('|', '&#124;')} |"
                for k in keys
            ]
            lines.append("")
    return "\n".join(lines)
