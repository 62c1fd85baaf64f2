"""Excel workbooks. A sheet is rewritten as text, so that every dialect is read from one too."""

import csv
import datetime
import io
from itertools import islice
from typing import Any

from semgx.core.errors import import_extra, listed, require, unknown
from semgx.recordings import limits
from semgx.recordings.formats.cells import kind_of
from semgx.recordings.formats.source import Source, library_errors
from semgx.recordings.formats.text import Text
from semgx.recordings.read_options import settle_with

MOST_ROWS = 2**20  # as in Excel
SAMPLED_ROWS = 200
FEWEST_ROWS_OF_DATA = 10


def sheet_text(source: Source) -> Text:
    openpyxl = import_extra("openpyxl", "formats")
    text, skipped = io.StringIO(), source.options.skip_rows
    with library_errors("an Excel workbook"), source.path.open("rb") as stream:
        workbook = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in workbook.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # the stated size is often wrong
        rows = _choose(sheets, source.options.sheet).iter_rows(values_only=True)
        cells = [_cells(row) for row in islice(rows, skipped, MOST_ROWS)]
    width = max(map(len, cells), default=0)
    limits.check_values(width * len(cells))
    margin = min((_first_filled(row) for row in cells if row), default=0)
    padded = ((row + [""] * width)[margin:width] if row else [] for row in cells)
    csv.writer(text, delimiter="\t").writerows(padded)
    return Text.of_bytes(source, text.getvalue().encode(errors="replace"), 1 + skipped)


def _choose(sheets: dict[str, Any], wanted: str | None) -> Any:
    if wanted is not None:
        if wanted not in sheets:
            raise unknown("sheet", wanted, sheets)
        return sheets[wanted]
    counts = {title: _rows_of_numbers(sheet) for title, sheet in sheets.items()}
    tables = [title for title, count in counts.items() if count >= FEWEST_ROWS_OF_DATA]
    require(
        len(tables) <= 1,
        f"Several sheets hold numbers: {listed(tables)}. Pick one with "
        f"{settle_with('sheet', 'NAME')}.",
    )
    return sheets[max(counts, key=counts.__getitem__)]


def _rows_of_numbers(sheet: Any) -> int:
    rows = islice(sheet.iter_rows(values_only=True), SAMPLED_ROWS)
    return sum(any(kind_of(cell) == "number" for cell in _cells(row)) for row in rows)


def _cells(row: tuple[Any, ...]) -> list[str]:
    cells = [_text(value) for value in row]
    while cells and not cells[-1]:
        cells.pop()
    limits.check_channels(len(cells))
    return cells


def _text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return str((datetime.datetime.min + value).time())
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else " ".join(str(value).splitlines()).strip()


def _first_filled(row: list[str]) -> int:
    return next(index for index, cell in enumerate(row) if cell)
