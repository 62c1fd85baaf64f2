"""Running the command line from a test."""

import contextlib
import io
import sys
from dataclasses import dataclass

from semgx.cli.main import main

SEMGX = [sys.executable, "-m", "semgx"]


@dataclass
class Outcome:
    status: int
    out: str
    err: str


def run_semgx(*words):
    """Run `semgx WORDS…` in this process, which spares importing torch and MLflow again."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())
