"""Which columns can be muscles. `inspect`, `predict` and a run all judge it here."""

import numpy as np

from semgx.recordings import vocabulary
from semgx.recordings.columns import kind_of, of_kind
from semgx.recordings.names import phrase
from semgx.recordings.recording import Channel, Recording

AVERAGED_S = 0.025  # a mean over this long keeps a movement and cancels raw EMG
ASSUMED_RATE_HZ = 1000.0  # only for this judgement, where the file gives no rate
FEWEST_AVERAGED, FEWEST_MEANS = 4, 10
SLOW_SHARE, RAW_SHARE = 0.9, 0.5


def possible_muscles(recording: Recording) -> list[Channel]:
    """The columns that are EMG, and those that may be unless their neighbours belie it."""
    channels = of_kind(recording, "emg", "signal")
    doubtful = of_kind(recording, "signal")
    if len(doubtful) < len(channels):
        spare = {each for each in doubtful if _is_spare(each)}
        channels = [channel for channel in channels if channel not in spare]
    slow = slow_beside_raw_emg(channels)
    return [channel for channel in channels if channel not in slow]


def slow_beside_raw_emg(channels: list[Channel]) -> list[Channel]:
    """Columns that nothing marks as EMG and that move like an angle or a force, unlike others."""
    slow = [each for each in channels if kind_of(each) == "signal" and _is_slow(each)]
    return slow if slow and any(_slow_share(each) < RAW_SHARE for each in channels) else []


def _is_spare(channel: Channel) -> bool:
    return bool(vocabulary.SPARE_INPUT.search(phrase(f"{channel.name} {channel.sensor or ''}")))


def _is_slow(channel: Channel) -> bool:
    return _slow_share(channel) > SLOW_SHARE


def _slow_share(channel: Channel) -> float:
    """The share of the variance that short means keep. NaN if it is flat, brief or slowly taken."""
    known = channel.values[np.isfinite(channel.values)]
    length = round(AVERAGED_S * (channel.rate_hz or ASSUMED_RATE_HZ))
    if length < FEWEST_AVERAGED or len(known) < FEWEST_MEANS * length or not np.ptp(known):
        return np.nan
    blocks = known[: len(known) // length * length].reshape(-1, length)
    with np.errstate(all="ignore"):
        return float(blocks.mean(axis=1).var() / blocks.var())
