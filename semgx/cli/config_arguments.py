"""The arguments of every command that composes a config."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from semgx.config.request import Request


def add_config_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    overrides = add(
        "overrides", nargs="*", metavar="KEY=VALUE", help="overrides, or an experiment's YAML file"
    )
    vars(overrides)["completer"] = _completions  # where argcomplete looks
    add(
        "--config-dir",
        "-cd",
        "--config-path",
        "-cp",
        type=Path,
        metavar="DIR",
        help="a folder of your own config groups, which win over the built-in ones",
    )
    add("--config-name", "-cn", metavar="NAME", help="a YAML file in that folder to start from")


def request_of(arguments: argparse.Namespace) -> "Request":
    from semgx.config.library import Library
    from semgx.config.request import Request

    folder, words = arguments.config_dir, list(arguments.overrides)
    primary = (
        folder or Path()
    ) / f"{(arguments.config_name or 'config').removesuffix('.yaml')}.yaml"
    names_one = any(word.startswith("experiment=") or word.endswith(".yaml") for word in words)
    if arguments.config_name or (folder and primary.is_file() and not names_one):
        words.insert(0, f"experiment={primary}")
    return Request(words, Library(Path.cwd(), folder))


def _completions(prefix: str, **_: object) -> list[str]:
    """After `GROUP=` its options, and before that the groups and the keys."""
    from semgx.config.library import Library

    library, (group, equals, _rest) = Library(Path.cwd()), prefix.partition("=")
    if equals:
        return [f"{group}={option}" for option in library.options(group)]
    if "." not in prefix:
        return [f"{name}=" for name in library.groups]
    from semgx.config.reference import sections

    return sorted({f"{key.name}=" for *_heading, keys in sections() for key in keys})
