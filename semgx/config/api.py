"""`semgx.run`."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from semgx.config.composing import compose_job
from semgx.config.library import Library
from semgx.config.request import Request
from semgx.protocols.runner import RunResult, run_job


def run(overrides: Sequence[str] | str = (), config_dir: str | Path | None = None) -> RunResult:
    """Run one experiment, as `semgx run` does with the same overrides.

    Results go to `outputs/` in the current folder. Bad input raises `SemgxError`.
    """
    words = shlex.split(overrides) if isinstance(overrides, str) else overrides
    library = Library(Path.cwd(), Path(config_dir) if config_dir else None)
    return run_job(compose_job(Request(words, library)))
