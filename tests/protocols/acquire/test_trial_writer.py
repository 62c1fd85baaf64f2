import errno
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.core.errors import SemgxError
from semgx.protocols.acquire.trial_writer import TrialWriter
from semgx.protocols.sensors.batch import Batch
from semgx.recordings.sidecar import Sidecar, read_sidecar
from semgx.recordings.trial import Series
from tests.support.control import wait_until
from tests.support.sessions import columns

SIDECAR = Sidecar(rate_hz=100.0, muscles=("biceps",), simulated=True)


def batch(emg, time_s=(), angles=()):
    angle = Series(np.array(time_s, float), np.array(angles, float))
    return Batch(np.array(emg, float).reshape(-1, 1), {"angle": angle})


def open_writer(path, durable=False):
    return TrialWriter(path, SIDECAR, ["mV"], {"angle": "deg"}, durable)


def test_the_layout_on_disk(tmp_path):
    path = tmp_path / "s1" / "trial1.csv"
    sidecar = Sidecar(rate_hz=100.0, muscles=("biceps, long head",), label="50% grip")
    with TrialWriter(path, sidecar, ["µV"], {"angle": "deg"}) as writer:
        writer.add(batch([1.5, np.nan, -8388607, 4], [-0.5, 0, 0.012, 0.5], [9, 10, 20.25, 30]))
        writer.finish(lost_samples=1)
    assert path.read_text(encoding="utf-8").splitlines() == [
        'time_s,"biceps, long head (µV)",angle (deg),class',
        "0.000000,1.5,10,50% grip",
        "0.010000,nan,,50% grip",
        "0.020000,-8388607,20.25,50% grip",
        "0.030000,4,,50% grip",
    ]
    assert read_sidecar(path).complete
    assert read_sidecar(path).details == {"samples": 4, "lost_samples": 1}


@given(size=st.integers(1, 60), late=st.integers(0, 45))
def test_readings_land_in_their_rows_even_when_they_come_late(tmp_path_factory, size, late):
    path = tmp_path_factory.mktemp("writer") / "trial1.csv"
    rows, readings = np.arange(200), np.arange(0, 200, 7)
    with open_writer(path) as writer:
        for first in range(0, 200 + late, size):
            due = readings[(readings >= first - late) & (readings < first + size - late)]
            writer.add(batch(rows[first : first + size], due / 100, due))
    table = columns(path)
    assert table["biceps (mV)"] == [str(row) for row in rows]
    assert table["angle (deg)"] == [str(row) if row % 7 == 0 else "" for row in rows]


def test_samples_reach_the_disk_within_a_second_although_the_reference_is_silent(tmp_path):
    path = tmp_path / "trial1.csv"
    with open_writer(path) as writer:
        for _ in range(150):
            writer.add(batch([1, 2]))
            assert len(columns(path)["time_s"]) > writer.rows - 70
            assert not read_sidecar(path).complete


def test_a_durable_trial_is_synced_while_it_is_open(tmp_path, monkeypatch):
    path, synced = tmp_path / "trial1.csv", []

    def note(number):
        synced.append((os.fstat(number).st_ino, os.fstat(number).st_size))

    monkeypatch.setattr(os, "fsync", note)
    with open_writer(path, durable=True) as writer:
        writer.add(batch(range(100)))
        written = path.stat()
        assert len(columns(path)["time_s"]) == 50
        wait_until(lambda: (written.st_ino, written.st_size) in synced)


def test_a_sync_that_fails_leaves_the_trial_incomplete(tmp_path, monkeypatch):
    def fail(number):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(SemgxError, match="Input/output error"):
        open_writer(tmp_path / "trial1.csv", durable=True).finish()
    assert not read_sidecar(tmp_path / "trial1.csv").complete


def test_an_error_leaves_every_sample_in_an_incomplete_trial(tmp_path):
    path = tmp_path / "trial1.csv"
    with pytest.raises(KeyboardInterrupt), open_writer(path) as writer:
        writer.add(batch([1, 2, 3]))
        raise KeyboardInterrupt
    assert columns(path)["biceps (mV)"] == ["1", "2", "3"]
    assert not read_sidecar(path).complete


def test_a_recording_is_never_overwritten(tmp_path):
    path = tmp_path / "trial1.csv"
    path.write_text("precious")
    with pytest.raises(SemgxError, match="never overwritten"):
        open_writer(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "s1").touch()
    with pytest.raises(SemgxError, match=r"Cannot write .*trial1"):
        open_writer(tmp_path / "s1" / "trial1.csv")
