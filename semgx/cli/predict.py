"""`semgx predict`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from semgx.cli.model_arguments import add_model_arguments, decoder_of
from semgx.cli.read_arguments import add_read_arguments, read_options
from semgx.core.errors import require, unknown
from semgx.core.files import csv_text, write_atomically
from semgx.core.notices import notify
from semgx.recordings.columns import EVERY_MUSCLE, column, with_units
from semgx.recordings.recording import Recording

if TYPE_CHECKING:
    from semgx.decoding.decoder import Decoder
    from semgx.decoding.estimates import Estimates

# Of a strong contraction in training. Rest and a maximal effort both lie well within.
PLAUSIBLE_ACTIVITY = (1 / 200, 30.0)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The output is CSV of time_s,estimated. A rejected gesture is nan."
    add_model_arguments(parser)
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a recording, or a folder of its parts"
    )
    parser.add_argument(
        "--output", "-o", type=Path, metavar="OUT", help="write here, not to standard output"
    )
    for flag, metavar, text in (
        ("--channel", "MUSCLE=COLUMN", "the file's column for a muscle, or for `angle`"),
        ("--unit", "NAME=UNIT", "unit of a column or muscle; `emg` means every muscle"),
    ):
        parser.add_argument(
            flag,
            type=_pair,
            action="append",
            default=[],
            metavar=metavar,
            help=f"{text} (repeatable)",
        )
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from semgx.recordings.assembly.joining import read_trial

    output: Path | None = arguments.output
    require(
        output is None or output.resolve() != arguments.file.resolve(),
        f"-o {output} would overwrite the recording. Choose another name.",
    )
    decoder = decoder_of(arguments)
    if decoder.simulated:
        notify("This model was trained on simulated data.")
    recording = read_trial(arguments.file, **read_options(arguments))
    decoder = _with_columns(decoder, recording, dict(arguments.channel))
    estimates = decoder.predict(_with_stated_units(recording, decoder, dict(arguments.unit)))
    _note_implausible_size(estimates)
    rows = zip(estimates.time_s.tolist(), decoder.target.cells(estimates.values), strict=True)
    text = csv_text(["time_s", "estimated"], rows)
    if output:
        write_atomically(output, text)
    else:
        sys.stdout.write(text)


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name or not value:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name, value


def _with_columns(decoder: "Decoder", recording: Recording, stated: dict[str, str]) -> "Decoder":
    """The decoder as if it had been trained on the stated columns."""
    for name in stated.keys() - set(decoder.channels):
        raise unknown("input in --channel", name, decoder.channels)
    names = {
        key: column(recording, name, "column in --channel").name for key, name in stated.items()
    }
    aliases = map(names.get, decoder.muscles, decoder.aliases or decoder.muscles)
    return replace(
        decoder, aliases=tuple(aliases), angle_alias=names.get("angle", decoder.angle_alias)
    )


def _with_stated_units(
    recording: Recording, decoder: "Decoder", stated: dict[str, str]
) -> Recording:
    from semgx.recordings.matching import muscle_columns

    if not stated:
        return recording
    columns = muscle_columns(recording, decoder.muscles, decoder.aliases)
    units = dict.fromkeys(columns, stated.pop(EVERY_MUSCLE)) if EVERY_MUSCLE in stated else {}
    by_muscle = dict(zip(decoder.muscles, columns, strict=True))
    for name, unit in stated.items():
        units[by_muscle.get(name) or column(recording, name, "column in --unit")] = unit
    return with_units(recording, units)


def _note_implausible_size(estimates: "Estimates") -> None:
    """A wrong unit cannot be seen in the estimates, which stay within their range."""
    activity = estimates.activity[estimates.valid]
    strong = np.percentile(activity, 95) if len(activity) else 1.0
    if not PLAUSIBLE_ACTIVITY[0] < strong < PLAUSIBLE_ACTIVITY[1]:
        notify(
            f"The EMG is {strong:.2g} times as large as a strong contraction in training, so the "
            "estimates may be meaningless. Check its gain, or state its unit with --unit emg=UNIT."
        )
