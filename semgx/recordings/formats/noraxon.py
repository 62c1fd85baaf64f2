"""Noraxon's text exports. Its .mat holds structs that `variables` reads like any others."""

from semgx.recordings.formats import plain
from semgx.recordings.formats.cells import header_number
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.table import SEPARATORS, Table, split
from semgx.recordings.recording import Channel
from semgx.recordings.vocabulary import time_rank

NAME = "Noraxon"


def matches(table: Table) -> bool:
    return table.is_signed(r"MR\d+\W+(CSV|ASCII|TXT)") or bool(_facts(table))


def read(table: Table) -> list[Channel]:
    facts = _facts(table)
    if facts:
        header = table.find_row(r"(?:time|value)\b") or table.start - 1
        names = table.row(header)
        columns = table.read([Column.headed(at, name) for at, name in enumerate(names)], header + 1)
    else:
        columns = plain.read_columns(table)
    for column in columns:
        column.rate_hz = header_number(facts.get("frequency", "")) or column.rate_hz
        _split_any_unit(column)
        if time_rank(column.name, column.unit) == 2:
            column.unit = column.unit or facts.get("time_units") or "s"
        elif facts.get("name") and column.name == "value":  # a file for each signal
            column.name = column.label = facts["name"]
            column.unit = facts.get("units") or None
    count, rows = header_number(facts.get("count", "")), len(columns[0].values)
    if count and count > rows:
        table.source.note(f"Its header counts {count:.0f} rows, but it holds {rows}.")
    return to_channels(columns, table.source)


def _facts(table: Table) -> dict[str, str]:
    """Newer exports begin with a table of two rows about the record or signal."""
    index = table.find_row(r"type\W")
    if index is None:
        return {}
    lines = [*table.text.lines, ""]
    for separator in SEPARATORS:
        keys = [key.lower() for key in split(lines[index], separator)]
        if "frequency" in keys:
            facts = dict(zip(keys, split(lines[table.next_row(index)], separator), strict=False))
            return facts if facts.get("type") == "signal" else facts | {"name": ""}
    return {}


def _split_any_unit(column: Column) -> None:
    """Whatever follows the last comma of a name is its unit."""
    name, comma, unit = column.name.rpartition(",")
    if comma and name and not column.unit:
        column.aliases += (column.name,)
        column.name = column.label = name.strip()
        column.unit = unit.strip() or None
