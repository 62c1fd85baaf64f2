"""`semgx inspect`: what a file holds, in its own units, and what is wrong with it."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from semgx.cli.read_arguments import add_read_arguments, read_options
from semgx.core.errors import SemgxError, counted, require
from semgx.core.files import safe_name, write_atomically
from semgx.recordings.read_options import settle_with
from semgx.recordings.reading import read
from semgx.recordings.summary import summarise

# Each column of the table: its heading, the key of a channel's summary, and a number's format.
TABLE = (
    ("channel", "key", ""),
    ("kind", "kind", ""),
    ("unit", "unit", ""),
    ("rate (Hz)", "rate_hz", ".7g"),
    ("samples", "samples", "d"),
    ("seconds", "duration_s", ".2f"),
    ("mean", "mean", ".4g"),
    ("SD", "sd", ".4g"),
    ("min", "min", ".4g"),
    ("max", "max", ".4g"),
    ("faults", "faults", ""),
)
RATE_SOURCES = {"header": "the file's header", "time": "the time column", "option": "--rate-hz"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording in any known format")
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="",
        metavar="PNG",
        help="draw each signal's trace and spectrum (default: FILE's name with .png, here)",
    )
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    recording = read(arguments.file, **read_options(arguments))
    summary = summarise(recording)
    if arguments.plot is not None:
        from semgx.recordings.plot import plot_png

        path = Path(arguments.plot or f"{safe_name(arguments.file.stem)}.png")
        require(
            path.suffix.lower() == ".png", f"--plot takes a name that ends in .png, not {path}."
        )
        require(path.resolve() != arguments.file.resolve(), f"--plot would overwrite {path}.")
        try:
            write_atomically(path, plot_png(recording, summary))
        except OSError as error:
            raise SemgxError(f"Cannot write {path}: {error.strerror}.") from error
        print(f"Wrote {path}", file=sys.stderr)
    text = json.dumps(summary, indent=2) if arguments.json else _report(arguments.file, summary)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))


def _report(path: Path, summary: dict[str, Any]) -> str:
    channels = summary["channels"]
    sources = dict.fromkeys(channel["rate_source"] for channel in channels)
    facts = [summary["format"], counted(len(channels), "channel")]
    if stated := [RATE_SOURCES[source] for source in sources if source]:
        facts.append(f"rate from {' and '.join(stated)}")
    if summary["events"]:
        facts.append(f"{len(summary['events'])} events")
    if summary["mains_hz"]:
        facts.append(f"mains at {summary['mains_hz']} Hz")
    notes = [finding["message"] for finding in summary["findings"]]
    if None in sources and not any("rate_hz" in note for note in notes):
        notes.append(f"The file gives no sample rate. Give it with {settle_with('rate_hz', 'N')}.")
    remarks = [f"- {note}" for note in notes] or ["No faults found."]
    return "\n".join([f"{path.name}: {', '.join(facts)}", "", *_table(channels), "", *remarks])


def _table(channels: list[dict[str, Any]]) -> list[str]:
    columns = []
    for heading, key, number_format in TABLE:
        cells = [heading, *(_cell(channel[key], number_format) for channel in channels)]
        align, width = str.rjust if number_format else str.ljust, max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _cell(value: Any, number_format: str) -> str:
    if isinstance(value, list):
        return ", ".join(value)
    return "-" if value is None else format(value, number_format)
