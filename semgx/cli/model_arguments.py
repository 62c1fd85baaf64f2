"""The arguments of every command that takes a trained decoder."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from semgx.decoding.decoder import Decoder


def add_store_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--uri",
        metavar="URL",
        help="MLflow store (default: MLFLOW_TRACKING_URI, or outputs/mlflow.db)",
    )


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model folder, or an MLflow URI such as models:/NAME/1")
    add("--trust", action="store_true", help="let the model import classes from outside semgx")
    add_store_argument(parser)


def decoder_of(arguments: argparse.Namespace) -> "Decoder":
    from semgx.reporting.model_uri import load_decoder

    return load_decoder(arguments.model, arguments.trust, arguments.uri)
