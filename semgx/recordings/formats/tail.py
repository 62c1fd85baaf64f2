"""The last lines of a table that are no data: a cut line, or a spreadsheet's totals."""

import re

from semgx.core.errors import counted
from semgx.recordings.formats.cells import kind_of
from semgx.recordings.formats.source import Source
from semgx.recordings.formats.text import decode

TAIL_BYTES = 2**18
COMPARED_LINES = 100
FEWEST_ALIKE = 30
SUMMARY = re.compile(r"(?:totals?|sum|mean|average|median|sd|std|stdev|min|max|rms):?", re.I)


def without_totals(piece: bytes, separator: str, source: Source) -> bytes:
    """Drop last rows that begin with `Total` or `Mean` where the others have a number or a time."""
    end, totals = len(piece), 0
    for line in reversed(piece[-TAIL_BYTES:].splitlines(keepends=True)[-COMPARED_LINES:]):
        first = decode(line).strip().split(separator)[0].strip(' "')
        if SUMMARY.fullmatch(first):
            totals += 1
        elif totals and kind_of(first) in ("number", "clock"):
            source.note(
                f"It ends with {counted(totals, 'row')} of totals. Such rows were left out."
            )
            return piece[:end]
        elif line.strip(b" ,;|\t\r\n"):
            break
        end -= len(line)
    return piece


def without_cut_line(
    piece: bytes, separator: str, decimal: str, ragged: bool, source: Source
) -> bytes:
    """Drop a last line that stops early, as when a logger is switched off."""
    tail = piece[-TAIL_BYTES:].rstrip(b"\0\x1a")
    lines = tail.rstrip(b"\r\n").splitlines()[-COMPARED_LINES:]
    end = len(piece) - len(piece[-TAIL_BYTES:]) + len(tail)
    mark = None if separator == " " else separator
    *earlier, last = [decode(line).split(mark) for line in lines] or [[]]
    earlier = [row for row in earlier if "".join(row).strip()]
    if earlier and any(kind_of(cell.strip()) != "text" for cell in last if cell.strip()):
        is_short = len(last) < min(map(len, earlier))
        is_open = not tail.endswith((b"\n", b"\r"))
        if (is_short and (is_open or not ragged)) or (
            is_open and _stops_early(last[-1], [row[-1] for row in earlier], decimal)
        ):
            source.note("Its last line is cut short, and was left out.")
            end -= len(tail) - tail.rfind(lines[-1])
    return piece if end == len(piece) else piece[:end]


def _stops_early(cell: str, above: list[str], decimal: str) -> bool:
    """Whether a last cell is the start of the label above, or lacks digits that all have."""
    cell, above = cell.strip(), [other.strip() for other in above]
    if kind_of(above[-1]) == "text":
        return cell not in above and above[-1].startswith(cell)
    if any(kind_of(other) != "number" for other in above):
        return False
    if kind_of(cell) != "number":
        return not cell.strip("+-.,0123456789eE")
    part = 2 if decimal in above[-1] else 0
    own, *others = (len(each.lstrip("-").partition(decimal)[part]) for each in (cell, *above))
    return len(others) >= FEWEST_ALIKE and own < min(others) == max(others)
