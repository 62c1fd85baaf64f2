"""`semgx predict`."""

import argparse
import sys
from pathlib import Path

from semgx.cli.model_arguments import add_model_arguments, decoder_of
from semgx.cli.read_arguments import add_read_arguments, read_options
from semgx.core.errors import require
from semgx.core.files import csv_text, write_atomically
from semgx.core.notices import notify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The output is CSV of time_s,estimated. A rejected gesture is nan."
    add_model_arguments(parser)
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a recording of the model's muscles"
    )
    parser.add_argument(
        "--output", "-o", type=Path, metavar="OUT", help="write here, not to standard output"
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
    estimates = decoder.predict(read_trial(arguments.file, **read_options(arguments)))
    rows = zip(estimates.time_s.tolist(), decoder.target.cells(estimates.values), strict=True)
    text = csv_text(["time_s", "estimated"], rows)
    if output:
        write_atomically(output, text)
    else:
        sys.stdout.write(text)
