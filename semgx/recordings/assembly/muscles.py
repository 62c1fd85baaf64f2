"""Which columns of a recording are the muscles."""

import statistics
from collections.abc import Collection, Mapping, Sequence

from semgx.core.errors import listed, require, unknown
from semgx.recordings.assembly.timebase import rate_of, same_rate
from semgx.recordings.candidates import possible_muscles, slow_beside_raw_emg
from semgx.recordings.columns import column, find, kind_of, of_kind
from semgx.recordings.recording import Channel, Recording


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
    signals = [each for each in possible_muscles(recording) if each not in targets]
    require(
        signals,
        f"No column looks like EMG among {listed(recording.names)}. Name the muscles with "
        "muscles.names=[…]. If a trial is spread over several files, say how with "
        "data.pattern, such as '{subject}/{trial}/{part}'.",
    )
    if plainly_emg := [each for each in signals if kind_of(each) == "emg"]:
        rate_hz = max(statistics.multimode(rate_of(channel) for channel in plainly_emg))
    else:
        rate_hz = max(rate_of(channel) for channel in signals)
    return {each.name: each for each in signals if same_rate(rate_of(each), rate_hz)}


def describe_choice(recording: Recording, muscles: Collection[Channel], used: list[Channel]) -> str:
    """Which columns were taken for muscles, and which were not."""
    slow = slow_beside_raw_emg(of_kind(recording, "emg", "signal"))

    def with_reason(channel: Channel) -> str:
        if kind_of(channel) == "emg":
            return f"{channel.name} (at {rate_of(channel):g} Hz)"
        return f"{channel.name} (too smooth for EMG)" if channel in slow else channel.name

    left = [with_reason(each) for each in recording.channels if each not in (*muscles, *used)]
    taken = f"Taken as muscles: {listed(channel.name for channel in muscles)}."
    return f"{taken}{f' Not taken: {listed(left)}.' if left else ''} muscles.names=[…] chooses."
