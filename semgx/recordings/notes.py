"""Remarks about many trials, gathered so that each is said once."""

import re
from dataclasses import dataclass, field

from semgx.core.errors import listed
from semgx.recordings.quality import Finding

MOST_PLACES_NAMED = 3
MOST_LINES = 20


@dataclass
class _Remark:
    """The first wording, and wherever the same was found. The dicts serve as ordered sets."""

    text: str
    places: dict[str, None] = field(default_factory=dict)
    channels: dict[str, None] = field(default_factory=dict)

    def __str__(self) -> str:
        if not self.places:
            return self.text
        first, *others = self.places
        also = []
        if others:
            are_few = len(others) <= MOST_PLACES_NAMED
            also.append(f"in {listed(others)}" if are_few else f"in {len(others)} more")
        if len(self.channels) > 1:
            also.append(f"on the channels {listed(self.channels)}")
        return f"{first}: {self.text}" + (f" Likewise {', '.join(also)}." if also else "")


@dataclass
class Notes:
    """Remarks on trials count as one when they differ only in their figures."""

    _remarks: dict[str, _Remark] = field(default_factory=dict)

    def add(self, text: str, place: str | None = None) -> None:
        """Keep a remark on one trial or file, or on the data as a whole."""
        if place is None:
            self._remarks.setdefault(text, _Remark(text))
            return
        # A quoted name is kept whole, as the digits in 'ch1' and 'ch2' tell them apart.
        gist = re.sub(r"('[^']*')|\d[\d.,]*", lambda match: match[1] or "#", text)
        self._remarks.setdefault(gist, _Remark(text)).places[place] = None

    def add_fault(self, fault: Finding, place: str) -> None:
        """Keep a fault in the EMG. Those of one kind share a line, which lists their channels."""
        remark = self._remarks.setdefault(fault.kind, _Remark(fault.message))
        remark.places[place] = remark.channels[fault.channel] = None

    def lines(self) -> tuple[str, ...]:
        """One line for each remark, those on the data as a whole first."""
        lines = [str(each) for each in sorted(self._remarks.values(), key=lambda r: bool(r.places))]
        if len(lines) > MOST_LINES:
            lines[MOST_LINES:] = [
                f"There are {len(lines) - MOST_LINES} more findings. "
                "`semgx inspect FILE` shows all of a file's."
            ]
        return tuple(lines)
