import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.recordings.assembly.muscles import describe_choice, likely_muscles
from semgx.recordings.reading import read
from semgx.recordings.recording import Channel, Recording


def recording(**rates_hz):
    return Recording(tuple(Channel(name, np.zeros(3), rate) for name, rate in rates_hz.items()))


@pytest.mark.parametrize(
    ("rates_hz", "expected"),
    [
        ({"emg1": 2148, "emg2": 1259, "emg3": 1259}, ["emg2", "emg3"]),
        ({"a": 1000, "b": 100, "c": 100}, ["a"]),
        ({"emg": 1000, "biceps": 1000, "microphone": 48000, "ECG": 1000}, ["emg", "biceps"]),
        ({"analog1": 1000, "analog2": 1000}, ["analog1", "analog2"]),
    ],
)
def test_muscles_are_the_signals_at_the_emgs_rate(rates_hz, expected):
    assert list(likely_muscles(recording(**rates_hz))) == expected


def test_emg_that_is_left_out_is_named_with_its_rate():
    mixed = recording(emg1=2000, emg2=1000)
    assert "Not taken: emg2 (at 1000 Hz)" in describe_choice(mixed, [mixed["emg1"]], [])


def test_a_file_without_emg_is_refused():
    with pytest.raises(SemgxError, match="No column looks like EMG among accX, angle"):
        likely_muscles(recording(accX=100, angle=100))


@pytest.mark.parametrize(
    ("file", "count"),
    [
        ("delsys/emgworks.csv", 2),
        ("vicon/nexus-two-blocks.csv", 8),
        ("openbci/gui-v6-cyton.txt", 8),
        ("biometrics/datalog-gait.txt", 4),
        ("matlab/ninapro-db1.mat", 10),
    ],
)
def test_the_muscles_in_vendors_files(shared, file, count):
    assert len(likely_muscles(read(shared / "formats" / file, rate_hz=100))) == count
