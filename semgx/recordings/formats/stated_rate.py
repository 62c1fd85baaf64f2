"""The rate in the lines above a table, such as `Sample Rate = 250 Hz` or `Frequency;1500`."""

import re

from semgx.core.errors import listed, require
from semgx.recordings.formats.cells import GROUPED, header_number
from semgx.recordings.formats.table import Table
from semgx.recordings.read_options import settle_with

SURE_KEY = r"(?P<sure>sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|fs|srate)"
VALUE = (
    r"(?:[ _]?[(\[]?(?P<before>k?hz)[)\]]?)?[\s:=,;\"]+"
    r"(?P<number>\d+(?:[ ']\d{3}\b)?(?:[.,]\d+)?(?:e[-+]?\d+)?)"
    r"[\s,;\"]*(?P<after>k?hz|samples/s(?:ec)?|sps)?"
)
WHOLE_LINE = re.compile(rf"[\W_]{{0,8}}(?:{SURE_KEY}|frequency|rate){VALUE}[\s,;\"]*", re.I)
# Among other settings, a bare `frequency` could be a filter's, and `ACC fs` another sensor's.
AMONG_OTHERS = re.compile(rf"(?:^\W*|[,;|]\s*){SURE_KEY}{VALUE}\s*(?:[,;|]|$)", re.I)
LONGEST_LINE = 200


def states_only_a_rate(line: str) -> bool:
    return bool(WHOLE_LINE.fullmatch(_trimmed(line)))


def stated_rate_hz(table: Table) -> float | None:
    """A line that says `sample` wins over one that only says `frequency` or `rate`."""
    lines = [_trimmed(table.text.lines[index]) for index in table.preamble]
    found = [WHOLE_LINE.fullmatch(line) or AMONG_OTHERS.search(line) for line in lines]
    matches = [match for match in found if match]
    sure = [match for match in matches if match["sure"]]
    rates_hz = list(dict.fromkeys(filter(None, map(_rate_hz, sure or matches))))
    require(
        len(rates_hz) <= 1 or table.source.options.rate_hz,
        f"Its header states several rates: {listed(f'{rate:g} Hz' for rate in rates_hz)}. Say "
        f"which is that of its rows with {settle_with('rate_hz', 'N')}.",
    )
    return rates_hz[0] if len(rates_hz) == 1 else None


def _rate_hz(match: re.Match[str]) -> float | None:
    """`2,000 Hz` and `2.000 Hz` are two thousand: nothing that semgx reads is sampled at 2 Hz."""
    number = match["number"]
    if (match["before"] or match["after"] or "").lower() == "khz":
        return 1000 * (header_number(number) or 0)
    is_thousands = GROUPED.fullmatch(number) and not number[1].isdigit()
    return header_number(re.sub(r"\D", "", number) if is_thousands else number)


def _trimmed(line: str) -> str:
    return line.rstrip(",;\t ")[:LONGEST_LINE]
