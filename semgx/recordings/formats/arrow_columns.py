"""Arrow's columns as NumPy arrays: numbers, clock times as seconds, and text as categories."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError
from semgx.recordings.formats.cells import CLOCK, CLOCK_PATTERN, DRESSED_NUMBER, to_number
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.source import Source, quoted
from semgx.recordings.formats.text import decode, readable
from semgx.recordings.vocabulary import role_of

DAY_S = 86_400.0
MOST_LABELS_LIKE_NUMBERS = 20  # `5 kg` and `10 kg` are labels; hundreds of such values are data
SAMPLED_CELLS = 50


def to_floats(chunks: Sequence[Any]) -> Array:
    """Chunks of float64 as one array, with NaN for null.

    It reads the buffers itself, because Arrow's own conversion imports pandas, which is slow.
    """
    values = np.empty(sum(map(len, chunks)))
    at = 0
    for chunk in filter(len, chunks):
        validity, content = chunk.buffers()
        part, end = values[at : at + len(chunk)], chunk.offset + len(chunk)
        part[:] = np.frombuffer(content, np.float64, end)[chunk.offset :]
        if chunk.null_count:
            valid = np.unpackbits(np.frombuffer(validity, np.uint8), count=end, bitorder="little")
            part[valid[chunk.offset :] == 0] = np.nan
        at += len(chunk)
    return values


def fill_from_text(column: Column, cells: Any, decimal: str, source: Source) -> None:
    """Give `column` the values of binary cells, which may yet turn out to be numbers or times."""
    encoded = cells.combine_chunks().dictionary_encode()
    indices = to_floats([encoded.indices.cast(pa.float64())])
    present = np.isfinite(indices)
    rows = indices[present].astype(np.intp)
    sample = [decode(cell) for cell in encoded.dictionary[:SAMPLED_CELLS].to_pylist()]
    column.values = np.full(len(indices), np.nan)
    if 2 * sum(bool(CLOCK.match(cell)) for cell in sample) > len(sample):
        column.values[present] = _time_of_day_s(encoded.dictionary)[rows]
        column.unit = "s"
        _pass_midnight(column.values)
        return
    texts = [decode(cell).strip(' "') for cell in encoded.dictionary.to_pylist()]
    given = source.options.decimal is not None
    numbers = [to_number(text, decimal, decimal_given=given) for text in texts]
    if None not in numbers:
        column.values[present] = np.array(numbers, dtype=float)[rows]
        return
    if (column.role or role_of(column.name)) == "signal":
        _refuse_spoilt_numbers(column, texts, numbers)
    counts = np.bincount(rows, minlength=len(texts))
    labels = _one_spelling_each([readable(text, source) for text in texts], counts.tolist(), source)
    column.categories = tuple(dict.fromkeys(filter(None, labels)))
    positions = {label: index for index, label in enumerate(column.categories)}
    column.values[present] = np.array([positions.get(label, np.nan) for label in labels])[rows]


def _refuse_spoilt_numbers(column: Column, texts: list[str], numbers: list[float | None]) -> None:
    """A signal must never become a column of labels because of how its numbers are written."""
    spoilt = [text for text, number in zip(texts, numbers, strict=True) if number is None]
    like_numbers = len(texts) - sum(not DRESSED_NUMBER.fullmatch(text) for text in spoilt)
    if like_numbers > max(MOST_LABELS_LIKE_NUMBERS, len(texts) / 2):
        raise SemgxError(
            f"The column {quoted(column.name)} holds numbers, but also {quoted(spoilt[0])}. "
            "Write plain numbers, with any unit in the header."
        )


def _one_spelling_each(labels: list[str], counts: list[int], source: Source) -> list[str]:
    """`Rest`, `rest.` and `rest` are one label, spelt as it mostly is. `a` and `A` are two."""

    def key(label: str) -> str:
        folded = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        return folded if len(folded) > 2 else label

    uses: Counter[str] = Counter()
    for label, count in zip(labels, counts, strict=True):
        uses[label] += count
    usual: dict[str, str] = {}
    for label, _ in uses.most_common():
        if usual.setdefault(key(label), label) != label:
            source.note(f"The label {quoted(label)} was read as {quoted(usual[key(label)])}.")
    return [usual[key(label)] for label in labels]


def _time_of_day_s(cells: Any) -> Array:
    import pyarrow.compute as compute

    parts = compute.extract_regex(cells, CLOCK_PATTERN).flatten()
    hours, minutes, seconds, fraction = (
        to_floats([compute.ascii_lpad(part.cast(pa.string()), 1, "0").cast(pa.float64())])
        for part in parts[:4]
    )
    digits = to_floats([compute.binary_length(parts[3]).cast(pa.float64())])
    morning, afternoon = (
        to_floats([compute.starts_with(parts[4], half, ignore_case=True).cast(pa.float64())]) == 1
        for half in "ap"
    )
    hours = np.where(morning | afternoon, hours % 12 + 12 * afternoon, hours)
    time_s: Array = 3600 * hours + 60 * minutes + seconds + fraction / 10**digits
    return time_s


def _pass_midnight(time_s: Array) -> None:
    known = np.flatnonzero(np.isfinite(time_s))
    time_s[known[1:]] += DAY_S * np.cumsum(np.diff(time_s[known]) < -0.9 * DAY_S)
