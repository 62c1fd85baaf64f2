"""A user's own model that misbehaves on request. Tests copy it into their study's folder."""

import itertools
import os
import time
from dataclasses import dataclass
from pathlib import Path

from semgx.core.notices import notify
from semgx.models.linear import LeastSquares

MEETING_S = 120
_fits = itertools.count(1)


@dataclass(frozen=True)
class Scripted:
    act: str = "work"
    ridge: float = 0.0

    def fit(self, problems, advance):
        if self.act == "raise":
            raise RuntimeError("a bug near postgresql://ann:hunter2@127.0.0.1/db")
        if self.act == "die":
            os._exit(9)
        if self.act == "note":
            notify("A word from the model.")
        if self.act == "meet":
            Path(f"met-{os.getpid()}").touch()
            deadline = time.monotonic() + MEETING_S
            while len(list(Path().glob("met-*"))) < 2 and time.monotonic() < deadline:
                time.sleep(0.05)
        if self.act == "wait" or (self.act == "wait_third" and next(_fits) == 3):
            Path(f"waiting-{os.getpid()}").touch()
            while not Path("go").exists():
                time.sleep(0.05)
        fitted = LeastSquares(self.ridge).fit(problems, advance)
        if self.act == "diverge":
            fitted[0].step.bias[:] = float("nan")
        return fitted
