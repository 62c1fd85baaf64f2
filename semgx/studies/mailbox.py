"""Work and results as files in a folder that every worker sees. No password is written there."""

import io
import os
import pickle
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from semgx.core.errors import require
from semgx.core.files import write_atomically
from semgx.core.secrets import redact

WORK, STARTED, RESULT = "work", "started", "result"

_variables: dict[str, str] = {}


def passwords() -> dict[str, str]:
    """The environment that a worker needs to open what has been put so far."""
    return {variable: text for text, variable in _variables.items()}


class _Sealer(pickle.Pickler):
    """Text with a password goes into the environment, which workers inherit, and its name here."""

    def persistent_id(self, obj: Any) -> str | None:
        if not isinstance(obj, str) or redact(obj) == obj:
            return None
        variable = _variables.setdefault(obj, f"SEMGX_SECRET_{uuid.uuid4().hex}")
        os.environ[variable] = obj
        return variable


class _Opener(pickle.Unpickler):
    def persistent_load(self, pid: Any) -> str:
        require(
            pid in os.environ,
            "A URL's password did not reach this worker. It travels in the environment, so let "
            "the launcher pass that on (Slurm's --export=ALL).",
        )
        return os.environ[pid]


@dataclass(frozen=True)
class Mailbox:
    """One file for each numbered piece of work and each of its states."""

    folder: Path

    def put(self, number: int, state: str, content: object = None) -> None:
        sealed = io.BytesIO()
        _Sealer(sealed).dump(content)
        write_atomically(self.folder / f"{number}.{state}", sealed.getvalue())

    def get(self, number: int, state: str) -> Any:
        with (self.folder / f"{number}.{state}").open("rb") as file:
            return _Opener(file).load()

    def numbers(self, state: str) -> set[int]:
        return {int(path.stem) for path in self.folder.glob(f"*.{state}")}
