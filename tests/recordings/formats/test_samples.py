"""The vendors' own files, against values that other tools read from them."""

import json

import numpy as np
import pytest

from semgx.recordings.reading import read
from tests.support.needs import SHARED

TRUTH = SHARED / "formats" / "truth.json"
ENTRIES = json.loads(TRUTH.read_text("utf-8")) if TRUTH.exists() else [{"file": "missing"}]
# These state no rate, but their time columns give one.
TIMED_HZ = {"opensim": 60, "shimmer": 51.2, "witmotion": pytest.approx(10, rel=0.02)}


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["file"])
def test_a_sample_gives_its_known_values(shared, entry):
    recording = read(shared / "formats" / entry["file"])
    assert len(set(recording.names)) == len(recording.names)
    for truth in entry["channels"]:
        (channel, *_) = (
            channel
            for channel in recording.channels
            if channel.label == truth["name"]
            and np.allclose(channel.values[:3], truth["first"], rtol=1e-9, atol=0)
            and np.isclose(np.nanmean(channel.values), truth["mean"], rtol=1e-6, atol=0)
        )
        assert (len(channel.values), channel.unit) == (truth["samples"], truth["unit"])
        assert channel.rate_hz == TIMED_HZ.get(entry["file"].split("/")[0], truth["rate_hz"])
        assert (channel.rate_source == "header") == (truth["rate_hz"] is not None)


@pytest.mark.parametrize(
    ("file", "signals"),
    [
        ("bitalino/opensignals-emg.txt", ["A1"]),
        ("noraxon/mr4.csv", ["BICEPS BR. LT"]),
        ("labview/semg.lvm", ["Voltage"]),
        ("brainflow/cyton.csv", [f"ch{number}" for number in range(1, 9)]),
    ],
)
def test_counters_clocks_and_markers_are_not_signals(shared, file, signals):
    channels = read(shared / "formats" / file).channels
    assert [channel.name for channel in channels if channel.role == "signal"] == signals


@pytest.mark.parametrize(
    ("file", "person"),
    [
        ("vicon/nexus-two-blocks.csv", "Subject"),
        ("c3d/vicon-nexus.c3d", "Subject"),
        ("noraxon/mr3.mat", "subj1"),
        ("labview/semg.lvm", "user1"),
    ],
)
def test_no_name_of_a_person_is_read(shared, file, person):
    path = shared / "formats" / file
    recording = read(path)
    assert person not in repr((recording.channels, recording.events, recording.findings))


def test_the_real_recordings_without_headers(shared):
    forearm = read(shared / "data/forearm-wrist/SUP_1.txt", 460)
    assert forearm.names == [f"ch{number}" for number in range(6)]
    assert [channel.values[-1] for channel in forearm.channels] == [2033, 1966, 2053, 2032, -7, 0]
    force = read(shared / "data/force/trial1.txt")
    assert [(each.name, each.rate_hz) for each in force.channels] == [("ch1", 2000), ("ch2", 2000)]
