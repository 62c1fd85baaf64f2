import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from semgx.core.errors import SemgxError
from semgx.recordings.assembly.timebase import stack
from semgx.recordings.recording import Channel
from tests.support.trial_files import (
    RAMP_DEG,
    TIME_S,
    emg_columns,
    load,
    load_noting,
    noise,
    write_table,
    write_trial,
)

PARTS = "{trial}/{part}"


def write_parts(root, angle_s, clock_s=0.0):
    """EMG from 100 to 102 s, and an angle that is 10 + 30°/s from then, on its own clock."""
    write_table(root / "t" / "emg.csv", emg_columns(0, 100 + TIME_S))
    angle = {"time_s": angle_s + clock_s, "angle (deg)": 10 + 30 * (angle_s - 100)}
    write_table(root / "t" / "imu.csv", angle)


@pytest.mark.parametrize("start_s", [99.513, 100.0, 100.02])
def test_an_angle_in_another_file_is_aligned_by_time(tmp_path, start_s):
    write_parts(tmp_path, np.arange(start_s, 103, 0.02))
    (trial,) = load(tmp_path, pattern=PARTS)
    assert_array_equal(trial.emg[:, 0], noise(0))
    angle = trial.angle.interpolated(trial.time_s)
    assert np.isfinite(angle).all()
    assert_allclose(angle[10:], RAMP_DEG[10:], atol=1e-3)


def test_time_that_the_target_does_not_cover_is_nan_and_counted(tmp_path):
    write_parts(tmp_path, np.arange(100.5, 101.51, 0.02))
    (trial,), notices = load_noting(tmp_path, pattern=PARTS)
    assert len(trial.emg) == 1000
    angle = trial.angle.interpolated(np.array([0, 0.49, 1, 1.51, 1.99]))
    assert_allclose(angle, [np.nan, np.nan, 40, np.nan, np.nan])
    assert "'angle' is missing for 1.00 s of 2.0 s" in notices


def test_clocks_that_do_not_overlap_need_an_offset(tmp_path):
    write_parts(tmp_path, np.arange(100, 102.1, 0.02), clock_s=-100)
    with pytest.raises(SemgxError, match=r"do not overlap.*data\.offsets_s"):
        load(tmp_path, pattern=PARTS)
    with pytest.raises(SemgxError, match="Did you mean 'imu'"):
        load(tmp_path, pattern=PARTS, offsets_s={"imu1": 100})
    (trial,) = load(tmp_path, pattern=PARTS, offsets_s={"imu": 100})
    assert_allclose(trial.angle.interpolated(TIME_S), RAMP_DEG)


def test_files_without_a_clock_each_need_their_rate(tmp_path):
    write_table(tmp_path / "t" / "biceps.csv", {"value": noise(0)})
    write_table(tmp_path / "t" / "angle.csv", {"value": 40 * np.sin(TIME_S[::10])})
    with pytest.raises(SemgxError, match=r"data\.rates_hz"):
        load(tmp_path, pattern=PARTS, rate_hz=500)
    (trial,) = load(tmp_path, pattern=PARTS, rate_hz=500, rates_hz={"angle": 50})
    assert trial.muscles == ("biceps",)
    assert_allclose(trial.angle.interpolated(TIME_S[::10]), 40 * np.sin(TIME_S[::10]))


def test_short_gaps_in_the_target_are_bridged_and_long_ones_are_not(tmp_path):
    angle = RAMP_DEG.copy()
    angle[100:150] = angle[500:700] = np.nan
    write_trial(tmp_path / "a.csv", extra={"angle (deg)": angle})
    expected = RAMP_DEG.copy()
    assert_allclose(load(tmp_path, max_gap_ms=500)[0].angle.interpolated(TIME_S), expected)
    expected[500:700] = np.nan
    found = load(tmp_path)[0].angle.interpolated(TIME_S + 1e-9)
    assert_allclose(np.delete(found, 499), np.delete(expected, 499))


def test_rows_that_were_lost_become_nan_and_later_samples_keep_their_time(tmp_path):
    kept = np.r_[0:300, 500:1000]
    columns = emg_columns(0) | {"angle (deg)": RAMP_DEG}
    write_table(tmp_path / "a.csv", {name: values[kept] for name, values in columns.items()})
    (trial,) = load(tmp_path)
    assert trial.rate_hz == 500
    assert np.isnan(trial.emg[300:500]).all()
    assert_array_equal(trial.emg[kept, 0], noise(0)[kept])


@given(st.integers(0, 2**32 - 1), st.floats(0, 3))
def test_jittered_stamps_lose_no_sample_and_stay_near_their_time(seed, jitter_steps):
    late = np.random.default_rng(seed).uniform(0, jitter_steps, 200)
    stamps_s = np.sort(np.arange(200) + late) / 100
    block = stack([Channel("a", np.arange(200.0), 100, stamps_s=stamps_s)])
    rows = np.flatnonzero(np.isfinite(block.samples[:, 0]))
    assert_array_equal(block.samples[rows, 0], np.arange(200))
    assert np.abs(block.start_s + rows / 100 - stamps_s).max() <= (jitter_steps + 0.51) / 100


def test_muscles_that_start_apart_are_aligned():
    block = stack(
        [Channel("a", np.ones(3), 10, start_s=5.2), Channel("b", np.ones(3), 10, start_s=5)]
    )
    assert block.start_s == 5
    assert np.isfinite(block.samples).T.tolist() == [[0, 0, 1, 1, 1], [1, 1, 1, 0, 0]]


@pytest.mark.parametrize(
    ("other", "message"),
    [({"rate_hz": 20}, "share one rate"), ({"rate_hz": 10, "start_s": 1.7e9}, "different clocks")],
)
def test_muscles_that_cannot_share_a_grid_are_refused(other, message):
    with pytest.raises(SemgxError, match=message):
        stack([Channel("a", np.ones(3), 10), Channel("b", np.ones(3), **other)])


def test_a_rate_that_changes_midway_is_refused():
    stamps_s = np.r_[np.arange(0, 2, 0.001), np.arange(2, 6, 0.002)]
    with pytest.raises(SemgxError, match="too uneven"):
        stack([Channel("a", np.ones(4000), stamps_s=stamps_s)])
