"""`semgx register`."""

import argparse
from pathlib import Path

from semgx.cli.model_arguments import add_store_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The same NAME again adds a version. The first is models:/NAME/1."
    add = parser.add_argument
    add("source", metavar="RUN", help="a run folder, a model folder in it, or a run's id")
    add("name", metavar="NAME", help="the model's name in the registry")
    add("--subject", metavar="NAME", help="whose decoder, if the run has several")
    add_store_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    from semgx.reporting.store import OUTPUTS, Store
    from semgx.studies.compare.registry import register

    store = Store.open(arguments.uri, Path.cwd() / OUTPUTS, create=False)
    uri, subject = register(store, arguments.source, arguments.name, arguments.subject)
    print(f"The decoder for {subject} is {uri}")
    print(f"Use it with: semgx predict {uri} FILE")
