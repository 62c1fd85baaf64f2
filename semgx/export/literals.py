"""Values as C source, and names as Markdown. A name from the data never lands in a C comment."""

import re
import string
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np

from semgx.core.errors import require

LINE_WIDTH = 100
FLOAT32 = np.finfo(np.float32)
PLAIN_BYTES = frozenset((string.ascii_letters + string.digits + " _-+.,:()[]'").encode())


def literal(value: Any) -> str:
    """A number, a text or a sequence of them, as a C constant or initializer."""
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, Iterable):
        return "{" + ", ".join(map(literal, value)) + "}"
    if isinstance(value, float | np.floating):
        return _float(float(value))
    return str(int(value))


def _float(value: float) -> str:
    require(
        abs(value) <= float(FLOAT32.max),
        f"The model holds the number {value:g}, which does not fit a 32-bit float. Train it on "
        "data in a unit that gives more ordinary numbers.",
    )
    return f"{np.float32(value if abs(value) >= FLOAT32.tiny else 0)!s}f"


def _string(text: str) -> str:
    """Octal escapes rule out quotes, line breaks, trigraphs and comment marks alike."""
    encoded = text.encode(errors="replace")
    return '"' + "".join(chr(b) if b in PLAIN_BYTES else f"\\{b:03o}" for b in encoded) + '"'


def rows(values: Iterable[Any]) -> str:
    """The indented lines between an array's braces. No line breaks inside an entry."""
    lines = ["   "]
    for entry in map(literal, values):
        if len(lines[-1]) + len(entry) + 2 > LINE_WIDTH and lines[-1].strip():
            lines.append("   ")
        lines[-1] += f" {entry},"
    return "\n".join(lines)


def wrapped(statement: str, indent: int) -> str:
    """A statement that starts at column `indent`, broken into lines that fit."""
    lines = textwrap.wrap(statement, LINE_WIDTH - indent - 4, break_long_words=False)
    return ("\n" + " " * (indent + 4)).join(lines)


def markdown(name: str) -> str:
    """A name that stays plain text inside a table's cell."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return re.sub(r"([\\`*\[\]<>|&~]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", printable)
