import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from semgx.core.errors import SemgxError
from semgx.recordings.datasets import DATA_SETS
from semgx.recordings.datasets.dataset import data_home
from semgx.recordings.matching import samples_for
from semgx.recordings.reading import read
from tests.support.trial_files import classes_at, load, load_noting, places


@pytest.fixture
def home(shared, monkeypatch):
    monkeypatch.setenv("SEMGX_DATA", str(shared / "data"))
    return shared / "data"


def test_addresses_and_checksums_are_those_of_the_manifest(home):
    with (home / "MANIFEST.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        expected = {row["path"]: (row["sha256"], row["url"]) for row in rows}
    ours = {
        f"{data_set.folder}/{path}": (digest, data_set.url(path))
        for data_set in DATA_SETS.values()
        for path, digest in data_set.checksums().items()
    }
    assert ours == {path: row for path, row in expected.items() if "FLXEXTPROSUP" not in path}


def test_elbow(home):
    (trial,) = load(None, "torque", name="elbow", trials=(1, 5), where={"load_kg": 5})
    assert (trial.place, trial.rate_hz, trial.torque) == ("s1/trial5", 2000, None)
    assert trial.muscles == ("biceps", "triceps_lateral", "triceps_medial", "brachioradialis")
    assert trial.units == ("µV",) * 4
    assert trial.conditions == {"load_kg": 5, "movement": "continuous"}
    emg, angle = (
        np.loadtxt(home / f"elbow/s1/trial5/{part}.csv", delimiter=",", skiprows=1)
        for part in ("triceps_medial", "angle")
    )
    assert_allclose(trial.emg[:, 2], emg[:, 1], rtol=1e-6)
    expected = np.interp(emg[:, 0], *angle.T)
    assert_allclose(trial.angle.interpolated(trial.time_s), expected, atol=1e-2)


@pytest.mark.parametrize(
    ("name", "first", "column", "sd_deg"),
    [("forearm", "PRO_1", 5, 31.5), ("wrist", "EXT_1", 4, 22)],
)
def test_forearm_and_wrist(home, name, first, column, sd_deg):
    trials = load(None, name=name)
    trial, path = trials[0], home / f"forearm-wrist/{first}.txt"
    assert (len(trials), trial.place, trial.rate_hz) == (13, f"s1/{first}", 460)
    table = np.loadtxt(path.read_text().split("\n")[:-1], delimiter=",", usecols=range(6))
    assert_array_equal(trial.emg, table[:, :4])
    rows = np.flatnonzero(table[:, column])
    expected = np.interp(np.arange(len(table)), rows, table[rows, column])
    assert_allclose(trial.angle.interpolated(trial.time_s), expected, atol=1e-9)
    pooled = np.concatenate([each.angle.interpolated(each.time_s) for each in trials])
    assert pooled.std() == pytest.approx(sd_deg, abs=0.2)
    raw = read(path, rate_hz=460)
    assert_array_equal(
        samples_for(raw, trial.muscles, trial.units, 460, aliases=trial.sources), trial.emg
    )


def test_gestures(home):
    keys = {"subjects": ["s2"], "muscles": ["ch7", "ch0"], "trials": "*/rep1_*", "classes": (10, 5)}
    trials = load(None, "class", name="gestures", **keys)
    assert places(trials) == [
        f"s2/{session}/rep1_class{label}" for session in ("test", "train") for label in (5, 10)
    ]
    assert [classes_at(trial, 1.0) for trial in trials] == [["5"], ["10"]] * 2
    table = np.loadtxt(home / "gestures/s2/test/rep1_class5.txt", delimiter=",")
    assert_array_equal(trials[0].emg, table[:, [7, 0]])
    assert trials[0].rate_hz == 1000


def test_force(home):
    _, trial = load(None, "torque", name="force")
    assert (trial.place, trial.rate_hz, trial.units) == ("s1/trial2", 2000, ("mV",))
    table = np.loadtxt(home / "force/trial2.txt")
    assert_allclose(trial.emg[:, 0], table[:, 2])
    assert_allclose(trial.torque.values, table[:, 1])
    assert (trial.torque.unit, trial.angle) == ("a.u.", None)


def test_a_partial_copy_is_used_with_a_notice(home, tmp_path):
    (tmp_path / "PRO_1.txt").write_bytes((home / "forearm-wrist/PRO_1.txt").read_bytes())
    trials, notices = load_noting(tmp_path, name="forearm")
    assert places(trials) == ["s1/PRO_1"]
    assert "lacks 12 file(s)" in notices


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("elbow", "angle", "semgx data fetch elbow"),
        ("elbow", "class", "target is the class, but that of data=elbow is the angle"),
        ("gestures", "torque", "experiment=gesture"),
        ("force", "angle", "experiment=torque"),
    ],
)
def test_missing_or_unsuitable_data_are_refused(tmp_path, monkeypatch, name, kind, message):
    monkeypatch.setenv("SEMGX_DATA", str(tmp_path))
    with pytest.raises(SemgxError, match=message):
        load(None, kind, name=name)
    assert not list(tmp_path.iterdir())


def test_without_the_variable_data_are_in_the_users_cache(monkeypatch):
    monkeypatch.delenv("SEMGX_DATA", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert data_home().is_relative_to(Path.home())
    assert "semgx" in data_home().parts
