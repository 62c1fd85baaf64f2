"""Narrowing the data to some subjects, trials or conditions."""

import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Protocol, TypeVar

from semgx.core.errors import listed, require, unknown
from semgx.recordings.dataspec import Value, as_texts
from semgx.recordings.names import naturally, same_label


class Described(Protocol):
    """A trial, read or not."""

    @property
    def subject(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def conditions(self) -> Mapping[str, float | str]: ...


Item = TypeVar("Item", bound=Described)


def by_subject(trials: Sequence[Item], wanted: Sequence[str] | None) -> list[Item]:
    if not wanted:
        return list(trials)
    present = naturally(trial.subject for trial in trials)
    for name in wanted:
        if name not in present:
            raise unknown("subject", name, present)
    return [trial for trial in trials if trial.subject in wanted]


def names_fitting(wanted: str, names: Sequence[str]) -> set[str]:
    """The trials with this name, glob or folder. Failing that, 3 also finds `trial3`."""
    found = {
        name
        for name in names
        if name == wanted or fnmatchcase(name, wanted) or fnmatchcase(name, f"{wanted}/*")
    }
    if found or not wanted.isdecimal():
        return found
    return {name for name in names if [*map(int, re.findall(r"\d+", name))] == [int(wanted)]}


def by_name(trials: Sequence[Item], wanted: Sequence[str]) -> list[Item]:
    if not wanted:
        return list(trials)
    names = naturally(trial.name for trial in trials)
    chosen: set[str] = set()
    for entry in wanted:
        found = names_fitting(entry, names)
        if not found:
            raise unknown("trial in data.trials", entry, names)
        chosen |= found
    return [trial for trial in trials if trial.name in chosen]


def by_conditions(
    trials: Sequence[Item], where: Mapping[str, Value | tuple[Value, ...]]
) -> list[Item]:
    chosen = list(trials)
    for key, wanted in where.items():
        present = naturally(_text(trial, key) for trial in chosen if key in trial.conditions)
        if not present:
            raise unknown("condition in data.where", key, {k for t in trials for k in t.conditions})
        for value in as_texts(wanted):
            require(
                any(same_label(value, other) for other in present),
                f"No trial has {key}={value}, as data.where asks. They have {listed(present)}.",
            )
        chosen = [
            trial
            for trial in chosen
            if key in trial.conditions
            and any(same_label(value, _text(trial, key)) for value in as_texts(wanted))
        ]
    return chosen


def _text(trial: Described, key: str) -> str:
    return as_texts(trial.conditions[key])[0]
