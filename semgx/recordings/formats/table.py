"""The table reader that all text dialects share: separator, decimal mark, and where data begin."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, zip_longest

from semgx.core.errors import SemgxError, require
from semgx.recordings import limits
from semgx.recordings.formats.body import Layout, read_body
from semgx.recordings.formats.cells import DRESSED_NUMBER, find_decimal, kind_of
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.source import quoted
from semgx.recordings.formats.text import Text
from semgx.recordings.read_options import settle_with
from semgx.recordings.vocabulary import role_of

SEPARATORS = ("\t", ";", ",", "|", " ")  # a tie goes to the first
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
SAMPLED_ROWS = 24
SHORTEST_RUN = 3
SIGNED_WITHIN_ROWS = 12
LETTER = re.compile("[A-Za-z]")
DIGIT = re.compile(r"\d")


class Table:
    """The first lines of a text, split into cells. Rows are counted as in `text.lines`."""

    def __init__(self, text: Text, separator: str | None = None) -> None:
        self.text = text
        self.source = text.source
        self._filled = [index for index, line in enumerate(text.lines) if line.strip(' \t,;|"')]
        require(self._filled, f"It is empty.{self._past_the_head()}")
        digits = [index for index in self._filled if DIGIT.search(text.lines[index])]
        self._sample = _spread(digits[len(digits) // 2 :])
        for line in (text.lines[index] for index in self._sample):
            # Decimal commas and padding make no columns, so only far more marks are refused here.
            columns = max(len(line.split()), *map(line.count, SEPARATORS[:-1]))
            if columns > 2 * limits.MOST_CHANNELS:
                limits.check_channels(columns)
        self.separator = separator or self.source.options.separator_mark or self._find_separator()

    def row(self, index: int) -> list[str]:
        lines = self.text.lines
        return split(lines[index], self.separator) if 0 <= index < len(lines) else []

    def find_row(self, pattern: str) -> int | None:
        """The first row that begins with `pattern`, in any case and after any empty cells."""
        return self._first_match(pattern, self._with_letters)

    def is_signed(self, pattern: str) -> bool:
        """Whether one of the first rows begins with a program's signature."""
        return self._first_match(pattern, self._filled[:SIGNED_WITHIN_ROWS]) is not None

    def previous_row(self, index: int) -> int:
        """The last row before this one that is not blank, or -1."""
        return max((earlier for earlier in self._filled if earlier < index), default=-1)

    def next_row(self, index: int) -> int:
        """The first row after this one that is not blank."""
        return next((later for later in self._filled if later > index), len(self.text.lines))

    @property
    def preamble(self) -> list[int]:
        """The rows above the data that are not blank."""
        return [index for index in self._filled if index < self.start]

    @cached_property
    def start(self) -> int:
        """The first row of data: a run of rows with numbers where the later rows have them."""
        run: list[int] = []
        for position, index in enumerate(self._filled):
            numbers, texts = self._cells_in_number_columns(index)
            run = [*run, position] if numbers and not texts else []
            if len(run) == SHORTEST_RUN:
                break
        if not run:
            run = [
                position
                for position, index in enumerate(self._filled)
                if self._is_mostly_data(index)
            ][-1:]
        if not run:
            raise self._no_numbers()
        # Earlier rows belong to the data too, even beyond a stray line, up to a row of names.
        first, columns = run[0], len(self._number_columns)
        for position in reversed(range(first)):
            index = self._filled[position]
            numbers, texts = self._cells_in_number_columns(index)
            if self._is_mostly_data(index):
                if position == first - 1 or len(numbers) >= max(2, columns):
                    first = position
            elif 2 * (len(texts) + len(numbers)) > columns:
                break
        return self._filled[first]

    def sampled_rows(self, start: int) -> list[list[str]]:
        """The first rows of data, and some later ones."""
        rows = [index for index in self._filled if index >= start]
        require(rows, "It has a header but no rows of data.")
        return [self.row(index) for index in sorted({*rows[:SAMPLED_ROWS], *_spread(rows)})]

    def read(
        self, headed: Sequence[Column] = (), start: int | None = None, *, ragged: bool = False
    ) -> list[Column]:
        """Give the `headed` columns their values, and add any further ones without a name.

        In a `ragged` table any row may leave out its last cells.
        """
        start = self.start if start is None else start
        rows = self.sampled_rows(start)
        usual_width = Counter(map(len, rows)).most_common(1)[0][0]
        width = max(len(headed), max(map(len, rows)) if ragged else usual_width)
        limits.check_channels(width)
        columns = [*headed, *(Column.headed(index) for index in range(len(headed), width))]
        cells = list(islice(zip_longest(*rows, [""] * width, fillvalue=""), width))
        numeric = [
            _is_numeric(sample) and (column.role or role_of(column.name)) != "marker"
            for column, sample in zip(columns, cells, strict=True)
        ]
        decimal = self.source.options.decimal_mark or find_decimal(cells, self.separator)
        read_body(
            self.text, start, Layout(self.separator, decimal, numeric, usual_width, ragged), columns
        )
        return columns

    def _first_match(self, pattern: str, rows: list[int]) -> int | None:
        start, lines = re.compile(rf'[\s",;]*(?:{pattern})', re.IGNORECASE), self.text.lines
        return next((index for index in rows if start.match(lines[index])), None)

    def _find_separator(self) -> str:
        if match := SEPARATOR_LINE.fullmatch(self.text.lines[self._filled[0]]):
            return match[1] if match[1] in SEPARATORS else ","
        lines = [self.text.lines[index] for index in self._sample[-8:]]
        options = self.source.options

        def fit(separator: str) -> tuple[int, bool]:
            """How much of the lines becomes numbers, and whether they are split at all."""
            rows = [split(line, separator) for line in lines]
            cells = [cell for row in rows for cell in row if kind_of(cell) in ("number", "clock")]
            splits = any(len(row) > 1 for row in rows)
            if separator == options.decimal_mark:
                splits = False
            return sum(len(cell) + 1 for cell in cells), splits

        separator = max(SEPARATORS, key=fit)
        if separator == " " and lines and all(map(_has_words_between_tabs, lines)):
            return "\t"
        if separator == ",":
            lines = [self.text.lines[index] for index in self._sample]
            require(
                not all(re.fullmatch(r"-?(0|[1-9]\d*),\d+", line) for line in lines)
                or not any(re.search(r",0\d|^-0,", line) for line in lines),
                f"{quoted(''.join(lines[:1]))} may be one number or two. Settle it with "
                f"{settle_with('decimal', 'comma')} or {settle_with('separator', 'comma')}.",
            )
        return separator

    @cached_property
    def _with_letters(self) -> list[int]:
        """The rows that can be headers. Most others are data, and need no search."""
        return [index for index in self._filled if LETTER.search(self.text.lines[index])]

    @cached_property
    def _number_columns(self) -> set[int]:
        columns = zip_longest(*map(self.row, self._sample), fillvalue="")
        return {index for index, cells in enumerate(columns) if _is_numeric(cells, clocks=True)}

    def _cells_in_number_columns(self, index: int) -> tuple[list[str], list[str]]:
        """A row's numbers and its texts, in the columns that hold numbers further down."""
        cells = [cell for at, cell in enumerate(self.row(index)) if at in self._number_columns]
        numbers = [cell for cell in cells if kind_of(cell) in ("number", "clock")]
        return numbers, [cell for cell in cells if kind_of(cell) == "text"]

    def _is_mostly_data(self, index: int) -> bool:
        """A row of data with a bad cell must not pass for a header, nor `time,1,2` for data."""
        numbers, texts = self._cells_in_number_columns(index)
        if not numbers or not texts:
            return bool(numbers)
        if len(texts) > len(numbers) or self.text.lines[index].lstrip().startswith(("#", "%")):
            return False
        if len(numbers) == 1:
            return bool(re.search(r"\d[.,]\d", texts[0]))
        return not counts_up(numbers)

    def _no_numbers(self) -> SemgxError:
        for index in self._sample:
            for cell in filter(DRESSED_NUMBER.fullmatch, self.row(index)):
                return SemgxError(
                    f"Line {self.text.first_line + index} has {quoted(cell)}. Write plain "
                    "numbers, with any unit in the header."
                )
        return SemgxError(
            f"It has no rows of numbers, and ends with {quoted(self.text.lines[self._filled[-1]])}."
            f" If an unusual mark splits its cells, set {settle_with('separator', 'MARK')}."
            + self._past_the_head()
        )

    def _past_the_head(self) -> str:
        if len(self.text.lines) < limits.MOST_HEADER_LINES:
            return ""
        return (
            f" Only its first {limits.MOST_HEADER_LINES} lines were searched; "
            f"{settle_with('skip_rows', 'N')} passes over a longer header."
        )


def split(line: str, separator: str) -> list[str]:
    """The stripped cells of one line. A space stands for any run of spaces and tabs."""
    if separator == " ":
        line = line.replace("\t", " ").strip(" ")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def counts_up(cells: Sequence[str]) -> bool:
    """Whether cells are 0, 1, 2… or 1, 2, 3…, as the names of numbered channels are."""
    return any(
        list(cells) == [str(number) for number in range(first, first + len(cells))]
        for first in (0, 1)
    )


def _is_numeric(cells: Sequence[str], *, clocks: bool = False) -> bool:
    kinds = Counter(map(kind_of, cells))
    numbers = kinds["number"] + clocks * kinds["clock"]
    return numbers > 0 and 2 * numbers >= len(cells) - kinds["missing"]


def _has_words_between_tabs(line: str) -> bool:
    """Whether spaces stand only inside cells such as `grip 2` or `1.5 mV`, and split no numbers."""
    cells = [cell.split() for cell in line.strip().split("\t")]
    return len(cells) > 1 and all(sum(kind_of(x) == "number" for x in cell) < 2 for cell in cells)


def _spread(rows: list[int]) -> list[int]:
    return rows[:: max(1, len(rows) // SAMPLED_ROWS)]
