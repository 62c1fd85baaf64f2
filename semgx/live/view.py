"""What a session shows while it runs."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from semgx.core.arrays import Array


class View:
    """A view that shows nothing, for a terminal-only session. No method ever blocks."""

    enabled: ClassVar[bool] = False
    """Whether it shows anything."""
    stop_requested: bool = False
    """Whether Stop was pressed. It stays set."""

    def begin(self, title: str, muscles: Sequence[str], rate_hz: float, unit: str = "°") -> None:
        """Start a trial with empty plots. `unit` is that of the target's plot."""

    def show(
        self,
        *,
        cue: str | None = None,
        emg: Array | None = None,
        quality: Mapping[str, str] | None = None,
        target: float | None = None,
        measured: float | None = None,
        estimated: float | None = None,
        robot: float | None = None,
        recognised: str | None = None,
        stopped: str | None = None,
    ) -> None:
        """Update whatever is given; the rest stays.

        `emg` holds the new (samples, muscles), which move the plots' clock, and must not be
        changed afterwards. `quality` maps a muscle to a word or two on its fault; a muscle left
        out is good. `target` is the moving target to follow, `recognised` a gesture's name, and
        `stopped` the fault that ended the session.
        """
