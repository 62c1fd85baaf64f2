"""What an export collects as it walks a decoder: constants, calls and memory."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from semgx.core.arrays import Array


class Table(NamedTuple):
    """A constant array. With a struct as its type, each row of `values` is one entry."""

    name: str
    type: str
    comment: str
    values: Array


@dataclass
class Program:
    """The generated half of the C. Memory is counted in floats."""

    headers: set[str] = field(default_factory=set)
    tables: list[Table] = field(default_factory=list)
    filters: list[str] = field(default_factory=list)
    muscle_features: list[str] = field(default_factory=list)
    shared_features: list[str] = field(default_factory=list)
    model: list[str] = field(default_factory=list)
    filter_memory: int = 0
    """Kept from sample to sample, for each muscle."""
    model_memory: int = 0
    """Kept from window to window."""
    work: int = 0
    """Scratch space, which the features and the model use in turn."""
    refused: list[str] = field(default_factory=list)
    """What has no C version."""
    _uses: Counter[str] = field(default_factory=Counter)

    def fresh(self, stem: str) -> str:
        """A name that has not been used yet."""
        self._uses[stem] += 1
        return stem if self._uses[stem] == 1 else f"{stem}_{self._uses[stem]}"

    def table(self, stem: str, comment: str, values: ArrayLike, struct: str = "") -> str:
        """Add a constant array, unless the same one is there already, and return its name."""
        array = np.asarray(values, dtype=np.float64)
        array = array if struct else array.ravel()
        for table in self.tables:
            if table.comment == comment and np.array_equal(table.values, array):
                return table.name
        self.tables.append(Table(self.fresh(f"semgx_{stem}"), struct or "float", comment, array))
        return self.tables[-1].name

    def need_work(self, floats: int) -> None:
        self.work = max(self.work, floats)
