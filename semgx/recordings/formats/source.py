"""The file that is being read, and what reading learns besides its channels."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from semgx.core.errors import SemgxError
from semgx.recordings.read_options import ReadOptions
from semgx.recordings.recording import Event

LONGEST_QUOTE = 60


@dataclass
class Source:
    """Readers return channels, and leave the format's name, events and findings here."""

    path: Path
    options: ReadOptions
    format: str = ""
    events: list[Event] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)

    def note(self, finding: str) -> None:
        if finding not in self.findings:
            self.findings.append(finding)


@contextmanager
def library_errors(format_name: str) -> Iterator[None]:
    """Turn whatever another library raises on a damaged file into our own error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except SemgxError:
        raise
    except Exception as error:
        raise SemgxError(
            f"It looks like {format_name}, but is damaged or cut short "
            f"({type(error).__name__}: {quoted(str(error))}). Copy or export it again."
        ) from error


def quoted(text: str) -> str:
    """A file's text as a message may show it: short, on one line and without control codes."""
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")
