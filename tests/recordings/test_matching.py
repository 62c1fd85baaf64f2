import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from semgx.core.errors import SemgxError
from semgx.core.notices import collect_notices
from semgx.recordings.assembly.joining import read_trial
from semgx.recordings.matching import samples_for
from semgx.recordings.reading import read
from semgx.recordings.recording import Channel, Recording
from tests.support.trial_files import RAMP_DEG, TIME_S, load, noise, write_table, write_trial

MODEL = {"muscles": ("biceps", "triceps"), "units": ("mV", "mV"), "rate_hz": 500.0}
BOTH = np.column_stack([noise(0), noise(1)])


def recording(*names, unit="mV", rate_hz=500.0):
    return Recording(
        tuple(Channel(name, noise(seed), rate_hz, unit) for seed, name in enumerate(names))
    )


def test_channels_match_by_name_in_any_order_and_unit():
    given = recording("Triceps", "BICEPS", "other", unit="V", rate_hz=500.2)
    assert_allclose(samples_for(given, **MODEL), 1000 * BOTH[:, ::-1])
    assert_array_equal(given["Triceps"].values, noise(0))


@pytest.mark.parametrize("names", [("EMG 1", "EMG 2"), ("biceps", "triceps"), ("EMG 1", "triceps")])
def test_a_channel_goes_by_the_training_files_name_or_by_the_muscle(names):
    assert_array_equal(samples_for(recording(*names), **MODEL, aliases=("EMG 1", "EMG 2")), BOTH)


def test_a_file_without_names_or_units_is_taken_by_position_with_notices(tmp_path):
    path = write_table(tmp_path / "a.csv", {"a": noise(0), "b": noise(1)}, header=False)
    with collect_notices() as notices:
        assert_array_equal(samples_for(read(path, rate_hz=500), **MODEL), BOTH)
    assert "by position: ch0 as biceps, ch1 as triceps" in "".join(notices)
    assert "taken to be in mV" in "".join(notices)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (recording("biceps", "triceps", rate_hz=512), "512 Hz.*trained at 500 Hz"),
        (recording("biceps", "triceps", rate_hz=None), "--rate-hz"),
        (recording("biceps", "deltoid"), "missing: triceps. There are biceps, deltoid"),
        (recording("ch0", "ch1", "ch2"), "3 signal columns without names.*needs 2"),
        (recording("biceps", "triceps", unit="counts"), "in counts.*trained on mV"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(given, message):
    with pytest.raises(SemgxError, match=message):
        samples_for(given, **MODEL)


def test_the_angle_is_held_in_degrees_and_never_read_ahead(tmp_path):
    slow = np.where(np.arange(1000) % 10 == 3, np.radians(RAMP_DEG), np.nan)
    path = write_trial(tmp_path / "a.csv", extra={"angle (rad)": slow})
    samples = samples_for(read(path), **MODEL, uses_angle=True)
    assert np.isnan(samples[:3, 2]).all()
    assert_allclose(samples[3:, 2], np.repeat(RAMP_DEG[3::10], 10)[:997])
    (trial,) = load(path)
    assert_array_equal(samples, np.column_stack([trial.emg, trial.angle.held(trial.time_s)]))


def test_an_angle_that_is_missing_or_doubtful_is_refused(tmp_path):
    path = write_trial(tmp_path / "a.csv", extra={"q": np.sin(TIME_S)})
    with pytest.raises(SemgxError, match="takes the joint angle as an input"):
        samples_for(read(path), **MODEL, uses_angle=True)
    with pytest.raises(SemgxError, match="as radians would"):
        samples_for(read(path), **MODEL, uses_angle=True, angle_alias="q")


def test_a_folder_with_a_file_for_each_muscle_is_one_recording(tmp_path):
    for seed, muscle in enumerate(MODEL["muscles"]):
        write_table(tmp_path / f"{muscle}.csv", {"time_s": TIME_S, "value (mV)": noise(seed)})
    assert_array_equal(samples_for(read_trial(tmp_path), **MODEL), BOTH)
