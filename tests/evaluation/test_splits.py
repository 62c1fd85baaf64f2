import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.core.errors import SemgxError
from semgx.evaluation.splits import Entry, Fold, Split

ENTRIES = [Entry(s, name) for s in ("a", "b") for name in ("train1", "train2", "test1")]


@given(
    counts=st.lists(st.integers(2, 9), min_size=2, max_size=4),
    name=st.sampled_from(["leave_one_trial_out", "leave_one_subject_out", "holdout", "auto"]),
    seed=st.integers(0, 99),
)
def test_no_trial_is_tested_twice_or_by_a_decoder_that_saw_it(counts, name, seed):
    entries = [Entry(f"s{s}", f"t{t}") for s, count in enumerate(counts) for t in range(count)]
    folds = Split(name).folds(entries, seed)
    tested = [index for fold in folds for index in fold.test]
    assert len(tested) == len(set(tested))
    assert name == "holdout" or len(tested) == len(entries)
    for fold in folds:
        assert fold.train and fold.test and not set(fold.train) & set(fold.test)
        trained_on_own = {entries[index].subject == fold.subject for index in fold.train}
        assert trained_on_own == {name != "leave_one_subject_out"}


def test_the_final_decoder_takes_all_trials_unless_some_are_set_aside():
    for split, expected in [(Split(), (0, 1, 2)), (Split("auto"), (0, 1))]:
        assert split.final_folds(ENTRIES, split.folds(ENTRIES, 0))[0] == Fold("a", expected)


def test_holdout_tests_every_class():
    entries = [Entry("a", f"{label}{n}", label) for label in "xyz" for n in range(5)]
    (fold,) = Split("holdout").folds(entries, 3)
    assert [entries[index].group for index in fold.test] == ["x", "y", "z"]


@pytest.mark.parametrize(
    ("options", "entries", "message"),
    [
        ({}, ENTRIES[:1], "two trials or more"),
        ({"name": "leave_one_subject_out"}, ENTRIES[:3], "two subjects or more"),
        ({"name": "by_name", "test": ("nothing*",)}, ENTRIES, "train1, train2, test1"),
        ({"name": "by_name", "test": ("*",)}, ENTRIES, "none to train"),
        ({"calibration": ("mvc",)}, ENTRIES, "matches none"),
        ({"test": ("test1",)}, ENTRIES, "split=by_name"),
    ],
)
def test_an_impossible_split_is_refused(options, entries, message):
    with pytest.raises(SemgxError, match=message):
        Split(**options).folds(entries, 0)
