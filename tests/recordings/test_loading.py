import os
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from semgx.core.errors import SemgxError
from semgx.recordings.dataspec import Cutting, DataSpec
from semgx.recordings.loading import CACHED_LOADS, checksum
from semgx.recordings.sidecar import Sidecar, write_sidecar
from semgx.recordings.subjects import Measures
from tests.support.trial_files import (
    RAMP_DEG,
    TIME_S,
    emg_columns,
    load,
    load_noting,
    noise,
    places,
    write_table,
    write_trial,
)


def test_a_clean_file_gives_its_values_and_is_left_unchanged(tmp_path):
    path = write_trial(tmp_path / "ann" / "t1.csv", seed=3)
    before = path.read_bytes()
    (trial,) = load(tmp_path, target="angle")
    assert (trial.subject, trial.name, trial.rate_hz) == ("ann", "t1", 500)
    assert (trial.muscles, trial.units) == (("biceps", "triceps"), ("mV", "mV"))
    assert_array_equal(trial.emg, np.column_stack([noise(3), noise(1003)]))
    assert_allclose(trial.angle.interpolated(trial.time_s), RAMP_DEG)
    assert not trial.simulated
    assert path.read_bytes() == before


def test_an_acquired_trial_brings_its_sidecar(tmp_path):
    slow = np.where(np.arange(1000) % 5 == 0, RAMP_DEG, np.nan)
    path = write_trial(tmp_path / "s1" / "t1.csv", extra={"angle (deg)": slow, "cue (deg)": slow})
    write_sidecar(
        path,
        Sidecar(500.0, ("triceps", "biceps"), {"load_kg": 1.0}, None, True, True, Measures(60)),
    )
    (trial,) = load(tmp_path, name="acquired", measures=Measures(70, 1.8))
    assert trial.muscles == ("triceps", "biceps")
    assert trial.simulated
    assert trial.conditions == {"load_kg": 1.0}
    assert trial.measures == Measures(60, 1.8)
    assert_allclose(trial.angle.interpolated(TIME_S[:995]), RAMP_DEG[:995])


def test_an_incomplete_trial_is_left_out(tmp_path):
    write_sidecar(write_trial(tmp_path / "s1" / "t1.csv"), Sidecar(complete=False))
    with pytest.raises(SemgxError, match="No trial is complete"):
        load(tmp_path)
    write_trial(tmp_path / "s1" / "t2.csv")
    trials, notices = load_noting(tmp_path)
    assert places(trials) == ["s1/t2"]
    assert "s1/t1: Left out" in notices


def test_a_run_folder_stands_for_its_recordings(tmp_path):
    write_trial(tmp_path / "recordings" / "s1" / "t1.csv")
    (tmp_path / "config.yaml").touch()
    assert places(load(tmp_path)) == ["s1/t1"]


def test_trials_are_matched_by_name_and_converted_to_one_unit(tmp_path):
    write_trial(tmp_path / "a.csv")
    other = {"time_s": TIME_S, "angle (deg)": RAMP_DEG}
    write_table(tmp_path / "b.csv", other | {"Triceps (V)": noise(1), "BICEPS (uV)": noise(2)})
    (_, second), notices = load_noting(tmp_path)
    assert (second.muscles, second.units) == (("biceps", "triceps"), ("mV", "mV"))
    assert second.sources == ("BICEPS", "Triceps")
    assert_allclose(second.emg, np.column_stack([noise(2) / 1000, noise(1) * 1000]))
    assert "converted from µV to mV" in notices


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time_s": TIME_S, "biceps (mV)": noise(1)}, "different muscles.*biceps, triceps"),
        (emg_columns(1) | {"deltoid (mV)": noise(2)}, "different muscles.*deltoid"),
        (emg_columns(1, TIME_S / 2), "different rates.*500 Hz.*1000 Hz"),
        ({"time_s": TIME_S, "biceps": noise(1), "triceps": noise(2)}, "in mV.*no stated unit"),
    ],
)
def test_trials_that_disagree_are_refused(tmp_path, columns, message):
    write_trial(tmp_path / "a.csv")
    write_table(tmp_path / "b.csv", columns | {"angle (deg)": RAMP_DEG})
    with pytest.raises(SemgxError, match=message):
        load(tmp_path)


def test_a_slightly_different_clock_keeps_the_target_with_its_samples(tmp_path):
    write_trial(tmp_path / "a.csv")
    write_table(tmp_path / "b.csv", emg_columns(1, TIME_S * 1.001) | {"angle (deg)": RAMP_DEG})
    _, second = load(tmp_path)
    assert second.rate_hz == 500
    assert_allclose(second.angle.interpolated(second.time_s), RAMP_DEG, atol=2e-3)


def test_a_rate_is_never_assumed(tmp_path):
    write_table(tmp_path / "a.csv", {"biceps": noise(0), "angle": RAMP_DEG})
    with pytest.raises(SemgxError, match=r"data\.rate_hz"):
        load(tmp_path)
    (trial,), notices = load_noting(tmp_path, rate_hz=250)
    assert trial.duration_s == 4
    assert "arbitrary units" in notices
    assert "taken as degrees" in notices


def test_a_stray_file_is_named_with_the_way_round_it(tmp_path):
    write_trial(tmp_path / "a.csv")
    write_table(tmp_path / "b.csv", emg_columns(1))
    with pytest.raises(SemgxError, match=r"(?s)b\.csv.*start its name with _"):
        load(tmp_path)


def test_a_copy_under_another_name_is_called_a_leak(tmp_path):
    shutil.copy(write_trial(tmp_path / "s1" / "a.csv"), tmp_path / "s1" / "c.csv")
    write_trial(tmp_path / "s1" / "b.csv", seed=1)
    _, notices = load_noting(tmp_path)
    assert "s1/c repeats s1/a." in notices
    assert "s1/b" not in notices


def test_faults_are_summarised(tmp_path):
    for seed in range(8):
        hum = 5 * np.sin(2 * np.pi * 50 * TIME_S) + noise(seed + 50)
        write_trial(
            tmp_path / "s1" / f"t{seed}.csv", seed, {"x (mV)": hum, "angle (deg)": RAMP_DEG}
        )
    (line,) = [line for line in load_noting(tmp_path)[1].splitlines() if "hum at" in line]
    assert line.startswith("s1/t0: 'x' has mains hum at 50 Hz")
    assert line.endswith("Likewise in 7 more.")


def test_unchanged_files_give_the_same_read_only_trials_and_notices(tmp_path):
    path = write_trial(tmp_path / "a.csv")
    ((first,), notices), ((second,), repeated) = load_noting(tmp_path), load_noting(tmp_path)
    assert second is first
    assert "Taken as muscles" in repeated == notices
    assert not any(array.flags.writeable for array in first.arrays)
    changed_ns = path.stat().st_mtime_ns + 10**10
    os.utime(write_trial(path, seed=1), ns=(changed_ns, changed_ns))
    assert_array_equal(load(tmp_path)[0].emg[:, 0], noise(1))
    write_sidecar(path, Sidecar(simulated=True))
    assert load(tmp_path)[0].simulated


def test_the_cache_is_bounded(tmp_path):
    write_trial(tmp_path / "a.csv")
    (first,) = load(tmp_path)
    for gap_ms in range(CACHED_LOADS):
        load(tmp_path, max_gap_ms=gap_ms)
    assert load(tmp_path)[0] is not first


def test_the_checksum_follows_the_values_and_not_the_folder(tmp_path):
    for folder, angle in (("a", RAMP_DEG), ("b", RAMP_DEG), ("c", RAMP_DEG + 1e-6)):
        write_trial(tmp_path / folder / "s1" / "t.csv", extra={"angle (deg)": angle})
    write_trial(tmp_path / "d" / "s1" / "t.csv", seed=1)
    a, b, c, d = (checksum(load(tmp_path / folder)) for folder in "abcd")
    assert a == b
    assert len({a, c, d}) == 3


def test_missing_data_say_what_to_do(tmp_path):
    with pytest.raises(SemgxError, match=r"data\.path=DIR"):
        load(None)
    with pytest.raises(SemgxError, match="does not exist"):
        load(tmp_path / "nowhere")
    with pytest.raises(SemgxError, match="no recordings"):
        load(tmp_path)
    with pytest.raises(SemgxError, match="Did you mean 'elbow'"):
        load(tmp_path, name="elbo")


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [
        (DataSpec, "rate_hz", 0),
        (DataSpec, "max_gap_ms", -1),
        (DataSpec, "trials", ()),
        (DataSpec, "rates_hz", {"angle": -1}),
        (DataSpec, "offsets_s", {"angle": float("nan")}),
        (Cutting, "parts", 1),
        (Cutting, "cycles", 0),
        (Cutting, "shortest_s", 0),
    ],
)
def test_a_value_out_of_range_names_its_key(section, key, value):
    with pytest.raises(SemgxError, match=rf"data\.(cut\.)?{key}"):
        section(**{key: value})
