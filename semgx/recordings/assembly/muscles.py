"""Which columns of a recording are the muscles."""

import statistics
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import listed, require, unknown
from semgx.recordings.assembly.timebase import rate_of, same_rate
from semgx.recordings.columns import column, find, kind_of, of_kind
from semgx.recordings.names import words
from semgx.recordings.recording import Channel, Recording

# Labs do record EMG on such inputs, so they are passed over only beside channels that plainly are.
SPARE_INPUTS = ("analog", "aux", "ecg", "ekg", "eeg", "eog", "eda", "gsr", "ppg", "resp")
SMOOTH = 0.02


def named_muscles(
    recording: Recording,
    names: Sequence[str],
    sources: Mapping[str, str],
    targets: Collection[Channel],
) -> dict[str, Channel]:
    """The column of each muscle. `sources` gives the file's name for those that have another."""
    chosen: dict[str, Channel] = {}
    for name in names:
        if name in sources:
            channel = column(recording, sources[name], "column in data.channels")
        elif found := find(recording, name):
            channel = found
        else:
            known = sources or [each.name for each in of_kind(recording, "emg", "signal")]
            raise unknown("muscle", name, known)
        require(channel.categories is None, f"The muscle '{name}' is a column of text.")
        require(channel not in targets, f"'{channel.name}' cannot be both a muscle and a target.")
        require(
            channel not in chosen.values(),
            f"Two muscles take the column '{channel.name}'. Check muscles.names and data.channels.",
        )
        chosen[name] = channel
    return chosen


def likely_muscles(recording: Recording, targets: Collection[Channel] = ()) -> dict[str, Channel]:
    """Every column that is not known to be something else, and that has the EMG's rate."""
    signals = [each for each in of_kind(recording, "emg", "signal") if each not in targets]
    require(
        signals,
        f"No column looks like EMG among {listed(recording.names)}. Name the muscles with "
        "muscles.names=[…]. If a trial is spread over several files, say how with "
        "data.pattern, such as '{subject}/{trial}/{part}'.",
    )
    plainly_emg = [each for each in signals if kind_of(each) == "emg" and not _is_spare(each)]
    if plainly_emg:
        signals = [channel for channel in signals if not _is_spare(channel)]
        rate_hz = max(statistics.multimode(rate_of(channel) for channel in plainly_emg))
    else:
        rate_hz = max(rate_of(channel) for channel in signals)
    return {each.name: each for each in signals if same_rate(rate_of(each), rate_hz)}


def _is_spare(channel: Channel) -> bool:
    parts = set(words(channel.name))
    return "emg" not in parts and not parts.isdisjoint(SPARE_INPUTS)


def suspiciously_smooth(muscles: Collection[Channel]) -> list[str]:
    """Signals that change as slowly as a movement, among others that look like raw EMG."""
    roughness = {channel: _roughness(channel.values) for channel in muscles}
    if max(roughness.values()) < 10 * SMOOTH:
        return []
    return [
        channel.name
        for channel, value in roughness.items()
        if 0 < value < SMOOTH and kind_of(channel) != "emg"
    ]


def _roughness(values: Array) -> float:
    """The mean step from sample to sample over the SD: about 1 for noise, 0 for a flat line."""
    known = values[np.isfinite(values)]
    spread = known.std() if len(known) else 0.0
    return float(np.abs(np.diff(known)).mean() / spread) if spread else 0.0


def describe_choice(recording: Recording, muscles: Collection[Channel], used: list[Channel]) -> str:
    """Which columns were taken for muscles, and which were not."""
    left = [
        f"{each.name} (at {rate_of(each):g} Hz)" if kind_of(each) == "emg" else each.name
        for each in recording.channels
        if each not in muscles and each not in used
    ]
    taken = f"Taken as muscles: {listed(channel.name for channel in muscles)}."
    return f"{taken}{f' Not taken: {listed(left)}.' if left else ''} muscles.names=[…] chooses."
