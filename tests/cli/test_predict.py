"""`semgx predict` on files that differ from those that the model was trained on."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose

from semgx.core.notices import collect_notices
from tests.support.runs import MUSCLES, made_up_trial, made_up_trials, write_folder
from tests.support.shell import run_semgx
from tests.support.trial_files import write_table

TRIAL = made_up_trial(seed=99)
EMG = dict(zip(MUSCLES, TRIAL.emg.T, strict=True))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """An angle decoder for three muscles in mV at 500 Hz."""
    folder = tmp_path_factory.mktemp("trained")
    data = write_folder(folder / "data", made_up_trials(3))
    quick = ["protocol=train", "analysis.controls=false", "trainer.epochs=20", "split=holdout"]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        outcome = run_semgx("run", "experiment=angle", *data, *quick, "hydra.run.dir=run")
    assert outcome.status == 0, outcome.err
    return folder / "run/models/s1"


@pytest.fixture
def predict(cli, model, tmp_path):
    def predict(columns, *flags, time_s=TRIAL.time_s, header=True):
        path = write_table(tmp_path / "new.csv", {"time_s": time_s} | columns, header)
        with collect_notices():  # or a note would be given only once in this process
            return cli("predict", model, path, *flags)

    return predict


def named(unit="mV", scale=1.0, emg=EMG):
    return {f"{muscle} ({unit})": scale * values for muscle, values in emg.items()}


def estimates(outcome):
    assert outcome.status == 0, outcome.err
    assert outcome.out.startswith("time_s,estimated\n")
    return np.loadtxt(io.StringIO(outcome.out), delimiter=",", skiprows=1)


def test_a_new_file_without_a_target_gives_its_angle(predict, tmp_path):
    outcome = predict(named())
    time_s, angle = estimates(outcome).T
    assert np.sqrt(np.mean((angle - TRIAL.angle.interpolated(time_s)) ** 2)) < 12
    assert outcome.err == ""
    assert predict(named(), "-o", "out/angle.csv").out == ""
    assert (tmp_path / "out/angle.csv").read_text("utf-8") == outcome.out


NUMBERED = {f"EMG {3 - index} (mV)": values for index, values in enumerate(EMG.values())}
MAPPED = [f"--channel={muscle}=emg {3 - index}" for index, muscle in enumerate(MUSCLES)]
SWAPPED = named(emg=EMG | {"biceps": EMG["triceps"], "triceps": EMG["biceps"]})


@pytest.mark.parametrize(
    ("columns", "flags", "note"),
    [
        (dict(reversed(named().items())) | {"deltoid (mV)": TRIAL.emg[::-1, 0]}, [], ""),
        (named("uV", 1000), [], "converted from µV to the model's mV"),
        (named("V"), ["--unit", "emg=mV"], ""),
        (EMG, [], "taken to be in mV"),
        (EMG | {"biceps": EMG["biceps"] / 1000}, ["--unit=biceps=V", "--unit=emg=mV"], "from V"),
        (NUMBERED, MAPPED, ""),
        (SWAPPED, ["--channel=biceps=triceps", "--channel=triceps=biceps"], ""),
    ],
)
def test_other_orders_names_and_units_give_the_same_estimates(predict, columns, flags, note):
    outcome = predict(columns, *flags)
    assert_allclose(estimates(outcome), estimates(predict(named())), atol=1e-5)
    assert note in outcome.err


def test_without_a_header_an_angle_is_not_counted_as_a_muscle(predict):
    outcome = predict({"angle": TRIAL.angle.interpolated(TRIAL.time_s)} | EMG, header=False)
    assert_allclose(estimates(outcome), estimates(predict(named())), atol=1e-5)
    assert "ch2 as biceps" in outcome.err


@pytest.mark.parametrize(
    ("columns", "flags", "message"),
    [
        (named("counts"), [], "--unit emg=UNIT"),
        (NUMBERED, [], "--channel MUSCLE=COLUMN"),
        (named(), ["--channel", "bicep=triceps"], "Did you mean 'biceps'"),
        (named(), ["--channel", "biceps=triceps"], "missing"),
        (named(), ["--unit", "deltoid=mV"], "Unknown column in --unit"),
        (named(), ["--unit", "mV"], "NAME=VALUE"),
        (named(), ["-o", "new.csv"], "overwrite the recording"),
    ],
)
def test_what_does_not_fit_is_refused(predict, columns, flags, message):
    outcome = predict(columns, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_another_rate_is_refused_even_if_the_flag_claims_the_right_one(predict):
    outcome = predict(named(), "--rate-hz", 500, time_s=TRIAL.time_s / 2)
    assert outcome.status == 2 and "1000 Hz, but the model was trained at 500 Hz" in outcome.err


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        (named(scale=1000), "times as large as a strong contraction"),
        (named(scale=0.001), "times as large as a strong contraction"),
        (named(emg=EMG | {"triceps": 0 * EMG["triceps"]}), "'triceps' is dead"),
    ],
)
def test_emg_that_cannot_be_right_is_pointed_out(predict, columns, note):
    assert note in predict(columns).err


@pytest.mark.parametrize("as_jump", [False, True], ids=["empty cells", "missing rows"])
@pytest.mark.parametrize(("gap_s", "is_long"), [(0.01, False), (1.0, True)])
def test_a_gap_leaves_later_estimates_sound(predict, gap_s, is_long, as_jump):
    time_s, clean = estimates(predict(named())).T
    lost = (TRIAL.time_s >= 2) & (TRIAL.time_s < 2 + gap_s)
    if as_jump:
        kept = {muscle: values[~lost] for muscle, values in EMG.items()}
        outcome = predict(named(emg=kept), time_s=TRIAL.time_s[~lost])
    else:
        outcome = predict(named(emg=EMG | {"biceps": np.where(lost, np.nan, EMG["biceps"])}))
    times, angle = estimates(outcome).T
    assert_allclose(times, time_s)
    assert ("touch a long gap" in outcome.err) == is_long
    assert_allclose(angle[time_s < 2], clean[time_s < 2])
    # The model remembers about a second, so what a long gap changed takes that long to fade.
    assert_allclose(
        angle[time_s > 3 + gap_s], clean[time_s > 3 + gap_s], atol=4 if is_long else 0.5
    )
    assert angle[-1] == pytest.approx(clean[-1], abs=0.5)
