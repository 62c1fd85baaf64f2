"""Which whole trials train a decoder, and which test it."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from semgx.core.errors import listed, require
from semgx.recordings.trial import Trial

TEST_SESSION = "test*"
SplitName = Literal["leave_one_trial_out", "leave_one_subject_out", "holdout", "by_name", "auto"]


class Entry(NamedTuple):
    """All that a split knows of a trial. Trials of one `group` are spread evenly by `holdout`."""

    subject: str
    name: str
    group: str = ""


@dataclass(frozen=True)
class Fold:
    """One decoder's trials, as indices. The test trials are all `subject`'s."""

    subject: str
    train: tuple[int, ...]
    test: tuple[int, ...] = ()


def entries_of(trials: Iterable[Trial]) -> list[Entry]:
    """Trials that hold the same classes form a group."""
    return [
        Entry(t.subject, t.name, str(np.unique(t.labels.values)) if t.labels else "")
        for t in trials
    ]


def seed_for(seed: int, *names: str) -> int:
    """A seed of its own for each named part, whatever else the run holds."""
    return zlib.crc32("\n".join([str(seed), *names]).encode(errors="replace"))


@dataclass(frozen=True)
class Split:
    """How trials are divided. A window never trains the decoder that is scored on its trial."""

    name: SplitName = "leave_one_trial_out"
    """Choose it with `split=NAME`. `auto` tests on trials named `test*`, or else leaves one out."""
    test: tuple[str, ...] = ()
    """Globs for the test trials of `by_name`. They narrow those of `leave_one_subject_out`."""
    test_fraction: float = 0.2
    """The share of each subject's trials that `holdout` tests on."""
    calibration: tuple[str, ...] = ()
    """Globs for each subject's calibration trials, which normalise its channels and never test."""
    calibration_level: Literal["mean", "max"] = "mean"
    """Divide each channel by its mean amplitude there, or by its peak (a maximum contraction)."""
    train_on_calibration: bool = False
    """With `leave_one_subject_out`, also train on the left-out subject's calibration trials."""

    def __post_init__(self) -> None:
        require(0 < self.test_fraction < 1, "split.test_fraction must be between 0 and 1.")
        require(
            self.test or self.name != "by_name",
            "split=by_name needs the test trials' names, such as split.test='test*'.",
        )
        require(
            not self.test or self.name not in ("leave_one_trial_out", "holdout"),
            f"split.test has no effect with split={self.name}. Add split=by_name.",
        )
        require(
            self.calibration or not self.train_on_calibration,
            "split.train_on_calibration needs split.calibration, the names of those trials.",
        )

    def settle(self, entries: Sequence[Entry]) -> SplitName:
        """The split that `auto` means for these trials."""
        if self.name != "auto":
            return self.name
        named = [_matches(entry.name, [TEST_SESSION]) for entry in entries]
        return "by_name" if self.test or (any(named) and not all(named)) else "leave_one_trial_out"

    def calibration_of(self, entries: Sequence[Entry], subject: str) -> tuple[int, ...]:
        own = _own(entries, subject)
        found = tuple(i for i in own if _matches(entries[i].name, self.calibration))
        require(
            found or not self.calibration,
            f"split.calibration={listed(self.calibration)} matches none of {subject}'s trials: "
            f"{listed(entries[i].name for i in own)}.",
        )
        return found

    def folds(self, entries: Sequence[Entry], seed: int) -> list[Fold]:
        """The folds that score the recipe, by subject."""
        subjects = dict.fromkeys(entry.subject for entry in entries)
        return [fold for subject in subjects for fold in self._folds_of(subject, entries, seed)]

    def final_folds(self, entries: Sequence[Entry], folds: Sequence[Fold]) -> list[Fold]:
        """What each subject's saved decoder trains on."""
        if self.settle(entries) in ("holdout", "by_name"):
            return [Fold(fold.subject, fold.train) for fold in folds]
        return [Fold(name, _own(entries, name)) for name in dict.fromkeys(f.subject for f in folds)]

    def _folds_of(self, subject: str, entries: Sequence[Entry], seed: int) -> Iterator[Fold]:
        name, own = self.settle(entries), _own(entries, subject)
        calibration = self.calibration_of(entries, subject)
        globs = self.test or ([TEST_SESSION] if name == "by_name" else ["*"])
        testable = [i for i in own if i not in calibration and _matches(entries[i].name, globs)]
        require(
            testable,
            f"None of {subject}'s trials is left to test on. They are "
            f"{listed(entries[i].name for i in own)}. Check split.test and split.calibration.",
        )
        if name == "leave_one_subject_out":
            others = tuple(i for i in range(len(entries)) if i not in own)
            require(
                others,
                f"split=leave_one_subject_out needs two subjects or more, but there is only "
                f"{subject}. Use split=leave_one_trial_out.",
            )
            extra = calibration if self.train_on_calibration else ()
            yield Fold(subject, others + extra, tuple(testable))
            return
        require(
            len(own) > 1,
            f"split={name} needs two trials or more for each subject, but {subject} has only "
            f"{entries[own[0]].name}. Add trials, or cut a long recording with data.cut.by=parts.",
        )
        tests = [[i] for i in testable] if name == "leave_one_trial_out" else [testable]
        if name == "holdout":
            tests = [self._draw(testable, entries, seed_for(seed, subject))]
        for test in tests:
            train = tuple(i for i in own if i not in test)
            require(
                train, f"split.test matches all of {subject}'s trials, and leaves none to train."
            )
            yield Fold(subject, train, tuple(test))

    def _draw(self, pool: list[int], entries: Sequence[Entry], seed: int) -> list[int]:
        groups: dict[str, list[int]] = {}
        for index in np.random.default_rng(seed).permutation(pool).tolist():
            groups.setdefault(entries[index].group, []).append(index)
        large = [group for group in groups.values() if len(group) > 1]
        drawn = []
        for group in large or [list(chain(*groups.values()))]:
            drawn += group[: max(min(round(self.test_fraction * len(group)), len(group) - 1), 1)]
        return sorted(drawn)


def _own(entries: Sequence[Entry], subject: str) -> tuple[int, ...]:
    return tuple(index for index, entry in enumerate(entries) if entry.subject == subject)


def _matches(name: str, globs: Sequence[str]) -> bool:
    return any(name == glob or fnmatchcase(name, glob) for glob in globs)
