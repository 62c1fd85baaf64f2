import datetime
import pickle
import sys

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.recordings.reading import read
from semgx.recordings.recording import Event
from tests.support import binary_files as make
from tests.support.exports import COUNT, EXPORTS, ROWS, A, B, assert_holds, seconds

BOTH = np.column_stack([A, B])
NAMES = np.array(["biceps", "triceps"])
TIME = seconds(1000)
SIGNALS = EXPORTS["plain"].signals
SHEET = [["time_s", "biceps (µV)", "triceps (µV)"], *np.column_stack([TIME, A, B]).tolist()]


@pytest.mark.parametrize("array", [BOTH, BOTH.T, np.asfortranarray(BOTH), BOTH.astype(">f4")])
def test_a_bare_array_has_time_along_its_longer_axis(load, array):
    assert_holds(load(make.npy(array), rate_hz=500), {"ch0": (A, 500, None), "ch1": (B, 500, None)})


def test_a_structured_array_is_a_table(load):
    array = np.rec.fromarrays([TIME, A], names="time_s,biceps_mV")
    assert_holds(load(make.npy(array)), {"biceps": (A, 1000, "mV")})


@pytest.mark.parametrize("write", [make.npz, make.mat])
@pytest.mark.parametrize("clock", [{"fs": 1000}, {"SamplingRate": 1000.0}, {"time": TIME}])
def test_variables_give_names_units_and_rate(load, write, clock):
    content = write(data=BOTH.T, channels=NAMES, units="µV", band=[20, 450], **clock)
    assert_holds(load(content), SIGNALS)


def test_a_rate_is_not_lent_to_an_array_of_another_length(load):
    recording = load(make.npz(emg=A, angle=B[:30], force=B[:60], fs=1000, force_fs=500))
    rates = {channel.name: channel.rate_hz for channel in recording.channels}
    assert rates == {"emg": 1000, "angle": None, "force": 500}


def test_ninapro_with_a_rate_and_short_labels(load):
    labels = (COUNT // 40).astype(np.uint8)
    recording = load(make.mat(emg=BOTH, frequency=200, subject=1, restimulus=labels[:-1]))
    assert_holds(recording, {"emg_0": (A, 200, None), "emg_1": (B, 200, None)})
    assert (recording["restimulus"].role, recording["restimulus"].rate_hz) == ("marker", 200)


def test_delsys_padding_goes_but_a_dead_channel_stays(load):
    data = np.zeros((3, 150))
    data[0, :ROWS], data[1, :12] = A, B[:12]
    content = make.mat(Channels=["EMG 1", "ACC 1", "EMG 2"], Fs=[1000, 100, 500], Data=data)
    expected = {"EMG 1": (A, 1000), "ACC 1": (B[:12], 100), "EMG 2": (np.zeros(60), 500)}
    assert_holds(load(content), {name: (*each, None) for name, each in expected.items()})


def test_matlab_73_with_a_cell_of_names(load):
    def fill(file):
        file["trial/emg"], file["trial/Fs"] = BOTH.T, [[1000.0]]
        for name in NAMES:
            file[f"#refs#/{name}"] = np.array([[ord(letter)] for letter in name], np.uint16)
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        file["trial/labels"] = [[file[f"#refs#/{name}"].ref] for name in NAMES]

    assert_holds(load(make.hdf5(fill)), {"biceps": (A, 1000, None), "triceps": (B, 1000, None)})


def test_parquet_with_dates_nulls_and_labels(load):
    time = np.datetime64("2024-01-01", "ms") + COUNT
    recording = load(make.parquet(when=time, emg_mV=[None, *A[1:]], label=["rest"] * ROWS))
    assert_holds(recording, {"emg": (np.r_[np.nan, A[1:]], 1000, "mV")})
    assert recording["label"].categories == ("rest",)


def test_a_workbook_with_notes_and_a_margin(load):
    shifted = [[], *([None, *row] for row in SHEET)]
    assert_holds(load(make.xlsx(notes=[["Recorded in", 2024]], data=shifted)), SIGNALS)


def test_a_workbook_with_times_of_day(load):
    noon = datetime.datetime(2024, 1, 1, 12)
    rows = [[(noon + datetime.timedelta(seconds=t)).time(), a, b] for t, a, b in SHEET[1:]]
    assert_holds(load(make.xlsx(data=[["Time", *SHEET[0][1:]], *rows])), SIGNALS)


def test_two_sheets_of_numbers_need_a_choice(load):
    content = make.xlsx(left=SHEET[:50], right=SHEET)
    with pytest.raises(SemgxError, match=r"left, right\. Pick one with data\.sheet"):
        load(content)
    assert_holds(load(content, sheet="right"), SIGNALS)


def test_edf_with_two_rates_and_events(load):
    recording = load(make.edf())
    assert [(each.name, each.rate_hz, each.unit) for each in recording.channels] == [
        ("biceps", 60, "uV"),
        ("elbow", 10, "deg"),
    ]
    np.testing.assert_allclose(recording["biceps"].values, A, atol=np.ptp(A) / 65535)
    assert recording.events == (Event(0.5, "lift", 1.0),)


def test_c3d_angles_are_channels_without_the_subject(load):
    recording = load(make.c3d())
    np.testing.assert_allclose(recording["biceps"].values, A, rtol=1e-6)
    angle = recording["RElbow.X"]
    np.testing.assert_allclose(angle.values, np.where(COUNT == 3, np.nan, B)[:12], rtol=1e-6)
    assert (angle.unit, angle.rate_hz, angle.start_s) == ("deg", 100, 1.0)
    assert "Jane" not in repr(recording.channels)


def test_xdf_streams_share_a_clock(load):
    kept = (COUNT < 50) | (COUNT >= 60)
    recording = load(
        make.xdf(
            ("cues", 0, [100.05], ["lift"]),
            ("emg", 1000, 100 + TIME[kept], A[kept]),
            ("gonio", 0, 100.5 + 10 * TIME, B),
        )
    )
    expected = {"emg.ch0": (np.where(kept, A, np.nan), 1000, None), "gonio.ch0": (B, 100, None)}
    assert_holds(recording, expected)
    assert [channel.start_s for channel in recording.channels] == [100, 100.5]
    assert recording.events == (Event(100.05, "lift"),)


def test_wfdb_from_either_file_and_without_its_samples(tmp_path):
    header, samples = tmp_path / "r.hea", tmp_path / "r.dat"
    header.write_text("r 1 500 3\nr.dat 16 200(10)/mV 16 0 0 0 0 biceps\n", "ascii")
    samples.write_bytes(np.array([10, 210, -390], "<i2").tobytes())
    for path in (header, samples):
        assert_holds(read(path), {"biceps": ([0, 1, -2], 500, "mV")})
    samples.write_bytes(b"\0\0")
    with pytest.raises(SemgxError, match="claims 6 bytes, but it holds 2"):
        read(header)
    samples.unlink()
    with pytest.raises(SemgxError, match="not beside it"):
        read(header)


class LeavesATrace:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(load, tmp_path):
    objects = np.array([LeavesATrace(tmp_path / "trace")])
    for content in (make.npy(objects), make.npz(emg=A, notes=objects), pickle.dumps(objects)):
        with pytest.raises(SemgxError, match="pickle"):
            load(content)
    assert not (tmp_path / "trace").exists()


def test_a_missing_library_names_its_extra(load, monkeypatch):
    content = make.edf()
    monkeypatch.setitem(sys.modules, "edfio", None)
    with pytest.raises(SemgxError, match=r"semgx\[formats\]"):
        load(content)
