"""The rows of a table. Arrow parses them piece by piece, and one that it refuses is tidied."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
import pyarrow.csv

from semgx.core.errors import SemgxError, counted, require
from semgx.recordings import limits
from semgx.recordings.formats.arrow_columns import fill_from_text, to_floats
from semgx.recordings.formats.cells import MISSING, kind_of, to_number
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.headers import is_unit
from semgx.recordings.formats.source import quoted
from semgx.recordings.formats.tail import without_cut_line, without_totals
from semgx.recordings.formats.text import Text, decode, encode
from semgx.recordings.read_options import settle_with

MOST_BROKEN_SHARE = 0.02
MOST_BROKEN_IN_ANY_FILE = 3
COMMENT_MARKS = ("# ", "%", "//")


@dataclass(frozen=True)
class Layout:
    """`numeric` tells for each column if it is read as numbers. Rows mostly have `usual_width`."""

    separator: str
    decimal: str
    numeric: list[bool]
    usual_width: int
    ragged: bool


def read_body(text: Text, start: int, layout: Layout, columns: list[Column]) -> None:
    """Fill `columns` from the rows that begin at `text.lines[start]`."""
    body = _Body(text, layout, columns)
    chunks: list[list[Any]] = [[] for _ in columns]
    rows = 0
    for offset, piece, is_last in text.pieces(start):
        table = body.parse(body.without_tail(piece) if is_last else piece, offset)
        rows += table.num_rows
        limits.check_values(rows * len(columns))
        for index, kept in enumerate(chunks):
            if index < table.num_columns:
                kept += table.column(index).chunks
            else:
                kept.append(pa.nulls(table.num_rows, body.types[index]))
        del table, piece
    require(rows, "It has a header but no rows of data.")
    body.report(rows)
    for column, numeric in zip(columns, layout.numeric, strict=True):
        if numeric:
            column.values = to_floats(chunks.pop(0))
        else:
            cells = pa.chunked_array(chunks.pop(0), pa.binary())
            fill_from_text(column, cells, layout.decimal, text.source)


@dataclass
class _Body:
    text: Text
    layout: Layout
    columns: list[Column]
    # A place is the offset of a piece and a line within it.
    broken: set[tuple[int, int]] = field(default_factory=set)
    skipped: set[tuple[int, int]] = field(default_factory=set)

    @property
    def types(self) -> list[Any]:
        return [pa.float64() if numeric else pa.binary() for numeric in self.layout.numeric]

    def parse(self, piece: bytes, offset: int) -> Any:
        layout, width = self.layout, len(self.columns)
        separator = layout.separator
        if separator == " " and b'"' not in piece:
            piece = b"\n".join(b"\t".join(line.split()) for line in piece.splitlines())
            separator = "\t"
        table = self._arrow(piece, separator, layout.usual_width)
        # Arrow lets an open quote swallow the lines after it.
        if table is not None and b'"' in piece and table.num_rows < piece.rstrip().count(b"\n") + 1:
            table = None
        for rewrite_numbers in (False, True):
            if table is None:
                tidy = io.StringIO()
                rows = self._tidy_rows(piece, separator, offset, rewrite_numbers)
                csv.writer(tidy, delimiter="\t").writerows(rows)
                table = self._arrow(encode(tidy.getvalue()), "\t", width)
        require(table is not None, "Its rows cannot be read as a table. Export it again.")
        return table

    def without_tail(self, piece: bytes) -> bytes:
        layout, source = self.layout, self.text.source
        piece = without_totals(piece, layout.separator, source)
        return without_cut_line(piece, layout.separator, layout.decimal, layout.ragged, source)

    def report(self, rows: int) -> None:
        note = self.text.source.note
        if self.broken:
            fault = (
                f"{len(self.broken)} of its {rows} rows have too few or too many cells, first "
                f"line {self._line(*min(self.broken))}."
            )
            require(
                len(self.broken) <= max(MOST_BROKEN_IN_ANY_FILE, MOST_BROKEN_SHARE * rows),
                f"{fault} Check {settle_with('separator', 'MARK')} and "
                f"{settle_with('decimal', 'MARK')}.",
            )
            note(f"{fault} They are gaps.")
        if self.skipped:
            first = self._line(*min(self.skipped))
            note(
                f"It has {counted(len(self.skipped), 'line')} of text among its rows, first line "
                f"{first}. Such lines were left out."
            )

    def _arrow(self, piece: bytes, separator: str, width: int) -> Any:
        names = [str(index) for index in range(width)]
        try:
            return pyarrow.csv.read_csv(
                pa.BufferReader(piece or b"\n"),
                pyarrow.csv.ReadOptions(column_names=names, block_size=limits.LONGEST_LINE_BYTES),
                pyarrow.csv.ParseOptions(delimiter=separator),
                pyarrow.csv.ConvertOptions(
                    column_types=dict(zip(names, self.types, strict=False)),
                    null_values=MISSING,
                    decimal_point=self.layout.decimal,
                ),
            )
        except pa.ArrowInvalid:
            return None

    def _tidy_rows(
        self, piece: bytes, separator: str, offset: int, rewrite_numbers: bool
    ) -> Iterator[list[str]]:
        """Rows of full width. Lines of text go, and a row whose cells may have shifted is a gap."""
        width, numeric = len(self.columns), self.layout.numeric
        needed = max((index + 1 for index in range(width) if numeric[index]), default=0)
        rows = self._split(piece, separator, offset)
        # Rows after the last full one are short because a channel has ended.
        last_full = next((line for line, row in reversed(rows) if len(row) >= needed), 0)
        for line, row in rows:
            is_short = len(row) < needed and line < last_full and not self.layout.ragged
            is_long = any(cell.strip() for cell in row[width:])
            if (rewrite_numbers or len(row) != width) and self._is_text(row):
                self.skipped.add((offset, line))
                if line < rows[-1][0] and self._heads_another_table(row):
                    raise SemgxError(
                        f"Line {self._line(offset, line)} heads a second table with other "
                        "columns. Save each table as a file of its own."
                    )
            elif is_long or (is_short and len(row) != self.layout.usual_width):
                self.broken.add((offset, line))
                yield [""] * width
            else:
                cells = (row + [""] * width)[:width]
                if rewrite_numbers:
                    for index in filter(numeric.__getitem__, range(width)):
                        cells[index] = self._number(cells[index], index, offset, line)
                yield cells

    def _split(self, piece: bytes, separator: str, offset: int) -> list[tuple[int, list[str]]]:
        limits.check_line(max(map(len, piece.splitlines()), default=0))
        content = decode(piece)
        if separator == " ":
            content = re.sub(r"(?m) +(?=\r?$)", "", re.sub(r"[ \t]+", " ", content))
        reader = csv.reader(
            io.StringIO(content, newline=""), delimiter=separator, skipinitialspace=True
        )
        rows, line = [], 0
        try:
            for row in reader:
                # A label may be broken over lines, but not around rows of data.
                if reader.line_num > line + 1 and any(
                    re.search(rf"[\r\n][-\d.,]*\d{re.escape(separator)}|\n-?\d", cell)
                    for cell in row
                ):
                    raise csv.Error
                if len(row) > 1 or "".join(row).strip():
                    rows.append((line, row))
                line = reader.line_num
        except csv.Error:
            raise SemgxError(
                f"Line {self._line(offset, line)} opens a quote that it does not close, or has a "
                "cell that is far too long. Correct that line."
            ) from None
        return rows

    def _is_text(self, row: list[str]) -> bool:
        if row[0].lstrip().startswith(COMMENT_MARKS):
            return True
        kinds = {kind_of(cell.strip()) for cell in row}
        return (
            "text" in kinds and not kinds & {"number", "clock"} and not re.match(r"\W?\d", row[0])
        )

    def _heads_another_table(self, row: list[str]) -> bool:
        """A header that is only repeated, as when files were joined, heads the same table."""
        cells = [cell.strip(' "\ufeff') for cell in row]
        if len(cells) != len(self.columns) or len(cells) < 2 or not all(cells):
            return False
        return not row[0].startswith(COMMENT_MARKS) and not all(
            column.is_called(cell) or is_unit(cell.strip("()[]"))
            for column, cell in zip(self.columns, cells, strict=True)
        )

    def _number(self, cell: str, index: int, offset: int, line: int) -> str:
        decimal, given = self.layout.decimal, self.text.source.options.decimal is not None
        number = to_number(cell, decimal, decimal_given=given)
        if number is None:
            fix = "Write it as a plain number, or leave the cell empty."
            if kind_of(cell.strip()) == "number":
                fix = f"Check the decimal mark, which {settle_with('decimal', 'MARK')} sets."
            raise SemgxError(
                f"Line {self._line(offset, line)} has {quoted(cell)} in the column "
                f"{quoted(self.columns[index].name)}, which holds numbers. {fix}"
            )
        return repr(number).replace(".", decimal)

    def _line(self, offset: int, line: int) -> int:
        return self.text.line_number(offset) + line
