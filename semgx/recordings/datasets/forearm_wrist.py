"""Forearm rotation and wrist flexion, from one rig. The files have no header and no time."""

import math
from dataclasses import replace

import numpy as np

from semgx.recordings.datasets.dataset import DataSet
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.recording import Channel, Recording

MUSCLES = ("pronator_teres", "supinator", "flexor_carpi_radialis", "extensor_carpi_ulnaris")
ANGLES = {"ch4": "wrist_angle", "ch5": "forearm_rotation"}


def _angle(channel: Channel) -> Channel:
    """A zero means that there was no sample. The ends take the nearest one."""
    rows = np.flatnonzero(np.nan_to_num(channel.values))
    kept = np.union1d(rows, [0, len(channel.values) - 1])
    values = np.interp(kept, rows, channel.values[rows]) if len(rows) else np.zeros(len(kept))
    return Channel(ANGLES[channel.name], values, unit="deg", stamps_s=channel.time_s[kept])


def _prepare(recording: Recording) -> Recording:
    channels = [_angle(each) if each.name in ANGLES else each for each in recording.channels]
    return replace(recording, channels=tuple(channels))


FOREARM = DataSet(
    name="forearm",
    summary="Forearm rotation: 1 subject, 13 trials, 4 muscles at 460 Hz",
    credit="dymnz",
    folder="forearm-wrist",
    size_mb=6,
    targets=("angle", "torque"),
    repository="dymnz/sEMG",
    commit="598521e8717375a95a87567ce30232aa6bd49579",
    origin_path=lambda path: f"Signals/Arduino/Format_semg_angle/data/raw_S2WA_10_{path}",
    preset=DataSpec(
        rate_hz=460.0,
        time_column="none",
        target="forearm_rotation",
        channels={muscle: f"ch{index}" for index, muscle in enumerate(MUSCLES)},
        units={"emg": "counts"},
        max_gap_ms=math.inf,
    ),
    prepare=_prepare,
)
WRIST = replace(
    FOREARM,
    name="wrist",
    summary="Wrist angle: 1 subject, 13 trials, 4 muscles at 460 Hz",
    size_mb=7,
    preset=replace(FOREARM.preset, target="wrist_angle"),
)
