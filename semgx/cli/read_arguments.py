"""The flags of every command that reads a recording."""

import argparse
from dataclasses import fields
from typing import Any

from semgx.recordings.read_options import TIME_UNITS_S, ReadOptions


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each field of `ReadOptions`."""
    add = parser.add_argument_group("what the file leaves open").add_argument
    add("--rate-hz", type=float, metavar="N", help="sample rate, where the file gives none")
    add("--time-column", metavar="NAME", help="the time column, or `none` to ignore time")
    add("--time-unit", choices=list(TIME_UNITS_S), help="unit of the time column")
    add("--encoding", metavar="NAME", help="code page of a text file, such as cp1250")
    add("--separator", metavar="MARK", help="a character, or comma, semicolon, tab or space")
    add("--decimal", metavar="MARK", help="decimal mark: point or comma")
    add("--skip-rows", type=int, metavar="N", help="lines to pass over at the top of a table")
    add("--sheet", metavar="NAME", help="sheet of a workbook")


def read_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords for `read`."""
    given = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    return {name: value for name, value in given.items() if value is not None}
