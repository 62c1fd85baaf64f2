import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from semgx.core.errors import SemgxError
from semgx.recordings.dataspec import Cutting
from tests.support.trial_files import classes_at, emg_columns, load, load_noting, noise, write_table

TIME_S = np.arange(4000) / 500
ANGLE_DEG = 45 - 45 * np.cos(np.pi * TIME_S)
LABELS = np.repeat(["rest", "fist", "rest", "open", "fist"], [500, 1000, 500, 1900, 100])


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    trigger = np.zeros(4000)
    trigger[1000:1010] = trigger[3000:3010] = 1
    columns = {
        "angle (deg)": ANGLE_DEG,
        "shaky (deg)": (ANGLE_DEG + 3 * np.sin(50 * TIME_S)).clip(5).round(),
        "label": LABELS,
        "block": np.repeat([1.0, 2], 2000),
        "trigger": trigger,
    }
    root = tmp_path_factory.mktemp("session")
    return write_table(root / "long.csv", emg_columns(0, TIME_S) | columns)


def lengths(trials):
    return {trial.name.removeprefix("long/"): len(trial.emg) for trial in trials}


@pytest.mark.parametrize(
    ("cut", "expected"),
    [
        (Cutting("parts", parts=3), {"part1": 1333, "part2": 1334, "part3": 1333}),
        (Cutting("cycles"), {f"cycle{number}": 1000 for number in (1, 2, 3, 4)}),
        (Cutting("cycles", cycles=3), {"cycle1": 3000, "cycle2": 1000}),
        (Cutting("label", "block"), {"block1": 2000, "block2": 2000}),
    ],
)
def test_pieces_add_up_to_the_recording(session, cut, expected):
    trials = load(session, cut=cut, muscles=["biceps"])
    assert lengths(trials) == expected
    assert_array_equal(np.concatenate([trial.emg[:, 0] for trial in trials]), noise(0, 4000))
    angles = [trial.angle.interpolated(trial.time_s) for trial in trials]
    assert_allclose(np.concatenate(angles), ANGLE_DEG, atol=1e-6)


def test_tremor_and_flat_troughs_make_no_extra_cycles(session):
    trials = load(session, cut=Cutting("cycles", "shaky"))
    assert_allclose([trial.duration_s for trial in trials], [2] * 4, atol=0.3)


def test_cutting_by_label_counts_repetitions_and_drops_slivers(session):
    trials, notices = load_noting(session, "class", cut=Cutting("label"))
    assert lengths(trials) == {
        "rest_rep1": 500,
        "fist_rep1": 1000,
        "rest_rep2": 500,
        "open_rep1": 1900,
    }
    for trial in trials:
        label = trial.name[5:9]
        assert classes_at(trial, 0, trial.time_s[-1]) == [label, label]
    assert "long/fist_rep2: Left out" in notices


def test_skipped_labels_are_no_class(session):
    trials = load(session, "class", cut=Cutting("label", skip="rest"))
    assert [trial.classes for trial in trials] == [("fist", "open")] * 2


def test_pieces_can_be_picked_by_name(session):
    assert list(lengths(load(session, cut=Cutting("label"), trials="*rep2"))) == ["rest_rep2"]
    assert len(load(session, cut=Cutting("parts"), trials="long")) == 5


def test_cutting_at_the_pulses_of_a_marker_column(session):
    trials = load(session, cut=Cutting("events", "trigger"))
    assert lengths(trials) == {"trigger1_rep1": 2000, "trigger1_rep2": 1000}
    assert trials[0].emg[0, 0] == noise(0, 4000)[1000]


def test_annotations_give_trials_and_classes(tmp_path):
    signal = edfio.EdfSignal(noise(0, 4000), 500, label="biceps", physical_dimension="mV")
    marks = [edfio.EdfAnnotation(1, 2, "fist"), edfio.EdfAnnotation(5, None, "open")]
    edfio.Edf([signal], annotations=marks).write(tmp_path / "long.edf")
    (whole,) = load(tmp_path, "class")
    assert classes_at(whole, 0.5, 1, 3, 7.9) == [None, "fist", None, "open"]
    assert lengths(load(tmp_path, "class", cut=Cutting("events"))) == {"fist": 1000, "open": 1500}


def test_ninapro_layout(tmp_path):
    movement = np.repeat([0, 1, 0, 1, 0, 2, 0, 2], 100)[:, None]
    variables = {
        "subject": 1,
        "exercise": 1,
        "emg": np.abs(noise(0, 2400)).reshape(800, 3),
        "glove": 100 + noise(1, 1600).reshape(800, 2),
        "acc": noise(2, 2400).reshape(800, 3),
        "stimulus": np.roll(movement, -20),
        "restimulus": movement,
        "rerepetition": np.repeat([0, 1, 0, 2] * 2, 100)[:, None],
    }
    savemat(tmp_path / "S1_A1_E1.mat", variables)
    cut = Cutting("label", skip=0)
    trials = load(tmp_path, "class", pattern="{subject}_A1_{trial}", rate_hz=100, cut=cut)
    assert [trial.place for trial in trials] == [
        f"S1/E1/restimulus{label}_rep{repetition}" for label in (1, 2) for repetition in (1, 2)
    ]
    assert_array_equal(trials[1].emg, variables["emg"][300:400])


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        (Cutting("cycles", cycles=4), "4 cycle.*too few"),
        (Cutting("events"), "no events"),
        (Cutting("label", "biceps"), "a signal and not a label"),
        (Cutting("label", "blocks"), "Did you mean 'block'"),
        (Cutting("label", "block", skip=(1, 2)), "gives 0 trials"),
        (Cutting("parts", parts=100), r"shorter than data\.cut\.shortest_s"),
    ],
)
def test_a_cut_that_cannot_work_is_refused(session, cut, message):
    with pytest.raises(SemgxError, match=message):
        load(session, cut=cut)
