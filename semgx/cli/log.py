"""`semgx log`."""

import argparse
import os
from pathlib import Path

from semgx.cli.model_arguments import add_store_argument
from semgx.core.errors import require
from semgx.core.secrets import HIDDEN, redact


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Use it when MLflow went away during a run, or to copy runs to another store."
    parser.add_argument("folders", nargs="+", type=Path, metavar="RUN", help="run folders")
    add_store_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    from semgx.reporting.mlflow_log import log_folder
    from semgx.reporting.record import RunRecord
    from semgx.reporting.run_folder import RunFolder
    from semgx.reporting.store import OUTPUTS, Store

    for path in arguments.folders:
        folder = RunFolder(path.absolute())
        own_uri = RunRecord.read(folder.record).params.get("mlflow.uri", "null")
        require(
            arguments.uri or HIDDEN not in own_uri or os.environ.get("MLFLOW_TRACKING_URI"),
            f"{path} belongs in {own_uri}, whose password was not saved. Give it with --uri URL.",
        )
        usable = own_uri != "null" and HIDDEN not in own_uri
        store = Store.open(arguments.uri or (own_uri if usable else None), Path.cwd() / OUTPUTS)
        print(f"{path} is run {log_folder(store, folder)} in {redact(store.uri)}")
