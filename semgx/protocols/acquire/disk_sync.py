"""Getting a growing file onto the disk, so that a power cut loses little of it."""

import os
import threading
from collections.abc import Sequence
from pathlib import Path

PERIOD_S = 0.25


def sync_file(path: Path) -> None:
    with path.open("rb+") as file:  # Windows syncs only a file that is open for writing
        os.fsync(file.fileno())


class DiskSync:
    """Syncs files from its own thread, since a slow disk would make the sensors overflow."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._error: OSError | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name="semgx-disk-sync", daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raise the error that ended the syncing, if there was one."""
        if self._error:
            raise self._error

    def close(self) -> None:
        """Sync once more, and stop."""
        self._done.set()
        self._thread.join()
        self.check()

    def _run(self) -> None:
        ended = False
        try:
            while not ended:
                ended = self._done.wait(PERIOD_S)
                for path in self._paths:
                    sync_file(path)
        except OSError as error:
            self._error = error
