"""Features and groups by name."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any

from semgx.core.errors import SemgxError, require, unknown
from semgx.core.steps import STORED_CLASSES
from semgx.signal.features.base import Feature

Spec = str | Mapping[str, Any] | Feature
"""A feature's or a group's name, a mapping of `name` and options, or a ready feature."""

PREFIX = "feature."
GROUPS = {
    "HTD": ("MAV", "ZC", "SSC", "WL"),
    "TDAR": ("MAV", "ZC", "SSC", "WL", "AR"),
    "LS4": ("LS", "MFL", "MSR", "WAMP"),
    "LS9": ("LS", "MFL", "MSR", "WAMP", "ZC", "RMS", "IAV", "DASDV", "VAR"),
    "HJORTH": ("ACT", "MOB", "COMP"),
}


def built_in() -> dict[str, type[Feature]]:
    """semgx's own features by name: every class that is stored as `feature.NAME`."""
    return {
        name.removeprefix(PREFIX): cls
        for name, cls in STORED_CLASSES.items()
        if name.startswith(PREFIX)
    }


def resolve(specs: Spec | Iterable[Spec]) -> list[Feature]:
    """The features that `specs` ask for, in order, with each group spelled out."""
    many = isinstance(specs, Iterable) and not isinstance(specs, str | Mapping)
    listed: Any = specs if many else [specs]
    return [feature for spec in listed for feature in _resolve_one(spec)]


def _resolve_one(spec: object) -> list[Feature]:
    if isinstance(spec, Feature):
        return [spec]
    if isinstance(spec, str):
        return _named(spec, {})
    if isinstance(spec, Mapping) and "name" in spec:
        return _named(str(spec["name"]), {key: spec[key] for key in spec if key != "name"})
    raise SemgxError(
        f"{spec!r} is not a feature. Give a name such as 'MAV', a mapping such as "
        "{name: WAMP, threshold: 0.01}, or an instance of a subclass of Feature."
    )


def _named(name: str, options: Mapping[str, Any]) -> list[Feature]:
    classes, key = built_in(), name.upper()
    if key in GROUPS:
        members = GROUPS[key]
        require(
            not options,
            f"The group {key} takes no options. List its features ({', '.join(members)}) "
            "and give the options to the one that they are for.",
        )
        return [classes[member]() for member in members]
    if key not in classes:
        raise unknown("feature", name, [*GROUPS, *classes])
    known = inspect.signature(classes[key]).parameters
    for option in options:
        require(known, f"The feature {key} has no options, but got '{option}'.")
        if option not in known:
            raise unknown(f"{key} option", option, known)
    return [classes[key](**options)]
