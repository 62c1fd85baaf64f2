"""From trials to the examples of a fold. Frames are kept, so that no job filters a trial twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from semgx.core.errors import SemgxError, listed, require
from semgx.core.notices import notify
from semgx.decoding.decoder import samples_of
from semgx.decoding.fitting import Example
from semgx.decoding.front_end import Frames
from semgx.decoding.recipe import Extraction
from semgx.evaluation.splits import Fold, Split, entries_of
from semgx.recordings.quality import find_mains_hz
from semgx.recordings.trial import TargetKind, Trial

KEPT_FRAMES = 4  # for each trial
USUAL_MAINS_HZ = 50.0

_frames: WeakKeyDictionary[Trial, list[tuple[Extraction, Frames]]] = WeakKeyDictionary()
_mains: WeakKeyDictionary[Trial, int | None] = WeakKeyDictionary()


def frames_of(trial: Trial, extraction: Extraction) -> Frames:
    """The trial through a new front end, as one chunk."""
    kept = _frames.setdefault(trial, [])
    for known, frames in kept:
        if known == extraction:
            return frames
    front_end = extraction.front_end(trial.rate_hz, len(trial.muscles))
    frames = front_end.process(samples_of(trial, extraction.uses_angle))
    require(
        len(frames.time_s),
        f"Trial {trial.place} lasts {1000 * trial.duration_s:.0f} ms, which is shorter than a "
        f"window of {extraction.window.length_ms:g} ms. Lower window.length_ms, or leave the trial "
        "out with data.trials.",
    )
    kept[:] = [(extraction, frames), *kept[: KEPT_FRAMES - 1]]
    return frames


def example_of(trial: Trial, frames: Frames, kind: TargetKind) -> Example:
    """The frames with the target at each window's last sample."""
    series = {"angle": trial.angle, "torque": trial.torque, "class": trial.labels}[kind]
    if series is None:
        raise SemgxError(f"Trial {trial.place} has no {kind} to estimate. Check data.target.")
    at = series.held if kind == "class" else series.interpolated
    return Example(trial, frames, at(frames.time_s))


def mains_of(trials: Sequence[Trial]) -> float | None:
    """The mains frequency that most of the trials show, if any does."""
    for trial in trials:
        if trial not in _mains:
            _mains[trial] = find_mains_hz([trial.emg], trial.rate_hz)
    votes = Counter(hz for trial in trials if (hz := _mains[trial]))
    return float(votes.most_common(1)[0][0]) if votes else None


@dataclass(eq=False)
class Material:
    """An experiment's trials, and the examples that each fold makes of them."""

    trials: Sequence[Trial]
    kind: TargetKind
    base: Extraction
    split: Split
    _examples: dict[tuple[int, float], Example] = field(default_factory=dict, init=False)
    _gains: dict[tuple[str, float], tuple[float, ...]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.entries = entries_of(self.trials)

    def extraction(self, fold: Fold) -> Extraction:
        """How the fold's decoder treats its subject's samples."""
        return self._extraction(fold.subject, self._mains_hz(fold))

    def examples(self, fold: Fold) -> tuple[list[Example], list[Example]]:
        """The fold's training and test examples."""
        mains_hz = self._mains_hz(fold)
        train, test = ([self._example(i, mains_hz) for i in p] for p in (fold.train, fold.test))
        if self.kind == "class":
            _require_classes(fold.subject, train)
        return train, test

    def _mains_hz(self, fold: Fold) -> float:
        preprocess = self.base.preprocess
        if preprocess.mains_hz != "auto":
            return float(preprocess.mains_hz)
        if not preprocess.follows_mains:
            return USUAL_MAINS_HZ
        found = mains_of([self.trials[index] for index in fold.train])
        if found is None and mains_of(self.trials) is None:
            notify(
                f"No mains hum stands out in these data, so the notch is at "
                f"{USUAL_MAINS_HZ:g} Hz. preprocess.mains_hz=60 moves it."
            )
        return found or USUAL_MAINS_HZ

    def _example(self, index: int, mains_hz: float) -> Example:
        if (index, mains_hz) not in self._examples:
            trial = self.trials[index]
            frames = frames_of(trial, self._extraction(trial.subject, mains_hz))
            self._examples[index, mains_hz] = example_of(trial, frames, self.kind)
        return self._examples[index, mains_hz]

    def _extraction(self, subject: str, mains_hz: float) -> Extraction:
        plain = replace(self.base, mains_hz=mains_hz)
        if self.split.calibration and (subject, mains_hz) not in self._gains:
            self._gains[subject, mains_hz] = self._calibrate(subject, plain)
        return replace(plain, gains=self._gains.get((subject, mains_hz), ()))

    def _calibrate(self, subject: str, plain: Extraction) -> tuple[float, ...]:
        trials = [self.trials[index] for index in self.split.calibration_of(self.entries, subject)]
        frames = [frames_of(trial, plain) for trial in trials]
        amplitudes = np.concatenate([each.amplitudes[each.valid] for each in frames])
        require(len(amplitudes), f"{subject}'s calibration trials have no window without a gap.")
        peak = self.split.calibration_level == "max"
        levels = amplitudes.max(axis=0) if peak else amplitudes.mean(axis=0)
        flat = np.array(trials[0].muscles)[levels <= 1e-9 * levels.max()]
        require(
            not len(flat),
            f"{listed(flat)} is flat in {subject}'s calibration trials. Choose others with "
            "split.calibration, or leave it out with muscles.names.",
        )
        return tuple((1 / levels).tolist())


def _require_classes(subject: str, train: Sequence[Example]) -> None:
    classes = train[0].trial.classes
    require(len(classes) > 1, f"There is only the class {listed(classes)}; two or more are needed.")
    seen = set(np.unique(np.concatenate([e.measured[e.usable] for e in train])).tolist())
    missing = [name for index, name in enumerate(classes) if index not in seen]
    require(
        not missing,
        f"The class {listed(missing)} is missing from the training trials of a decoder for "
        f"{subject}. Add trials of it, choose another split, or leave it out with data.classes.",
    )
