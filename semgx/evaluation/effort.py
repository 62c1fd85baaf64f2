"""What the muscles did, whatever the decoder: fatigue within trials, effort between conditions."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import stdtr

from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.decoding.front_end import FrontEnd
from semgx.evaluation.examples import USUAL_MAINS_HZ, mains_of
from semgx.recordings.trial import Trial
from semgx.signal.design import HIGHEST_EDGE, butterworth, notch
from semgx.signal.features import FeatureSet, resolve

WINDOW_S = 0.25
BAND_HZ = (20.0, 450.0)
LOWEST_RATE_HZ = 150.0
FEWEST_WINDOWS = 6
CHANCE = 0.001  # a fall must be this unlikely by chance, as a run has many trials and muscles
NO_ASSISTANCE = ("none", "no", "off", "without", "0")

_tables: WeakKeyDictionary[Trial, tuple[Array, Array]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Analysis:
    """What is reported beside the score."""

    controls: bool = True
    """Whether to train and log the controls. Turning them off halves a sweep's time."""
    fatigue_limit: float = 0.15
    """Warn when a muscle's median frequency falls by more than this share within a trial."""
    condition: str = "exoskeleton"
    """Muscle RMS is compared between the levels of this condition, where trials have it."""

    def __post_init__(self) -> None:
        require(0 < self.fatigue_limit <= 1, "analysis.fatigue_limit must be above 0, up to 1.")


@dataclass(frozen=True)
class Fatigue:
    """A trial's trend in the muscle whose median frequency falls most, as shares of the start."""

    subject: str
    trial: str
    muscle: str
    median_change: float
    mean_change: float
    warned: bool


@dataclass(frozen=True)
class Effort:
    """Each muscle's RMS at each level, relative to the first: (subjects, levels, muscles)."""

    condition: str
    levels: list[str]
    muscles: tuple[str, ...]
    relative_rms: Array


def _windows(trial: Trial) -> tuple[Array, Array]:
    """Each window's time, and its RMS, median and mean frequency as (windows, 3, muscles)."""
    if trial not in _tables:
        rate_hz, muscles = trial.rate_hz, len(trial.muscles)
        band = butterworth(rate_hz, BAND_HZ[0], min(BAND_HZ[1], HIGHEST_EDGE * rate_hz))
        hum = notch(rate_hz, mains_of([trial]) or USUAL_MAINS_HZ)
        length = round(WINDOW_S * rate_hz)
        features = FeatureSet(resolve(["RMS", "MDF", "MNF"]), rate_hz, length, length, muscles)
        frames = FrontEnd([band, hum] if hum else [band], features, 0).process(trial.emg)
        _tables[trial] = (
            frames.time_s[frames.valid],
            frames.inputs[frames.valid].reshape(-1, 3, muscles),
        )
    return _tables[trial]


def trend(time_s: Array, values: Array) -> tuple[float, float]:
    """A fitted line's change from first to last time as a share of its start, and the one-sided
    chance of a fall so steep with no trend."""
    centred = time_s - time_s.mean()
    slope = centred @ values / (centred @ centred)
    start, freedom = values.mean() + slope * centred[0], len(values) - 2
    scatter = np.sum((values - values.mean() - slope * centred) ** 2) / freedom
    if start <= 0 or slope == 0:
        return 0.0, 1.0
    standard_error = max(np.sqrt(scatter / (centred @ centred)), 1e-12)
    return float(slope * np.ptp(time_s) / start), float(stdtr(freedom, slope / standard_error))


def fatigue_of(trial: Trial, limit: float) -> Fatigue | None:
    """The trend over each muscle's more active windows. None if the trial is too short or slow."""
    if trial.rate_hz < LOWEST_RATE_HZ or trial.duration_s < 2 * FEWEST_WINDOWS * WINDOW_S:
        return None
    time_s, table = _windows(trial)
    if len(time_s) < 2 * FEWEST_WINDOWS:
        return None
    found = []
    for muscle, (rms, median, mean) in zip(trial.muscles, table.T, strict=True):
        active = rms >= np.median(rms)
        change, chance = trend(time_s[active], median[active])
        mean_change, _ = trend(time_s[active], mean[active])
        warned = change < -limit and chance < CHANCE
        found.append(Fatigue(trial.subject, trial.name, muscle, change, mean_change, warned))
    return min(found, key=lambda each: (not each.warned, each.median_change))


def effort_of(trials: Sequence[Trial], condition: str) -> Effort | None:
    """None unless some subject has trials at every one of two or more levels."""
    squares: dict[str, dict[str, list[Array]]] = {}
    for trial in trials:
        if (
            level := trial.conditions.get(condition)
        ) is not None and trial.rate_hz >= LOWEST_RATE_HZ:
            name = level if isinstance(level, str) else f"{level:g}"
            squares.setdefault(trial.subject, {}).setdefault(name, []).append(
                _windows(trial)[1][:, 0] ** 2
            )
    levels = sorted(
        {level for own in squares.values() for level in own},
        key=lambda level: (level.lower() not in NO_ASSISTANCE, level.lower() == "powered", level),
    )
    complete = [own for own in squares.values() if len(own) == len(levels)]
    if len(levels) < 2 or not complete:
        return None
    rms = np.sqrt(
        [[np.concatenate(own[level]).mean(axis=0) for level in levels] for own in complete]
    )
    relative = np.divide(rms, rms[:, :1], out=np.ones_like(rms), where=rms[:, :1] > 0)
    return Effort(condition, levels, trials[0].muscles, relative)
