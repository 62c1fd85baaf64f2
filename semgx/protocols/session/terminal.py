"""The operator's terminal: lines, a status line, and what is typed."""

import select
import shutil
import sys


class Terminal:
    """Lines on standard error, with a status line if that is a terminal. Nothing here waits."""

    def __init__(self) -> None:
        self._on_screen = sys.stderr.isatty()
        self.attended = self._on_screen and sys.stdin is not None and sys.stdin.isatty()
        """Whether someone can answer."""
        self._status = self._keys = ""

    def say(self, text: str) -> None:
        self.status("")
        print(text, file=sys.stderr, flush=True)

    def status(self, text: str) -> None:
        """Rewrite the last line."""
        text = text[: shutil.get_terminal_size().columns - 1]
        if self._on_screen and text != self._status:
            blank = " " * (len(self._status) - len(text))
            print(f"\r{text}{blank}\r", end="", file=sys.stderr, flush=True)
            self._status = text

    def typed(self) -> str | None:
        """What was entered since the last call, in lower case; "" for a bare Enter."""
        if not self.attended:
            return None
        if sys.platform == "win32":
            import msvcrt

            return self._gather(msvcrt.getwch()) if msvcrt.kbhit() else None
        if not select.select([sys.stdin], [], [], 0)[0]:
            return None
        line = sys.stdin.readline()
        self.attended = bool(line)  # at the end of input, go on as if nobody were there
        return line.strip().lower()

    def _gather(self, key: str) -> str | None:
        """Windows gives single keys, which make a line at Enter."""
        self._keys += key
        if key != "\r":
            return None
        line, self._keys = self._keys, ""
        return line.strip().lower()
