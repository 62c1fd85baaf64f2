"""A user's own model that misbehaves on request. Tests copy it into their study's folder."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from semgx.core.notices import notify
from semgx.models.linear import LeastSquares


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
        if self.act == "wait":
            Path(f"waiting-{os.getpid()}").touch()
            while not Path("go").exists():
                time.sleep(0.05)
        return LeastSquares(self.ridge).fit(problems, advance)
