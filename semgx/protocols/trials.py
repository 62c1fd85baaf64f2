"""An experiment's trials, each with the target that it estimates."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from semgx.core.errors import SemgxError, listed, require
from semgx.core.notices import notify
from semgx.decoding.decoder import Decoder
from semgx.models.biomechanics import FOREARM_LENGTH, HAND_LENGTH, Forearm, inverse_dynamics
from semgx.protocols.experiment import Experiment, Subset
from semgx.recordings.assembly.timebase import same_rate
from semgx.recordings.loading import load_trials
from semgx.recordings.subjects import Measures
from semgx.recordings.trial import Trial
from semgx.recordings.units import factor

COMPUTED = "inverse dynamics"

# Later jobs get the very same trial, and so find its frames in the cache.
_with_torque: WeakKeyDictionary[Trial, tuple[Forearm, Trial]] = WeakKeyDictionary()


def trials_of(experiment: Experiment, muscles: Sequence[str] | None = None) -> list[Trial]:
    """Read the data. A torque that was not measured is computed from the angle."""
    data, subset = experiment.data, experiment.subsets.get(experiment.data.name, Subset())
    if data.classes is None:
        data = replace(data, classes=subset.classes)
    muscles = muscles or experiment.muscles.names or subset.muscles
    trials = load_trials(data, experiment.target, experiment.subjects.names, muscles)
    if experiment.target != "torque":
        return trials
    return [trial if trial.torque else _computed(trial, experiment) for trial in trials]


def has_measured_torque(trial: Trial) -> bool:
    return trial.torque is not None and trial.conditions.get("torque") != COMPUTED


def forearm_of(subject: str, measures: Measures, load_kg: float) -> Forearm:
    """Lengths that were not measured are standard fractions of the height."""
    height_m = measures.height_m or 0.0
    forearm_m = measures.forearm_length_m or FOREARM_LENGTH * height_m
    hand_m = measures.hand_length_m or HAND_LENGTH * height_m
    if not (measures.mass_kg and forearm_m and hand_m):
        missing = [] if measures.mass_kg else ["mass_kg"]
        missing += [] if forearm_m and hand_m else ["height_m"]
        raise SemgxError(
            f"The torque is computed from the angle, which needs {subject}'s body measures: "
            f"{listed(missing)}. Give them as subjects.measures.{subject}.{missing[0]}=N, or for "
            f"everyone as data.measures.{missing[0]}=N. If a torque was measured, name its column "
            "with data.target."
        )
    return Forearm.of(measures.mass_kg, forearm_m, hand_m, load_kg)


def _computed(trial: Trial, experiment: Experiment) -> Trial:
    load_kg = trial.conditions.get("load_kg", 0.0)
    if trial.angle is None or isinstance(load_kg, str):
        raise SemgxError(f"{trial.place} needs a torque, or an angle and a number as its load_kg.")
    measures = experiment.subjects.measures_of(trial.subject, trial.measures)
    forearm = forearm_of(trial.subject, measures, load_kg)
    notify(
        "The torque is not measured: it is computed from the elbow's angle (0° with the forearm "
        "hanging), the body measures and the condition load_kg, by inverse dynamics."
    )
    if trial not in _with_torque or _with_torque[trial][0] != forearm:
        conditions = {**trial.conditions, "torque": COMPUTED}
        torque = inverse_dynamics(trial.angle, forearm)
        _with_torque[trial] = forearm, replace(trial, torque=torque, conditions=conditions)
    return _with_torque[trial][1]


def fitted_to(decoder: Decoder, trial: Trial) -> Trial:
    """The trial in the units and the class order of a decoder that was trained elsewhere."""
    require(
        same_rate(trial.rate_hz, decoder.rate_hz),
        f"{trial.place} is at {trial.rate_hz:g} Hz, but the model was trained at "
        f"{decoder.rate_hz:g} Hz. Use data at that rate, or train a model on these.",
    )
    factors = []
    for muscle, own, wanted in zip(trial.muscles, trial.units, decoder.units, strict=True):
        factors.append(factor(own, wanted) if own and wanted else 1.0)
        require(factors[-1], f"{muscle} is in {own}, but the model was trained on {wanted}.")
    labels, known = trial.labels, decoder.target.classes
    if labels:
        indices = [known.index(name) if name in known else np.nan for name in trial.classes]
        own_indices = np.nan_to_num(labels.values, nan=-1).astype(int)
        labels = replace(labels, values=np.array([*indices, np.nan])[own_indices])
    return replace(trial, emg=trial.emg * np.array(factors), labels=labels, classes=known)
