import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from semgx.core.errors import SemgxError
from tests.support.trial_files import (
    RAMP_DEG,
    TIME_S,
    classes_at,
    emg_columns,
    load,
    load_noting,
    noise,
    places,
    write_table,
    write_trial,
)

STEPS = np.repeat([0.0, 10, 2, 10], 250)


def test_only_emg_is_taken_for_muscles_and_a_notice_says_so(tmp_path):
    others = {"accX": noise(1), "force": noise(2), "label": STEPS, "knee (deg)": RAMP_DEG}
    write_trial(tmp_path / "a.csv", extra=others | {"y": RAMP_DEG, "A3": noise(3)})
    (trial,), notices = load_noting(tmp_path, target="y")
    assert trial.muscles == ("biceps", "triceps", "A3")
    assert "Not taken: accX, force, label, knee." in notices
    assert load(tmp_path, target="y", muscles=["accX", "biceps"])[0].muscles == ("accX", "biceps")


def test_channels_and_units_are_mapped(tmp_path):
    columns = {"time_s": TIME_S, "EMG 1": noise(1), "EMG 2": noise(2), "EMG 3": noise(3)}
    write_table(tmp_path / "a.csv", columns | {"angle (deg)": RAMP_DEG})
    keys = {
        "channels": {"triceps": "EMG 3", "biceps": "emg_1"},
        "units": {"emg": "uV", "biceps": "mV"},
    }
    (trial,) = load(tmp_path, **keys)
    assert (trial.muscles, trial.units) == (("triceps", "biceps"), ("µV", "mV"))
    assert trial.sources == ("EMG 3", "EMG 1")
    assert_array_equal(trial.emg, np.column_stack([noise(3), noise(1)]))
    assert load(tmp_path, muscles=["biceps"], **keys)[0].sources == ("EMG 1",)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"muscles": ["biceps", "angle"]}, "both a muscle and a target"),
        ({"channels": {"a": "biceps", "b": "Biceps"}}, "Two muscles take the column"),
        ({"channels": {"a": "bicep"}}, r"data\.channels 'bicep'. Did you mean 'biceps'"),
        ({"units": {"angel": "rad"}}, r"data\.units 'angel'. Did you mean 'angle'"),
        ({"target": "angel"}, "Did you mean 'angle'"),
    ],
)
def test_a_wrong_mapping_is_refused(tmp_path, keys, message):
    write_trial(tmp_path / "a.csv")
    with pytest.raises(SemgxError, match=message):
        load(tmp_path, **keys)


@pytest.mark.parametrize(
    ("header", "units"), [("angle (rad)", {}), ("angle_rad", {}), ("angle", {"angle": "rad"})]
)
def test_radians_are_converted_and_unwrapped(tmp_path, header, units):
    true_deg = 120 + 60 * TIME_S
    write_trial(tmp_path / "a.csv", extra={header: np.angle(np.exp(1j * np.radians(true_deg)))})
    (trial,) = load(tmp_path, units=units)
    assert trial.angle.unit == "deg"
    assert_allclose(trial.angle.values, true_deg)


def test_a_trial_that_starts_beyond_the_wrap_joins_the_others(tmp_path):
    for name, start in (("a", -2), ("b", 1), ("c", 3)):
        write_trial(tmp_path / f"{name}.csv", extra={"angle (deg)": (start + 40 * TIME_S) % 360})
    assert_allclose([trial.angle.values[0] for trial in load(tmp_path)], [-2, 1, 3])


@pytest.mark.parametrize(
    ("values", "doubt"), [(np.radians(RAMP_DEG), "as radians would"), (RAMP_DEG * 50, "raw counts")]
)
def test_values_that_contradict_degrees_need_a_unit(tmp_path, values, doubt):
    write_trial(tmp_path / "a.csv", extra={"angle": values})
    with pytest.raises(SemgxError, match=f"{doubt}.*data.units"):
        load(tmp_path)
    assert_allclose(load(tmp_path, units={"angle": "deg"})[0].angle.values, values)


def test_a_trial_at_rest_is_not_mistaken_for_radians(tmp_path):
    write_trial(tmp_path / "a.csv", extra={"angle": 0.1 * TIME_S**2})
    write_trial(tmp_path / "b.csv", extra={"angle": RAMP_DEG})
    assert len(load(tmp_path)) == 2


def test_a_measured_torque_comes_in_newton_metres_with_its_angle(tmp_path):
    extra = {"torque (Nmm)": 50 * RAMP_DEG, "elbow (deg)": RAMP_DEG, "knee (deg)": -RAMP_DEG}
    write_trial(tmp_path / "a.csv", extra=extra)
    (trial,) = load(tmp_path, "torque", angle="elbow")
    assert (trial.torque.unit, trial.angle_source) == ("N·m", "elbow")
    assert_allclose(trial.torque.values, 0.05 * RAMP_DEG)
    assert_allclose(trial.angle.values, RAMP_DEG)
    assert load(tmp_path, "torque")[0].angle is None


@pytest.mark.parametrize("target", [None, "angle"])
def test_without_a_torque_only_the_angle_is_loaded(tmp_path, target):
    write_trial(tmp_path / "a.csv")
    (trial,) = load(tmp_path, "torque", target=target)
    assert trial.torque is None
    assert_allclose(trial.angle.values, RAMP_DEG)


@pytest.mark.parametrize(
    ("kind", "target", "extra", "message"),
    [
        ("class", "angle", {"angle": RAMP_DEG}, "target is the class.*'angle' is an angle"),
        ("class", None, {"angle": RAMP_DEG}, "'angle' is an angle.*experiment=angle"),
        ("class", "y", {"y": RAMP_DEG.round()}, "a signal and not a label"),
        ("angle", "force", {"force": RAMP_DEG}, "'force' is a force.*experiment=torque"),
        ("angle", None, {"label": STEPS}, "'label' is a class label"),
        ("angle", "y", {"y": ["up"] * 1000}, "'y' is a class label"),
        ("angle", None, {"angle (V)": TIME_S**2}, "in V, not in degrees"),
        ("angle", None, {"a (deg)": RAMP_DEG, "b (deg)": RAMP_DEG}, "Several.*a, b.*data.target"),
        ("torque", "label", {"label": STEPS}, "'label' is a class label"),
    ],
)
def test_the_wrong_kind_of_target_is_refused_by_name(tmp_path, kind, target, extra, message):
    write_trial(tmp_path / "a.csv", extra=extra)
    with pytest.raises(SemgxError, match=message):
        load(tmp_path, kind, target=target)


def test_numeric_labels_change_at_their_sample_and_share_one_list(tmp_path):
    write_trial(tmp_path / "a.csv", extra={"class": STEPS})
    write_trial(tmp_path / "b.csv", extra={"class": np.full(1000, 7.0)})
    first, second = load(tmp_path, "class")
    assert first.classes == second.classes == ("0", "2", "7", "10")
    assert classes_at(first, 0, 0.498, 0.5, 1.0, 1.998) == ["0", "0", "10", "2", "10"]
    assert classes_at(second, 0, 1.998) == ["7", "7"]


def test_text_labels_with_unlabelled_time(tmp_path):
    write_trial(tmp_path / "a.csv", extra={"y": ["rest"] * 400 + [""] * 200 + ["fist"] * 400})
    (trial,) = load(tmp_path, "class", target="y")
    assert classes_at(trial, 0.798, 0.8, 1.198, 1.2) == ["rest", None, None, "fist"]


def test_a_label_written_only_where_it_begins_holds(tmp_path):
    write_trial(tmp_path / "a.csv", extra={"label": ["rest", *[""] * 599, "fist", *[""] * 399]})
    assert classes_at(load(tmp_path, "class")[0], 1.198, 1.2, 1.998) == ["rest", "fist", "fist"]


def test_narrowing_classes_blanks_the_others_and_drops_empty_trials(tmp_path):
    write_trial(tmp_path / "s" / "a.csv", extra={"class": STEPS})
    write_trial(tmp_path / "s" / "b.csv", extra={"class": np.zeros(1000)})
    (trial,) = load(tmp_path, "class", classes=(10, "2"))
    assert trial.classes == ("10", "2")
    assert classes_at(trial, 0.2, 0.7, 1.2) == [None, "10", "2"]
    with pytest.raises(SemgxError, match=r"data\.classes '3'"):
        load(tmp_path, "class", classes=3)


def test_classes_from_file_names(tmp_path):
    for seed, name in enumerate(["s_fist_1", "s_open_1", "s_rest_1"]):
        write_table(tmp_path / f"{name}.csv", emg_columns(seed))
    trials = load(tmp_path, "class", pattern="{subject}_{class}_{trial}", classes=("rest", "fist"))
    assert places(trials) == ["s/fist_1", "s/rest_1"]
    assert [classes_at(trial, 0, 1.998) for trial in trials] == [["fist"] * 2, ["rest"] * 2]


def test_a_movement_without_a_telling_name_is_no_muscle(tmp_path):
    write_trial(tmp_path / "a.csv", extra={"angle": RAMP_DEG, "q2": np.sin(TIME_S), "A3": noise(3)})
    (trial,), notices = load_noting(tmp_path)
    assert trial.muscles == ("biceps", "triceps", "A3")
    assert "Not taken: q2 (too smooth for EMG)" in notices
