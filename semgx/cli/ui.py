"""`semgx ui`."""

import argparse
from pathlib import Path

from semgx.cli.model_arguments import add_store_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It listens on this machine only, and runs until Ctrl-C."
    parser.add_argument(
        "--port", type=int, default=5000, metavar="N", help="default: 5000; 0 takes any free port"
    )
    add_store_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    from semgx.core.secrets import redact
    from semgx.reporting.store import OUTPUTS, Store, tracking_uri
    from semgx.studies.compare.server import listen, serve

    outputs = Path.cwd() / OUTPUTS
    uri = tracking_uri(arguments.uri, outputs)
    if uri.startswith("http"):
        Store.open(uri, outputs)
        print(f"This store is a server, which has the UI already: {redact(uri)}")
        return
    with listen(arguments.port) as listener:
        serve(Store.open(uri, outputs), listener, lambda line: print(line, flush=True))
