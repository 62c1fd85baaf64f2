"""A table's column, before it is given a time base."""

from dataclasses import dataclass, field

import numpy as np

from semgx.core.arrays import Array
from semgx.recordings.formats.headers import split_unit
from semgx.recordings.recording import Role


@dataclass(eq=False)
class Column:
    """A dialect fills in what its header says. Fields that `Channel` has too mean the same.

    A `role` of None is found from the name and the values, as is the time column unless one
    `is_time`. `rate_hz` is the rate that the header states.
    """

    name: str
    label: str | None = None
    unit: str | None = None
    values: Array = field(default_factory=lambda: np.empty(0))
    categories: tuple[str, ...] | None = None
    group: str | None = None
    aliases: tuple[str, ...] = ()
    rate_hz: float | None = None
    role: Role | None = None
    is_time: bool = False
    sensor: str | None = None

    @classmethod
    def headed(cls, index: int, header: str = "", unit: str | None = None) -> "Column":
        """The column under a header cell, which may carry the unit."""
        label, attached = split_unit(header)
        aliases = (header,) if header != label else ()
        return cls(label or f"ch{index}", label or None, unit or attached, aliases=aliases)

    def is_called(self, name: str) -> bool:
        return name.casefold() in (spelling.casefold() for spelling in (self.name, *self.aliases))


def spread_right(cells: list[str]) -> list[str]:
    """A row in which a name stands only above the first of its columns, filled in."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""
