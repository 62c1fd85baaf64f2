"""`semgx export`."""

import argparse
from pathlib import Path

from semgx.cli.model_arguments import add_model_arguments, decoder_of
from semgx.core.errors import listed
from semgx.core.notices import notify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The folder gets C99 sources, a self-test, a Makefile and a README."
    add_model_arguments(parser)
    add = parser.add_argument
    add("--output", "-o", type=Path, required=True, metavar="DIR", help="the folder to write")
    add(
        "--force",
        action="store_true",
        help="write into a folder that is not empty; only an earlier export's files are replaced",
    )


def run(arguments: argparse.Namespace) -> None:
    from semgx.export.folder import export_decoder

    decoder, folder = decoder_of(arguments), arguments.output.expanduser()
    footprint = export_decoder(decoder, folder, arguments.force)
    if decoder.simulated:
        notify("This model was trained on simulated data.")
    print(
        f"Wrote the {decoder.target.kind} decoder to {folder}.\n"
        f"Input:  {listed(decoder.channels)}, at {decoder.rate_hz:g} Hz\n"
        f"Memory: {footprint.state_bytes} bytes of state, {footprint.constant_bytes} of constants\n"
        "There, `make test` checks it, `make replay` runs it on a PC, and README.md tells more."
    )
