"""Which trials a search never sees, and how the others take turns to validate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from semgx.core.errors import listed, require
from semgx.evaluation.splits import Entry, Fold, Split, seed_for

FEWEST_SUBJECTS = 3


@dataclass(frozen=True)
class Partition:
    """`seen` and `unseen` index all trials. The folds index the seen ones only."""

    seen: tuple[int, ...]
    unseen: tuple[int, ...]
    rounds: tuple[tuple[Fold, ...], ...]
    """Each round gives one validation score, from a fold of every subject that it covers."""
    across_subjects: bool


def testing_split(split: Split, entries: Sequence[Entry]) -> Split:
    """Leaving each trial out in turn would leave none unseen, so it becomes a holdout."""
    leaves_each_out = split.settle(entries) == "leave_one_trial_out"
    return replace(split, name="holdout") if leaves_each_out else split


def partition(split: Split, entries: Sequence[Entry], most_rounds: int, seed: int) -> Partition:
    """`split` is a `testing_split`. Across subjects, whole subjects are set aside."""
    folds = split.folds(entries, seed)
    across = split.name == "leave_one_subject_out"
    if across:
        aside = _subjects_aside([fold.subject for fold in folds], split.test_fraction, seed)
        folds = [fold for fold in folds if fold.subject in aside]
        seen = [index for index, entry in enumerate(entries) if entry.subject not in aside]
    else:
        seen = [index for fold in folds for index in fold.train]
    rest = [entries[index] for index in seen]
    rounds = (_by_subject if across else _by_trial)(split, rest, most_rounds, seed)
    unseen = tuple(index for fold in folds for index in fold.test)
    return Partition(tuple(seen), unseen, tuple(map(tuple, rounds)), across)


def _subjects_aside(subjects: list[str], fraction: float, seed: int) -> list[str]:
    require(
        len(subjects) >= FEWEST_SUBJECTS,
        f"A search with split=leave_one_subject_out needs {FEWEST_SUBJECTS} subjects or more: one "
        f"to test the winner, and two to search on. There are only {listed(subjects)}.",
    )
    count = min(max(round(fraction * len(subjects)), 1), len(subjects) - 2)
    return [subjects[i] for i in np.random.default_rng(seed).permutation(len(subjects))[:count]]


def _by_subject(split: Split, entries: Sequence[Entry], most: int, seed: int) -> list[list[Fold]]:
    folds = split.folds(entries, seed)
    count = min(most, len(folds))
    return [folds[start::count] for start in range(count)]


def _by_trial(split: Split, entries: Sequence[Entry], most: int, seed: int) -> list[list[Fold]]:
    subjects = dict.fromkeys(entry.subject for entry in entries)
    pools = {subject: _pool(split, entries, subject, seed) for subject in subjects}
    count = min(most, *map(len, pools.values()))
    rounds: list[list[Fold]] = [[] for _ in range(count)]
    for subject, pool in pools.items():
        own = [index for index, entry in enumerate(entries) if entry.subject == subject]
        for start, folds in enumerate(rounds):
            held = sorted(pool[start::count])
            folds.append(Fold(subject, tuple(i for i in own if i not in held), tuple(held)))
    return rounds


def _pool(split: Split, entries: Sequence[Entry], subject: str, seed: int) -> list[int]:
    """The trials that may validate, in an order that deals each class to all rounds."""
    own = [index for index, entry in enumerate(entries) if entry.subject == subject]
    calibration = split.calibration_of(entries, subject)
    shuffled = np.random.default_rng(seed_for(seed, subject, "validation")).permutation(own)
    pool = [index for index in shuffled.tolist() if index not in calibration]
    require(
        len(pool) >= 2,
        "A search needs three trials or more for each subject: one to test the winner, and two "
        f"to search on. Beside its test trials, {subject} has only "
        f"{listed(entries[index].name for index in own)}. Add trials, or cut long recordings "
        "with data.cut.by=parts.",
    )
    return sorted(pool, key=lambda index: entries[index].group)
