"""The `track` section of the config."""

import math
from dataclasses import dataclass

from semgx.core.errors import require

HIGHEST_PORT = 65535


@dataclass(frozen=True)
class TrackOptions:
    """Live tracking, and the live view of every stage."""

    trials: int = 1
    """New trials for each subject when the EMG is live."""
    seconds: float | None = None
    """Length of a live trial. Null is that of the acquire stage's trials."""
    view: bool = False
    """Whether to serve the live view, a page on this computer with a Stop button."""
    port: int = 0
    """The live view's port. 0 takes a free one."""

    def __post_init__(self) -> None:
        require(self.trials >= 1, f"track.trials must be 1 or more, not {self.trials}.")
        require(
            self.seconds is None or 0 < self.seconds < math.inf,
            f"track.seconds must be above 0, not {self.seconds}.",
        )
        require(
            0 <= self.port <= HIGHEST_PORT,
            f"track.port must be from 0 to {HIGHEST_PORT}, not {self.port}.",
        )
