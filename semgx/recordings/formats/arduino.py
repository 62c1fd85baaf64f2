"""Logs of a serial monitor: `label: value` pairs, perhaps after a `12:00:00.000 -> ` stamp."""

import re
from collections import Counter
from collections.abc import Iterator

from semgx.core.errors import counted
from semgx.recordings import limits
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.headers import is_unit
from semgx.recordings.formats.table import Table
from semgx.recordings.formats.text import Text, decode, encode
from semgx.recordings.recording import Channel

NAME = "Arduino log"
STAMP = re.compile(r"(\d\d:\d\d:\d\d[.:]\d+) ?-> ?")
READING = re.compile(
    r"[\s,;|>]{0,20}(?:(?P<label>[^\W\d][^:=,;\t|]{0,60}?)\s{0,20}[:=]\s{0,20})?"
    r"(?P<value>[-+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|nan|inf|ovf)"
    r"(?: ?(?P<unit>[^\s\d,;|:=.]{1,5})(?=\s*(?:[,;|\t]|$)|\s+[^\W\d]))?(?=[\s,;|]|$)"
)
SAMPLED_LINES = 20
RAREST_LABEL = 0.05  # of the commonest; rarer ones are banners and garbled lines
TIME = "arrival time"
Readings = dict[str, str]


def matches(table: Table) -> bool:
    lines = [line for line in table.text.lines[-SAMPLED_LINES:] if line.strip()]
    logged = sum(bool(_readings(line)) for line in lines if re.search("[:=]", line))
    return 2 * logged > len(lines) > 3


def read(table: Table) -> list[Channel]:
    """The log is rewritten as a table, which the shared reader then reads."""
    source = table.source
    content = decode(table.text.content())
    parsed = [_readings(line) for line in content.split("\n") if line.strip()]
    counts = Counter(label for readings in parsed for label in readings)
    usual = RAREST_LABEL * max(counts.values(), default=0)
    labels = [label for label, count in counts.items() if count > usual]
    labels.sort(key=TIME.__eq__)  # last, so that a clock of the board's own is preferred
    limits.check_channels(len(labels))
    known = set(labels)
    kept = [readings for readings in parsed if readings and readings.keys() <= known]
    if len(kept) < len(parsed):
        left_out = counted(len(parsed) - len(kept), "line")
        source.note(
            f"It has {left_out} of other text among its readings. Such lines were left out."
        )
    rows = ("\t".join(row.get(label, "nan") for label in labels) for row in _rows(kept))
    tidy = encode("\n".join(rows) + "\n" * content.endswith("\n"))
    headed = [
        Column.headed(at, "" if label.isdigit() else label) for at, label in enumerate(labels)
    ]
    return to_channels(Table(Text.of_bytes(source, tidy), "\t").read(headed, 0), source)


def _readings(line: str) -> Readings:
    """A line's values by label, or by position if they have none. Empty if it is anything else."""
    line = line.rstrip(" \t\r,;|")
    stamp = STAMP.match(line)
    readings, at = ({TIME: stamp[1]}, stamp.end()) if stamp else ({}, 0)
    while match := READING.match(line, at):
        label, unit, at = match["label"] or str(len(readings)), match["unit"], match.end()
        if unit and is_unit(unit):
            label = f"{label} ({unit})"
        elif unit:
            at = match.end("value")
        readings[label] = match["value"]
    return readings if at == len(line) and readings.keys() != {TIME} else {}


def _rows(lines: list[Readings]) -> Iterator[Readings]:
    """A sketch may print each value on a line of its own. A row ends when a label comes again."""
    row: Readings = {}
    for readings in lines:
        if (readings.keys() - {TIME}) & row.keys():
            yield row
            row = {}
        row = readings | row
    yield row
