# PYTHON_ARGCOMPLETE_OK
"""The `semgx` command. Each subcommand is a module here with `add_arguments` and `run`."""

import argparse
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence

from semgx.core.errors import SemgxError, unknown
from semgx.core.notices import collect_notices
from semgx.core.pauses import collect_rarely
from semgx.core.secrets import redact
from semgx.core.version import __version__

COMMANDS = {
    "run": "Run an experiment, or sweep overrides with -m",
    "search": "Search over hidden nodes or other keys with Optuna",
    "compare": "Put runs side by side, with statistics",
    "ui": "Open the MLflow UI on this project's store",
    "log": "Log a finished run folder to MLflow",
    "register": "Give a run's decoder a name in MLflow's model registry",
    "list": "List experiments and config options",
    "init": "Make a folder for your own study",
    "inspect": "Show a file's channels, rates, units and signal quality",
    "predict": "Run a trained decoder on a file",
    "export": "Write a trained decoder as C",
    "devices": "List, read or emulate devices",
    "data": "List or fetch public data sets",
    "completion": "Print the code that gives your shell Tab completion",
}
USER_MISTAKE = 2
INTERRUPTED = 130


def build_parser(loaded: Sequence[str]) -> argparse.ArgumentParser:
    """The parser, with the arguments of the `loaded` commands only, so that start-up is quick."""
    parser = argparse.ArgumentParser(
        prog="semgx",
        description="Acquire surface EMG, train a decoder, let it drive a robot, report the error.",
        epilog="Start with `semgx run`. `semgx COMMAND --help` tells more.",
    )
    parser.add_argument("--version", action="version", version=f"semgx {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary + ".",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        if name in loaded:
            module = importlib.import_module(f"semgx.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(handler=module.run, parser=command)
    return parser


def _dispatch(words: list[str]) -> int:
    if words and not words[0].startswith("-") and words[0] not in COMMANDS:
        raise unknown("command", words[0], COMMANDS)
    parser = build_parser(words[:1])
    arguments, left_over = parser.parse_known_args(words)
    if arguments.command is None:
        parser.print_help()
        return USER_MISTAKE if left_over else 0
    # Overrides may stand on both sides of a flag, which argparse alone does not allow.
    if hasattr(arguments, "overrides") and not any(word.startswith("-") for word in left_over):
        arguments.overrides += left_over
    elif left_over:
        arguments.parser.error(f"unrecognized arguments: {' '.join(left_over)}")
    return int(arguments.handler(arguments) or 0)


def _own_process() -> None:
    collect_rarely()
    if "_ARGCOMPLETE" in os.environ:
        import argcomplete

        argcomplete.autocomplete(build_parser(os.environ.get("COMP_LINE", "").split()[1:2]))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # end as tidily as after Ctrl-C
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some of our symbols


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    from semgx_devices import DeviceError

    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("Note: %(message)s"))
    logger = logging.getLogger("semgx")
    logger.addHandler(handler)
    logger.propagate = False
    if argv is None:  # this is the process's own command, so its signals and streams are ours
        _own_process()
    try:
        with collect_notices():
            return _dispatch(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (SemgxError, DeviceError, OSError) as error:
        print(redact(f"Error: {error}"), file=sys.stderr)
        return USER_MISTAKE
    finally:
        logger.removeHandler(handler)
        logger.propagate = True
