"""Sessions on the simulator, and what happens in a folder that holds trials already."""

from dataclasses import replace

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.protocols.acquire import acquire
from semgx.protocols.acquire.takes import sole_use
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.loading import load_trials
from semgx.recordings.sidecar import read_sidecar, write_sidecar
from semgx.recordings.subjects import Measures, Subjects
from semgx_devices.simulation import Amplifier, Arm, EmgGenerator, Movement
from tests.support.sessions import MUSCLES, SHORT, SIMULATED, columns, contents, record


def load(folder, target="angle"):
    return load_trials(DataSpec(name="acquired", path=str(folder)), target)


@pytest.mark.parametrize("rate_hz", [1000, 1024])
def test_what_the_arm_did_is_read_back(tmp_path, rate_hz):
    trials = load(record(tmp_path, subjects=("s1", "s2"), rate_hz=rate_hz, load_kg=1, seed=3))
    assert [(t.subject, t.name) for t in trials] == [
        (subject, name) for subject in ("s1", "s2") for name in ("trial1", "trial2")
    ]
    trial = trials[-1]
    arm = Arm(Movement("elbow", "ramp", 0, 90, 1, 1, 0.25, 1), "s2", "trial2", 3)
    emg = EmgGenerator(arm, MUSCLES, rate_hz).take(round(1.5 * rate_hz))
    assert trial.emg == pytest.approx(Amplifier().measured_mv(emg), abs=1e-6)
    assert len(trial.angle.values) == 150
    assert trial.angle.values == pytest.approx(arm.angle_deg(trial.angle.time_s), abs=0.35)
    assert (trial.rate_hz, trial.muscles, trial.units) == (rate_hz, MUSCLES, ("mV", "mV"))
    assert trial.simulated
    assert trial.conditions == {"load_kg": 1, "period_s": 1}


def test_the_same_seed_gives_the_same_bytes_whoever_else_is_recorded(tmp_path):
    everyone = record(tmp_path / "all", subjects=("s1", "s2", "s3"), rate_hz=1024)
    alone = record(tmp_path / "one", subjects=("s3",), rate_hz=1024)
    reseeded = record(tmp_path / "other", subjects=("s3",), rate_hz=1024, seed=1)
    assert contents(everyone / "s3") == contents(alone / "s3") != contents(reseeded / "s3")


def test_a_torque_sensor_adds_its_column(tmp_path):
    record(tmp_path, target="torque", torque_sensor=True)
    assert list(columns(tmp_path / "s1" / "trial1.csv")) == [
        "time_s",
        "biceps (mV)",
        "triceps (mV)",
        "angle (deg)",
        "torque (Nm)",
    ]
    assert np.ptp(load(tmp_path, "torque")[0].torque.values) > 2


@pytest.mark.parametrize("devices", [SIMULATED, replace(SIMULATED, reference=None)])
def test_gestures_carry_their_class_and_need_no_reference(tmp_path, devices):
    gestures = ("rest", "pronation")
    record(tmp_path, devices, target="class", movement="gestures", gestures=gestures, trials=1)
    assert list(columns(tmp_path / "s1" / "test_rep01_rest.csv"))[-2:] == ["triceps (mV)", "class"]
    trials = load(tmp_path, "class")
    assert len(trials) == 4
    for trial in trials:
        (label,) = set(trial.labels.values)
        assert trial.name.endswith(trial.classes[int(label)])


def test_body_measures_come_from_the_user_and_then_the_study(tmp_path):
    study = Subjects(("s1", "s2"), {"s1": Measures(mass_kg=70, height_m=1.8)})
    chosen = Subjects(("s1",), {"s1": Measures(mass_kg=60)})
    acquire(replace(SHORT, subjects=study), SIMULATED, chosen, MUSCLES, "angle", tmp_path, 0)
    assert load(tmp_path)[0].measures == Measures(mass_kg=60, height_m=1.8)


def test_resuming_records_what_is_missing_or_incomplete_and_keeps_the_rest(tmp_path):
    folder = record(tmp_path / "study")
    cut = folder / "s1" / "trial2.csv"
    write_sidecar(cut, replace(read_sidecar(cut), complete=False))
    before = contents(folder)
    assert record(tmp_path / "unused", path=str(folder), trials=3, seed=1) == folder
    after = contents(folder)
    assert after["s1/trial1.csv"] == before["s1/trial1.csv"]
    assert after["s1/_earlier_takes/trial2_take1.csv"] == before["s1/trial2.csv"]
    assert after["s1/_earlier_takes/trial2_take1.json"] == before["s1/trial2.json"]
    assert [trial.name for trial in load(folder)] == ["trial1", "trial2", "trial3"]
    assert not (tmp_path / "unused").exists()


def test_redoing_keeps_every_earlier_take(tmp_path):
    takes = []
    for seed in range(3):
        record(tmp_path, subjects=("s1", "s2"), path=str(tmp_path), redo=("s2/trial1",), seed=seed)
        takes.append(contents(tmp_path))
    aside = {name: data for name, data in takes[2].items() if "_take" in name and ".csv" in name}
    assert aside == {
        "s2/_earlier_takes/trial1_take1.csv": takes[0]["s2/trial1.csv"],
        "s2/_earlier_takes/trial1_take2.csv": takes[1]["s2/trial1.csv"],
    }
    assert len({take["s2/trial1.csv"] for take in takes}) == 3


def test_a_file_that_semgx_did_not_write_is_left_alone(tmp_path):
    (tmp_path / "s1").mkdir()
    (tmp_path / "s1" / "trial1.csv").write_text("mine")
    assert contents(record(tmp_path))["s1/trial1.csv"] == b"mine"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"muscles": ("triceps", "biceps")}, "recorded with muscles="),
        ({"rate_hz": 2000}, "recorded with rate_hz=1000"),
        ({"load_kg": 5}, "recorded with .*load_kg"),
        ({"redo": ("trail1",)}, "Did you mean 's1/trial1'"),
    ],
)
def test_another_setup_is_not_mixed_into_a_folder(tmp_path, changes, message):
    before = contents(record(tmp_path))
    with pytest.raises(SemgxError, match=message):
        record(tmp_path, path=str(tmp_path), trials=3, **changes)
    assert contents(tmp_path) == before


def test_two_sessions_share_a_folder_only_if_there_is_nothing_to_record(tmp_path):
    with sole_use(record(tmp_path)):
        assert record(tmp_path) == tmp_path
        with pytest.raises(SemgxError, match="Another session"):
            record(tmp_path, trials=3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"muscles": ("bicep",)}, "Did you mean 'biceps'"),
        ({"muscles": ()}, "muscles.names"),
        ({"muscles": ("Angle",)}, "cannot be called Angle"),
        ({"subjects": None}, "subjects.names"),
        ({"subjects": ("../s1",)}, "cannot name a file"),
        ({"subjects": ("ann", "Ann")}, "More than one subject"),
        ({"target": "class"}, "acquire=gestures"),
        ({"movement": "gestures"}, "target is angle"),
        ({"devices": replace(SIMULATED, reference=None)}, "device/reference"),
        ({"conditions": {"exoskeleton": ("powerd",)}}, "Did you mean 'powered'"),
        ({"conditions": {"grip": ("a/b",)}}, "cannot name a file"),
        (
            {"target": "class", "movement": "gestures", "gestures": ("pronate",)},
            "Did you mean 'pronation'",
        ),
        ({"path": __file__}, "is a file"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, changes, message):
    with pytest.raises(SemgxError, match=message):
        record(tmp_path / "new", **changes)
    assert not (tmp_path / "new").exists()
