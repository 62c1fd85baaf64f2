"""The keys that settle what a file leaves open."""

import math
from dataclasses import dataclass
from typing import Literal

from semgx.core.errors import SemgxError, require

TimeUnit = Literal["s", "ms", "us", "ns"]
TIME_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
DECIMAL_NAMES = {"point": ".", "comma": ","}
NO_TIME_COLUMN = "none"


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is None is taken from the file."""

    rate_hz: float | None = None
    """Sample rate of channels for which the file gives neither a rate nor steady time stamps."""
    time_column: str | None = None
    """Name of the time column (`ch0` is the first unnamed one), or `none` to ignore time."""
    time_unit: TimeUnit | None = None
    """Unit of a time column whose header gives none."""
    encoding: str | None = None
    """Code page of a text file that is not Unicode, such as `cp1250`."""
    separator: str | None = None
    """What stands between cells: one character, or `comma`, `semicolon`, `tab` or `space`."""
    decimal: str | None = None
    """The decimal mark: `point` or `comma`."""
    skip_rows: int = 0
    """Lines to pass over at the top of a table, before its header is looked for."""
    sheet: str | None = None
    """Sheet of a workbook in which several hold numbers."""

    def __post_init__(self) -> None:
        require(
            self.rate_hz is None or (math.isfinite(self.rate_hz) and self.rate_hz > 0),
            f"data.rate_hz must be above 0, not {self.rate_hz}.",
        )
        require(
            self.time_unit is None or self.time_unit in TIME_UNITS_S,
            f"data.time_unit must be s, ms, us or ns, not '{self.time_unit}'.",
        )
        mark = self.separator_mark
        require(
            mark is None or (len(mark) == 1 and mark.isascii() and mark not in '\r\n"\0'),
            "data.separator must be one character, or comma, semicolon, tab or space, "
            f"not '{self.separator}'.",
        )
        require(
            self.decimal_mark in (None, ".", ","),
            f"data.decimal must be point or comma, not '{self.decimal}'.",
        )
        require(self.skip_rows >= 0, f"data.skip_rows must be 0 or more, not {self.skip_rows}.")
        try:
            " ".encode(self.encoding or "utf-8")
        except LookupError:
            raise SemgxError(
                f"data.encoding '{self.encoding}' is not known. Try cp1252, cp1250 or utf-16."
            ) from None

    @property
    def separator_mark(self) -> str | None:
        return self.separator and SEPARATOR_NAMES.get(self.separator, self.separator)

    @property
    def decimal_mark(self) -> str | None:
        return self.decimal and DECIMAL_NAMES.get(self.decimal, self.decimal)


def settle_with(key: str, value: str) -> str:
    """How a message spells an option, for a run and for `inspect` or `predict`."""
    return f"data.{key}={value} (or --{key.replace('_', '-')} {value})"
