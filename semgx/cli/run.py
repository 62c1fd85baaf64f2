"""`semgx run`."""

import argparse
import contextlib
import io
from typing import TYPE_CHECKING

from semgx.cli.config_arguments import add_config_arguments, request_of
from semgx.core.errors import require

if TYPE_CHECKING:
    from semgx.config.request import Request

EXAMPLES = """examples:
  semgx run                                     the demo, on the simulated arm
  semgx run experiment=elbow_4_3_1 data=elbow   a study on public recordings
  semgx run experiment=angle data=files data.path=DIR data.target=COLUMN
  semgx run -m model.hidden=4,6,8 kalman=none,extended
  semgx run -m seed='range(8)' hydra/launcher=joblib --resume
  semgx run outputs/NAME/DATE/config.yaml       repeat a run

`semgx list` shows the experiments and options, and `semgx run --cfg job` every key."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_config_arguments(parser)
    add = parser.add_argument
    add("--multirun", "-m", action="store_true", help="run every combination of KEY=A,B,…")
    add(
        "--resume",
        action="store_true",
        help="with -m, skip the jobs that have finished with the same config and data",
    )
    add("--cfg", "-c", choices=["job", "hydra", "all"], help="print the config and stop")
    add("--resolve", action="store_true", help="with --cfg, fill in interpolations")
    add("--package", "-p", metavar="KEY", help="with --cfg, print only this part")
    add(
        "--info", "-i", nargs="?", const="all", metavar="TOPIC", help="print Hydra's state and stop"
    )


def run(arguments: argparse.Namespace) -> int:
    from hydra.types import RunMode

    from semgx.cli.terminal import print_result
    from semgx.config.composing import compose, single_job
    from semgx.protocols.runner import run_job

    request = request_of(arguments)
    if arguments.cfg or arguments.info:
        _show_config(request, arguments)
        return 0
    is_sweep = arguments.multirun or "hydra.mode=MULTIRUN" in request.overrides
    if is_sweep or (config := compose(request)).hydra.mode == RunMode.MULTIRUN:
        from semgx.cli.sweep import run_sweep

        return run_sweep(request, arguments)
    require(not arguments.resume, "--resume is for a sweep. Add -m.")
    print_result(run_job(single_job(config, request.library.home)))
    return 0


def _show_config(request: "Request", arguments: argparse.Namespace) -> None:
    from semgx.config.composing import as_typed, compose_job, run_hydra_app

    if not arguments.multirun:
        compose_job(request)  # refuses what a run would refuse
    flags = ["--resolve"] if arguments.resolve else []
    for name in ("cfg", "package", "info"):
        flags += [f"--{name}", value] if (value := getattr(arguments, name)) else []
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        run_hydra_app(request, flags, _nothing)
    print(as_typed(printed.getvalue()), end="")


def _nothing(config: object) -> None:
    """Hydra wants a task even when it only prints."""
