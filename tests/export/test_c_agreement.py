"""Every study and recipe gives Python's estimates in C, on the host and on a Cortex-M4F."""

import numpy as np
import pytest

from semgx.export.settings import Footprint
from tests.support.c_builds import in_python, make_replay, replayed
from tests.support.exported import (
    REAL_DATA,
    TORQUE_5_3_1_LIMITS,
    assert_agree,
    assert_runs_like_python,
    on_made_up_data,
    on_real_data,
)

pytestmark = pytest.mark.system


@pytest.fixture
def real(shared, monkeypatch):
    monkeypatch.setenv("SEMGX_DATA", str(shared / "data"))
    return on_real_data


@pytest.mark.parametrize("name", REAL_DATA)
def test_real_recordings_agree_under_the_sanitizers(name, real, build):
    decoder, trials = real(name)
    samples = np.concatenate(trials[1::2])[:60_000]
    results, _ = assert_runs_like_python(build(decoder), samples)
    assert len(np.unique(results["values"])) > 2


@pytest.mark.parametrize("name", REAL_DATA)
def test_real_recordings_agree_on_the_cortex_m4(name, real, build):
    decoder, trials = real(name)
    built = build(decoder, "cortex-m4")
    samples = np.concatenate([trial[:3000] for trial in trials[1::2]])[:12_000]
    results, _ = assert_runs_like_python(built, samples)

    flash, library_ram = built.size()
    assert 0 < flash - built.footprint.constant_bytes < 1000 * Footprint.MOST_CODE_KB
    assert 0 < results.stack_bytes < 1000
    if name == "torque_5_3_1":
        assert flash < TORQUE_5_3_1_LIMITS["flash"]
        assert results.state_bytes + results.stack_bytes + library_ram < TORQUE_5_3_1_LIMITS["ram"]
        multiplications = 50 * 4 * 5 * 5  # samples, muscles, sections, coefficients
        assert multiplications < results["step_cost"].max() < TORQUE_5_3_1_LIMITS["instructions"]


@pytest.mark.parametrize("name", ["forearm_15_6_1", "angle"])
def test_replay_is_blind_to_an_offset_with_more_digits_than_a_float(name, real, build):
    decoder, trials = real(name, "elbow")
    samples = trials[1][:20_000] + 1.65e6  # half of a 3.3 V supply, in µV
    folder = build(decoder, "host").folder
    make_replay(folder)
    assert_agree(decoder, replayed(decoder, folder, samples), in_python(decoder, samples).values)


@pytest.mark.parametrize("name", ["forearm_15_6_1", "elbow_4_3_1", "gesture_12_14_5", "gesture"])
def test_the_middle_of_a_24_bit_converter_as_offset_changes_nothing(name, real, build):
    decoder, trials = real(name)
    counts = np.round(np.concatenate(trials[1::2])[:20_000])
    assert_runs_like_python(build(decoder, "host"), counts + 2**23)


@pytest.mark.parametrize("name", ["forearm_15_6_1", "elbow_4_3_1", "torque_5_3_1", "angle"])
def test_nothing_drifts_in_an_hour(name, build):
    decoder, samples = on_made_up_data(name)
    rows = round(3600 * decoder.rate_hz)
    results = build(decoder, "host").run(np.resize(samples, (rows, samples.shape[1])))

    # The input repeats, so Python's second and last rounds are the same.
    expected = in_python(decoder, np.tile(samples, (2, 1))).values
    assert rows % len(samples) == 0
    last_round = len(samples) // decoder.front_end.features.step
    assert_agree(decoder, results["values"][-last_round:], expected[-last_round:])


@pytest.mark.parametrize(
    "overrides",
    [
        ("elbow_4_3_1", "model=mlp", "model.hidden=[5,4]", "model.activation=relu"),
        ("elbow_4_3_1", "preprocess=fir_kalman", "kalman=constant_velocity", "window.step_ms=300"),
        ("angle", "model=gru", "model.copies=3", "kalman=extended"),
        ("torque_hill", "inputs.joint=false"),
        ("gesture", "model=lda", "features=htd", "preprocess=none", "inputs.components=3"),
    ],
    ids=" ".join,
)
def test_other_parts_agree(overrides, build):
    decoder, samples = on_made_up_data(*overrides)
    assert_runs_like_python(build(decoder), samples.astype("f4").astype("f8"))
