"""Comparing and ordering the names of channels, subjects, trials and classes."""

import re
from collections.abc import Iterable

LONGEST_NAME = 200  # what is past this says nothing about a column, and would slow the patterns


def words(name: str) -> list[str]:
    """`AccX_2` gives acc, x, 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def phrase(name: str) -> str:
    """`AccX_2` gives `acc x 2`."""
    return " ".join(words(name[:LONGEST_NAME]))


def loose(name: str) -> str:
    """A name without its case, spaces and punctuation, so that `EMG 1` equals `emg_1`."""
    return "".join(words(name)) or name


def natural_key(name: str) -> tuple[list[str | int], str]:
    """A sort key under which `trial2` comes before `trial10`."""
    pieces = re.split(r"(\d+)", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


def naturally(names: Iterable[str]) -> list[str]:
    """The different names, in natural order."""
    return sorted(set(names), key=natural_key)


def number_or_text(text: str) -> float | str:
    """A plain decimal number as a float, and anything else as it is."""
    return float(text) if re.fullmatch(r"[-+]?\d+(\.\d+)?", text) else text


def same_label(first: str, second: str) -> bool:
    """`05` and `5` are one label."""
    return number_or_text(first) == number_or_text(second)
