"""Finding the names, units and groups among the lines above a plain table."""

import re

from semgx.core.errors import require
from semgx.recordings.formats.cells import DRESSED_NUMBER, kind_of
from semgx.recordings.formats.column import Column, cell_at, spread_right
from semgx.recordings.formats.headers import is_unit, split_unit
from semgx.recordings.formats.stated_rate import states_only_a_rate
from semgx.recordings.formats.table import SEPARATORS, Table, counts_up, split
from semgx.recordings.read_options import settle_with
from semgx.recordings.vocabulary import time_rank

COMMENT_MARK = re.compile(r"\s*(?:[#%]+|//)(?![,;\t])\s*")
WRAPPING = re.compile(r'"?sep=|```', re.IGNORECASE)  # what Excel and chats put around a table
KEY_ENDS = (":", "=")


def find_header(table: Table) -> tuple[list[Column], int]:
    """The columns that the header names, if there is one, and the first row of data."""
    rows = table.sampled_rows(table.start)
    widths = sorted(len(_trimmed(row)) for row in rows)
    width = widths[len(widths) * 3 // 4]
    above = [
        (index, _header_cells(table, index, width))
        for index in table.preamble
        if _may_be_header(table.text.lines[index])
    ]
    if _is_numbered_header(rows) and not (above and _fits(above[-1][1], width)):
        table.source.note("Its first row counts the columns, and is taken for their names.")
        return _headed(rows[0], []), table.start + 1
    units: list[str] = []
    if len(above) > 1 and _is_units(above[-1][1]) and _fits(above[-2][1], width):
        units = [cell.strip("()[]") if cell[:1] in "([" else cell for cell in above.pop()[1]]
    while above and not _fits(above[-1][1], width):
        _refuse_too_few_names(table, *above.pop(), width)
    if not above:
        return [], table.start
    if len(above) > 1 and _describes(above[-1][1], above[-2][1]):
        table.source.note(f"Line {table.text.first_line + above.pop()[0]} was passed over.")
    columns = _headed(above.pop()[1], units)
    if above and len({column.name for column in columns}) < len(columns):
        groups = above[-1][1]
        if sum(map(bool, groups)) > 1:
            for column, group in zip(columns, spread_right(groups + [""] * width), strict=False):
                column.group = group or None
    return columns, table.start


def _headed(names: list[str], units: list[str]) -> list[Column]:
    units = ["" if kind_of(unit) == "missing" else unit for unit in units]
    return [Column.headed(index, name, cell_at(units, index)) for index, name in enumerate(names)]


def _may_be_header(line: str) -> bool:
    is_rule = not line.strip("-=*_#~+|,; \t") or WRAPPING.match(line)
    return not (is_rule or states_only_a_rate(line))


def _header_cells(table: Table, index: int, width: int) -> list[str]:
    """A header may be a comment, and may be split by another mark than the data."""
    line = table.text.lines[index]
    if mark := COMMENT_MARK.match(line):
        line = line[mark.end() :]
    cells = split(line, table.separator)
    if table.separator == " ":
        cells = _with_units_joined(cells)
    elif len(cells) >= max(2, width):
        return cells
    for other in (split(line, separator) for separator in SEPARATORS if separator != " "):
        if len(_trimmed(other)) == width > 1:
            return other
    is_prose = (mark or table.separator == " ") and len(_trimmed(cells)) != width
    return [] if is_prose and width > 1 else [line.strip()] if is_prose else cells


def _with_units_joined(cells: list[str]) -> list[str]:
    joined: list[str] = []
    for cell in cells:
        if joined and cell.startswith(("(", "[")) and not joined[-1].startswith(("(", "[")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _fits(cells: list[str], width: int) -> bool:
    """Whether a row can name the columns, rather than being a title or a `key, value` line."""
    named = _trimmed(cells)
    if not named or named[0].endswith(KEY_ENDS) or len(cells) < width:
        return False
    numbers = [cell for cell in named if kind_of(cell) in ("number", "clock")]
    if len(named) == 2 and numbers == named[1:] and not counts_up(numbers):
        return False
    return 2 * len(named) > width


def _refuse_too_few_names(table: Table, index: int, cells: list[str], width: int) -> None:
    names = _trimmed(cells)
    line = table.text.first_line + index
    is_pair = len(names) > 1 and (names[0].endswith(KEY_ENDS) or re.match(r"\d", names[1]))
    may_be_decimal = (
        (len(cells), width, table.separator) == (1, 2, ",")
        and table.source.options.separator is None
        and all("".join(row).lstrip("-").isdigit() for row in table.sampled_rows(table.start))
    )
    require(
        (len(names) < 2 or is_pair) and not may_be_decimal,
        f"Line {line} names {len(names)} columns, but the rows have {width}. If commas are "
        f"decimal marks, set {settle_with('decimal', 'comma')}. To read the columns without "
        f"names, set {settle_with('skip_rows', str(line))}.",
    )


def _describes(lower: list[str], upper: list[str]) -> bool:
    """Whether the upper of two full rows has the names, and the lower only remarks on them."""

    def names_time(cells: list[str]) -> bool:
        return any(time_rank(*split_unit(cell)) == 2 for cell in cells)

    are_figures = all(DRESSED_NUMBER.fullmatch(cell) for cell in lower) and len(set(lower)) == 1
    is_full = len(upper) == len(lower) > 1 and all(upper)
    return is_full and (
        are_figures or (names_time(upper) and not names_time(lower) and kind_of(upper[1]) == "text")
    )


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if kind_of(cell) != "missing"]
    known = sum(is_unit(cell) or cell[0] + cell[-1] in ("()", "[]") for cell in filled)
    return 2 * known >= len(filled) > 0


def _is_numbered_header(rows: list[list[str]]) -> bool:
    """pandas heads unnamed columns 0, 1, 2…, after an empty cell if it writes its index."""
    first = _trimmed(rows[0])
    has_index = first[:1] == [""]
    names = first[has_index:]
    if not counts_up(names) or len(rows) < 2:
        return False
    has_fractions = not any(cell.lstrip("-").isdigit() for cell in rows[1][has_index:])
    starts_at_zero = names[:1] == ["0"]
    if has_index and starts_at_zero and rows[1][:1] == ["0"]:
        return True
    return (starts_at_zero and len(names) >= 4) or (
        has_fractions and len(names) >= 3 - starts_at_zero
    )


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]
