from pathlib import PurePosixPath

import pytest

from semgx.core.errors import SemgxError
from semgx.recordings.folders.layout import arrange, list_files
from semgx.recordings.folders.pattern import Pattern
from semgx.recordings.notes import Notes
from tests.support.trial_files import load, places, write_trial


def arranged(root, names, pattern=None):
    for name in names.split():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    notes = Notes()
    return arrange(root, list_files(root, notes), pattern, "only", notes), "\n".join(notes.lines())


@pytest.mark.parametrize(
    ("names", "pattern", "expected"),
    [
        ("s10/t1.csv s2/t10.csv s2/t2.edf", None, "s2/t2 s2/t10 s10/t1"),
        ("t1.csv t1.5.csv", None, "only/t1 only/t1.5"),
        ("s1/train/a.txt s1/test/a.txt", None, "s1/test/a s1/train/a"),
        ("a.hea a.dat b.dat README.txt plot.png .DS_Store ~$a.xlsx", None, "only/a only/b"),
        ("a.csv outputs/x/predictions.csv", None, "only/a"),
        ("P1_run1.csv P2_run1.csv", "{subject}_{trial}", "P1/run1 P2/run1"),
        ("P1_fist_1.csv P1_open_1.csv", "{subject}_{class}_{trial}", "P1/fist_1 P1/open_1"),
        ("s1/fist_1.csv s2/fist_2.csv", "{class}_*", "s1/fist_1 s2/fist_2"),
        ("s1/t1/emg.csv s1/t1/angle.mot", "{subject}/{trial}/{part}", "s1/t1"),
        ("s1/t1_emg.csv s1/t1_angle.csv", "{trial}_{part}.csv", "s1/t1"),
        ("s1/s1_a.csv s1/s2_b.csv", "{subject}/{subject}_{trial}", "s1/a"),
        ("a.csv a.xlsx", "*.csv", "only/a"),
        ("emg.csv angle.csv", "{part}", "only/trial"),
    ],
)
def test_paths_give_subjects_and_trials_in_natural_order(tmp_path, names, pattern, expected):
    assert places(arranged(tmp_path, names, pattern)[0]) == expected.split()


@pytest.mark.parametrize(
    ("names", "pattern", "kept", "left_out"),
    [
        ("s1/a.csv _old/a.csv", None, ["s1/a"], "_old"),
        ("s1/a.csv .trash/a.csv", None, ["s1/a"], ".trash"),
        ("s1/a.csv subjects.csv", None, ["s1/a"], "subjects.csv"),
        ("a.csv b.csv old/a.csv", None, ["only/a", "only/b"], "old/a.csv"),
        ("x_1.csv mvc.csv", "{class}_{trial}", ["only/1"], "mvc.csv"),
    ],
)
def test_what_is_left_out_is_named(tmp_path, names, pattern, kept, left_out):
    trials, notices = arranged(tmp_path, names, pattern)
    assert places(trials) == kept
    assert notices.startswith(f"{left_out}: Left out")


def test_other_fields_are_conditions(tmp_path):
    (trial,), _ = arranged(tmp_path, "s1/exo-off/fist_2.5kg.csv", "{mode}/{class}_{load_kg}kg")
    assert (trial.subject, trial.label) == ("s1", "fist")
    assert trial.conditions == {"mode": "exo-off", "load_kg": 2.5}


@pytest.mark.parametrize(
    ("names", "pattern", "message"),
    [
        ("a.csv a.xlsx", None, r"both be the trial only/a.*data\.pattern"),
        ("a.csv", "{subject}_{trial}", r"No file fits.*a\.csv"),
        ("a.csv", "{subject", "brace"),
        ("a.csv", "{subject}{trial}", "between two fields"),
        ("a/b/c/d/e/f/g/h/i/j.csv", None, "folders deep"),
    ],
)
def test_an_unclear_layout_is_refused(tmp_path, names, pattern, message):
    with pytest.raises(SemgxError, match=message):
        arranged(tmp_path, names, pattern)


def test_a_pattern_takes_other_characters_literally():
    pattern = Pattern("run ({trial})+.x")
    assert pattern.parse(PurePosixPath("run (3)+.x.csv")).fields == {"trial": "3"}
    assert pattern.parse(PurePosixPath("run 3yx.csv")) is None


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = tmp_path_factory.mktemp("study")
    for seed, name in enumerate(["a/0kg/trial1", "a/0kg/trial2", "a/5kg/trial12", "b/5kg/trial1"]):
        write_trial(root / f"{name}.csv", seed)
    return root


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"subjects": ["b"]}, "b/trial1"),
        ({"trials": "trial2"}, "a/trial2"),
        ({"trials": "trial?"}, "a/trial1 a/trial2 b/trial1"),
        ({"trials": 1}, "a/trial1 b/trial1"),
        ({"trials": (12, "*l2")}, "a/trial2 a/trial12"),
        ({"trials": "5kg", "pattern": None}, "a/5kg/trial12 b/5kg/trial1"),
        ({"where": {"load_kg": 5}}, "a/trial12 b/trial1"),
        ({"where": {"load_kg": (0.0, "5")}, "subjects": ["a"]}, "a/trial1 a/trial2 a/trial12"),
        ({"where": {"load_kg": 0}, "conditions": {"load_kg": 5.0}}, "a/trial1 a/trial2"),
        ({"where": {"day": 1}, "conditions": {"day": 1.0}, "trials": 2}, "a/trial2"),
    ],
)
def test_narrowing(study, keys, expected):
    assert places(load(study, **{"pattern": "{load_kg}kg/{trial}"} | keys)) == expected.split()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"subjects": ["a", "c"]}, "Unknown subject 'c'"),
        ({"trials": ("trial1", "trail2")}, "Did you mean 'trial2'"),
        ({"where": {"load": 5}}, "Did you mean 'load_kg'"),
        ({"where": {"load_kg": 3}}, "They have 0, 5"),
        ({"muscles": ["bicep"]}, "Unknown muscle 'bicep'. Did you mean 'biceps'"),
    ],
)
def test_narrowing_to_what_is_not_there_is_refused(study, keys, message):
    with pytest.raises(SemgxError, match=message):
        load(study, pattern="{load_kg}kg/{trial}", **keys)
