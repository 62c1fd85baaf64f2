"""Missing samples, flat channels and garbage: a flag, a finite estimate, and recovery."""

import numpy as np
import pytest

from tests.support.c_builds import FLAT, INVALID, MISSING, in_python
from tests.support.exported import (
    assert_agree,
    assert_runs_like_python,
    bare,
    noise,
    on_made_up_data,
)

pytestmark = pytest.mark.system

EXPERIMENTS = [
    "forearm_15_6_1",
    "gesture_12_14_5",
    "torque_5_3_1",
    "torque_hill",
    "angle",
    "gesture",
]


def assert_finite(results):
    for field in set(results.windows.dtype.names) - {"inputs"}:
        assert np.isfinite(results.windows[field]).all(), field


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_faults_are_flagged_and_leave_no_trace(name, build):
    decoder, clean = on_made_up_data(name)
    built, random = build(decoder), np.random.default_rng(0)

    gappy = clean.copy()
    gappy[:30, 1] = gappy[1000:1400, 0] = gappy[2000:2600, -1] = np.nan
    gappy[3000:3010, 0], gappy[3500:3511, 0], gappy[4000, 1] = np.inf, -np.inf, 1e30
    gappy[5000:6000][random.random((1000, clean.shape[1])) < 0.1] = np.nan
    results, expected = assert_runs_like_python(built, gappy)
    np.testing.assert_array_equal(results["status"] & INVALID == 0, expected.valid)
    assert not expected.valid[0] and results["status"][-1] == 0
    assert_finite(results)

    broken = clean.copy()
    broken[500:2000, 0] = broken[500, 0]
    broken[2000:3000] = 0
    broken[3000:3300] = 9e14 * random.uniform(-1, 1, (300, clean.shape[1]))
    broken[3300:3600] = 1e-42
    results = built.run(np.concatenate([broken, clean]))
    assert_finite(results)
    expected = in_python(decoder, np.concatenate([clean, clean]))
    assert_agree(decoder, results["values"][-100:], expected.values[-100:])
    ends = np.round(expected.time_s * decoder.rate_hz)
    assert (results["status"][(ends > 560) & (ends < 3000)] & FLAT).all()
    assert not results["status"][(ends < 500) | (ends > 4000)].any()


def test_each_flag_lasts_while_its_cause_is_in_the_window(build):
    samples = noise(1000)
    samples[100, 0] = np.nan
    samples[300:304, 1] = np.nan  # the last of them is one more than may be bridged
    samples[500:600, 1] = 7
    status = build(bare(length=20, step=1, max_gap=3)).run(samples)["status"]

    def flagged(bit):
        return (19 + np.flatnonzero(status & bit)).tolist()

    assert flagged(MISSING) == [*range(100, 120), *range(300, 323)]
    assert flagged(INVALID) == [*range(303, 323)]
    assert flagged(FLAT) == [*range(519, 619)]


def test_a_missing_sample_between_windows_is_reported_with_the_next(build):
    samples = noise(400)
    samples[150, 0] = np.nan
    assert build(bare(length=20, step=100)).run(samples)["status"].tolist() == [0, 0, MISSING, 0]


def test_an_overflow_in_a_feature_repeats_the_last_estimate(build):
    samples = noise(8000)
    samples[2000:4000] = 9e14 * np.sign(samples[2000:4000])
    decoder = bare(["MAV", "MNF"], length=2000, step=2000)
    results = build(decoder).run(samples)
    assert results["status"].tolist() == [0, INVALID, 0, 0]
    assert results["values"][1] == results["values"][0]
    assert_agree(decoder, results["values"][2:], in_python(decoder, samples).values[2:])
