"""Making trials agree with each other: muscles, rate, units and the angle's zero."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from semgx.core.errors import SemgxError, listed, require
from semgx.recordings.assembly.targets import doubt_about_degrees, say_unit
from semgx.recordings.assembly.timebase import same_rate
from semgx.recordings.names import loose
from semgx.recordings.notes import Notes
from semgx.recordings.trial import Series, Trial
from semgx.recordings.units import DEGREE, factor

TURN_DEG = 360.0


def conform(trial: Trial, first: Trial, notes: Notes) -> Trial:
    """`trial` with the muscle order, units and exact rate of `first`, or an error that says why."""
    _require_same_targets(trial, first)
    trial = _in_order_of(trial, first)
    return _at_rate_of(_in_units_of(trial, first, notes), first)


def _require_same_targets(trial: Trial, first: Trial) -> None:
    def described(which: Trial) -> str:
        torque = [f"a torque in {which.torque.unit}"] if which.torque else []
        return " and ".join(torque + (["an angle"] if which.angle else []))

    require(
        described(trial) == described(first),
        f"{first.place} has {described(first)}, but {trial.place} has {described(trial)}. "
        "Name the columns with data.target and data.angle, state units with data.units, or "
        "leave a trial out with data.trials.",
    )


def _in_order_of(trial: Trial, first: Trial) -> Trial:
    if trial.muscles == first.muscles:
        return trial
    spelling = str if set(trial.muscles) == set(first.muscles) else loose
    own = [spelling(name) for name in trial.muscles]
    wanted = [spelling(name) for name in first.muscles]
    require(
        sorted(own) == sorted(set(wanted)),
        f"The trials have different muscles: {first.place} has {listed(first.muscles)}, but "
        f"{trial.place} has {listed(trial.muscles)}. Choose those that all have with "
        "muscles.names=[…], or leave a trial out with data.trials.",
    )
    order = [own.index(name) for name in wanted]
    return replace(
        trial,
        emg=np.ascontiguousarray(trial.emg[:, order]),
        muscles=first.muscles,
        units=tuple(trial.units[index] for index in order),
        sources=tuple(trial.sources[index] for index in order),
    )


def _in_units_of(trial: Trial, first: Trial, notes: Notes) -> Trial:
    if trial.units == first.units:
        return trial
    factors = []
    for muscle, own, wanted in zip(trial.muscles, trial.units, first.units, strict=True):
        scale = 1.0 if own == wanted else own and wanted and factor(own, wanted)
        if not scale:
            raise SemgxError(
                f"'{muscle}' is in {wanted or 'no stated unit'} in {first.place}, but in "
                f"{own or 'no stated unit'} in {trial.place}. Put the unit in each file's "
                f"header, or if all are the same, say {say_unit('emg', own or wanted or '')}."
            )
        if scale != 1.0:
            notes.add(f"The EMG was converted from {own} to {wanted}.", trial.place)
        factors.append(scale)
    return replace(trial, emg=trial.emg * np.array(factors), units=first.units)


def _at_rate_of(trial: Trial, first: Trial) -> Trial:
    if trial.rate_hz == first.rate_hz:
        return trial
    require(
        same_rate(trial.rate_hz, first.rate_hz),
        f"The trials have different rates: {first.place} is at {first.rate_hz:g} Hz, but "
        f"{trial.place} is at {trial.rate_hz:g} Hz. Choose those of one rate with data.trials "
        "or subjects.names. If only the time stamps are off, say data.time_column=none "
        "data.rate_hz=N.",
    )

    def stretched(series: Series | None) -> Series | None:
        """Each target sample stays with its EMG sample."""
        return series and replace(series, time_s=series.time_s * trial.rate_hz / first.rate_hz)

    return replace(
        trial,
        rate_hz=first.rate_hz,
        angle=stretched(trial.angle),
        torque=stretched(trial.torque),
        labels=stretched(trial.labels),
    )


def settle_angles(trials: Sequence[Trial], notes: Notes) -> list[Trial]:
    """Take angles without a unit as degrees if their values allow, and put all in one turn."""
    angles = [trial.angle for trial in trials if trial.angle]
    if not angles:
        return list(trials)
    if unstated := [angle.values for angle in angles if not angle.unit]:
        name = trials[0].angle_source or "angle"
        if doubt := doubt_about_degrees(np.concatenate(unstated)):
            raise SemgxError(
                f"The angle '{name}' has no unit, and {doubt}. Say which it is in with "
                f"{say_unit(name, 'rad')} or {say_unit(name, 'deg')}."
            )
        notes.add(f"The angle '{name}' has no unit and is taken as degrees.")
    settled = []
    for trial, angle, turns in zip(trials, angles, _turns_apart(angles), strict=True):
        if turns:
            notes.add("The angle was moved by a whole turn to match the others.", trial.place)
        values = angle.values - TURN_DEG * turns
        settled.append(replace(trial, angle=Series(angle.time_s, values, DEGREE.symbol)))
    return settled


def _turns_apart(angles: Sequence[Series]) -> list[int]:
    """Trials that start on either side of a sensor's wrap unwrap to ranges a turn apart."""
    known = [angle.values[np.isfinite(angle.values)] for angle in angles]
    middles = [(each.min() + each.max()) / 2 if len(each) else None for each in known]
    home = next((middle for middle in middles if middle is not None), 0.0)
    if any(len(each) and np.ptp(each) > TURN_DEG for each in known):
        return [0] * len(angles)  # a joint that turns round and round has no home
    # Only an offset close to a whole turn is a wrap. Half a turn may be a real difference.
    offsets = [0.0 if middle is None else (middle - home) / TURN_DEG for middle in middles]
    turns = [round(offset) if abs(offset - round(offset)) < 0.25 else 0 for offset in offsets]
    commonest = min(statistics.multimode(turns))
    return [turn - commonest for turn in turns]
