"""What a table's cell can be: a number, a clock time, a missing value or text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal

from semgx.core.errors import require
from semgx.recordings.formats.source import quoted
from semgx.recordings.read_options import settle_with

CellKind = Literal["missing", "number", "clock", "text"]

MISSING = (
    *("", " ", "  ", "-", "--", "NA", "N/A", "n/a", "na", "null", "NULL", "None", "none", "ovf"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "<NA>"),
    *("1.#INF", "-1.#INF", "1.#QNAN", "-1.#QNAN", "1.#IND", "-1.#IND"),
)
_MISSING = frozenset(MISSING)
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
PLAIN_NUMBER = re.compile(rf"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}")
NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
ANY_NUMBER = re.compile(
    r"[-+−]?(?:(?:\d+|[1-9]\d{0,2}(?:[.,'\xa0\u202f]\d{3})+)(?:[.,．]\d+|\.)?|[.,]\d+)" + _EXPONENT
)
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[., '][0-9]{3})+")
DRESSED_NUMBER = re.compile(r"[(\-+−$€]?\d+(?:[.,]\d+)* ?[^\d\s]{1,6}")  # 1.5 mV, (1.5), 1.5-
# Both Python and Arrow read this pattern. A date is passed over: only the time of day is used.
CLOCK_PATTERN = (
    r"^\s*(?:(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}"
    r"|(?:\d{1,2} [A-Za-z]{3,9}|[A-Za-z]{3,9} \d{1,2},?) \d{4}),?[ T_]+)?"
    r"(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,2}):(?P<seconds>\d{1,2})"
    r"(?:[.,:](?P<fraction>\d{1,12}))?\s*(?P<half>[AaPp][Mm])?(?:Z|[-+]\d\d:?\d\d)?\s*$"
)
CLOCK = re.compile(CLOCK_PATTERN, re.ASCII)


def kind_of(cell: str) -> CellKind:
    """The kind of a stripped cell. A number may have either decimal mark."""
    if cell in _MISSING:
        return "missing"
    if ANY_NUMBER.fullmatch(cell) or NOT_FINITE.fullmatch(cell):
        return "number"
    return "clock" if CLOCK.match(cell) else "text"


def to_number(cell: str, decimal: str, *, decimal_given: bool = False) -> float | None:
    """A cell's value, NaN if it is missing, or None if it is no number with this decimal mark.

    `1,234` is a thousand only when the decimal mark was given or stands in the same cell.
    """
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if cell in _MISSING or NOT_FINITE.fullmatch(cell):
        return float("nan")
    whole, mark, fraction = cell.partition(decimal)
    other = "," if decimal == "." else "."
    if GROUPED.fullmatch(whole) and (mark or decimal_given or other not in whole):
        whole = re.sub("[., ']", "", whole)
    plain = f"{whole}.{fraction}" if mark else whole
    return float(plain) if other not in whole and PLAIN_NUMBER.fullmatch(plain) else None


def header_number(text: str) -> float | None:
    """A positive number in a header, which may not share the table's decimal mark."""
    number = to_number(text.replace(",", "."), ".")
    return number if number and 0 < number < float("inf") else None


def find_decimal(columns: Iterable[Sequence[str]], separator: str) -> str:
    """The decimal mark of some cells of each column."""
    votes = {".": 0, ",": 0}
    doubtful = ""
    for cells in columns:
        numbers = [cell for cell in cells if ANY_NUMBER.fullmatch(cell)]
        marked = [cell for cell in numbers if "." in cell or "," in cell]
        # 1,234 among whole numbers such as 987 may be a thousand.
        if marked and len(marked) < len(numbers) and all(map(GROUPED.fullmatch, marked)):
            doubtful = marked[0]
            continue
        for cell in marked:
            votes[max(".,", key=cell.rfind)] += 1
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    require(
        not doubtful or ("," not in doubtful and separator != ";"),
        f"{quoted(doubtful)} may have a decimal mark or a thousands mark. Say which mark is "
        f"decimal with {settle_with('decimal', 'comma')}, or point.",
    )
    return "."
