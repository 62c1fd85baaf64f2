"""What a file holds, in the file's own names and units."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, unknown

# `counter` covers sample and frame numbers and spare clocks; `marker` covers labels, sync and
# status lines and text. Neither is ever taken for a muscle.
Role = Literal["signal", "counter", "marker"]
RateSource = Literal["header", "time", "option"]


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal on its own time base. A missing sample is NaN.

    Sample k is at `start_s + k / rate_hz`, unless uneven `stamps_s` give each sample's time.
    With stamps, `rate_hz` is their mean rate. A text column holds indices into `categories`.

    `name` is unique in its recording. `label` is the file's own name, which may repeat or be
    missing, and `group` the device, stream or variable that the channel belongs to. `aliases` are
    other spellings that find the channel, such as the header cell with its unit. `sensor` is the
    type of sensor, where the format tells it apart from the name.
    """

    name: str
    values: Array
    rate_hz: float | None = None
    unit: str | None = None
    start_s: float = 0.0
    stamps_s: Array | None = None
    role: Role = "signal"
    categories: tuple[str, ...] | None = None
    label: str | None = None
    group: str | None = None
    aliases: tuple[str, ...] = ()
    rate_source: RateSource | None = None
    sensor: str | None = None

    @property
    def time_s(self) -> Array:
        """The time of each sample."""
        if self.stamps_s is not None:
            return self.stamps_s
        if self.rate_hz is None:
            raise SemgxError(
                f"Channel '{self.name}' has no time column and no stated rate. "
                "Give the rate with data.rate_hz=N, or --rate-hz N."
            )
        return self.start_s + np.arange(len(self.values)) / self.rate_hz


@dataclass(frozen=True)
class Event:
    """An annotation on the channels' clock."""

    time_s: float
    label: str
    duration_s: float = 0.0


@dataclass(frozen=True, eq=False)
class Recording:
    """The channels of one file. `findings` are faults that reading met, such as a cut line."""

    channels: tuple[Channel, ...]
    path: Path | None = None
    format: str = ""
    events: tuple[Event, ...] = ()
    findings: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return [channel.name for channel in self.channels]

    def find(self, name: str) -> Channel | None:
        """The channel of this name, else the only one with this alias or name in any case."""
        for channel in self.channels:
            if channel.name == name:
                return channel
        wanted = name.strip().casefold()
        matches = [
            channel
            for channel in self.channels
            if wanted in (spelling.casefold() for spelling in (channel.name, *channel.aliases))
        ]
        return matches[0] if len(matches) == 1 else None

    def __getitem__(self, name: str) -> Channel:
        channel = self.find(name)
        if channel is None:
            raise unknown("channel", name, self.names)
        return channel
