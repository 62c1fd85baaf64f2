"""Which columns of a recording are the target, and their values in degrees or N·m."""

from dataclasses import dataclass, replace

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, listed, require
from semgx.recordings.columns import column, kind_of, of_kind, unit_of
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.names import loose
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.trial import Series, TargetKind
from semgx.recordings.units import ARBITRARY, BASE_UNITS, DEGREE, known_unit
from semgx.recordings.vocabulary import Kind

WRAP_JUMP_DEG = 270.0
LARGEST_RADIANS = 2 * np.pi + 0.1
LARGEST_DEGREES = 720.0
# Ninapro's `restimulus` is its `stimulus` corrected to when the movement really took place.
USUAL_NAMES = ("angle", "torque", "force", "class", "label", "restimulus")
DESCRIPTIONS = {
    "angle": "an angle",
    "torque": "a torque",
    "force": "a force",
    "label": "a class label",
    "emg": "EMG",
}
EXPERIMENTS = {"angle": "angle", "torque": "torque", "force": "torque", "label": "gesture"}


@dataclass(frozen=True)
class TargetColumns:
    """The columns that an experiment's target comes from."""

    angle: Channel | None = None
    torque: Channel | None = None
    label: Channel | None = None

    @property
    def used(self) -> list[Channel]:
        return [channel for channel in (self.angle, self.torque, self.label) if channel]


def choose_targets(recording: Recording, data: DataSpec, target: TargetKind) -> TargetColumns:
    """The named columns, or else the only ones of the right kind. A class may have none."""
    named = column(recording, data.target, "data.target column") if data.target else None
    if target == "class":
        if named:
            _refuse(named, target, "angle", "torque", "force", "emg")
        return TargetColumns(label=named or only_column(recording, "label", "data.target"))
    if target == "angle":
        angle = named or only_column(recording, "angle", "data.target")
        if angle is None:
            raise no_target(recording, target)
        _refuse(angle, target, "torque", "force", "label")
        return TargetColumns(angle=angle)
    return _torque_columns(recording, named, data.angle)


def _torque_columns(
    recording: Recording, named: Channel | None, angle_name: str | None
) -> TargetColumns:
    angle = column(recording, angle_name, "data.angle column") if angle_name else None
    torque = (
        named
        or only_column(recording, "torque", "data.target")
        or only_column(recording, "force", "data.target")
        or angle
        or only_column(recording, "angle", "data.target")
    )
    if torque is None:
        raise no_target(recording, "torque")
    _refuse(torque, "torque", "label")
    if torque is angle or kind_of(torque) == "angle":
        return TargetColumns(angle=torque)
    if angle is None:
        angle = _obvious([each for each in of_kind(recording, "angle") if _converts(each)])
    return TargetColumns(angle=angle, torque=torque)


def only_column(recording: Recording, kind: Kind, key: str) -> Channel | None:
    """The one column of a kind, if there is any. With several, `key` has to choose."""
    candidates = of_kind(recording, kind)
    chosen = _obvious(candidates)
    if candidates and chosen is None:
        raise SemgxError(
            f"Several columns hold {DESCRIPTIONS[kind]}: "
            f"{listed(each.name for each in candidates)}. Choose one with {key}."
        )
    return chosen


def _obvious(candidates: list[Channel]) -> Channel | None:
    if len(candidates) > 1:
        candidates = [each for each in candidates if loose(each.name) in USUAL_NAMES]
    return candidates[0] if len(candidates) == 1 else None


def no_target(recording: Recording, target: TargetKind) -> SemgxError:
    """The error for data that lack an experiment's kind of target, with what they do have."""
    kinds = {kind_of(channel): channel.name for channel in recording.channels}
    present = "".join(
        f" '{name}' is {DESCRIPTIONS[kind]}, which suits experiment={EXPERIMENTS[kind]}."
        for kind, name in kinds.items()
        if kind in EXPERIMENTS
    )
    other_way = (
        "If file names give the class, say so with data.pattern, such as '{class}_{trial}'."
        if target == "class"
        else "If it is in a file of its own, say so with data.pattern, such as "
        "'{subject}/{trial}/{part}'."
    )
    return SemgxError(
        f"This experiment's target is the {target}, and no column is plainly that.{present}\n"
        f"Name one of {listed(recording.names)} with data.target=COLUMN. {other_way}"
    )


def _refuse(channel: Channel, target: TargetKind, *wrong: Kind) -> None:
    kind = kind_of(channel) if channel.categories is None else "label"
    if kind in wrong:
        instead = f", or run experiment={EXPERIMENTS[kind]}" if kind in EXPERIMENTS else ""
        raise SemgxError(
            f"This experiment's target is the {target}, but the column '{channel.name}' is "
            f"{DESCRIPTIONS[kind]}. Name another with data.target=COLUMN{instead}."
        )


def _converts(channel: Channel) -> bool:
    unit = known_unit(unit_of(channel))
    return unit.quantity == "angle" if unit else unit_of(channel) is None


def in_degrees(channel: Channel, series: Series) -> Series:
    """An angle in degrees, without its jumps at ±180° or 360°. No stated unit stays ''."""
    require(
        _converts(channel),
        f"The angle '{channel.name}' is in {unit_of(channel)}, not in degrees or radians. "
        f"Calibrate it, or if the unit is wrong, say {say_unit(channel.name, 'deg')}.",
    )
    unit = known_unit(unit_of(channel))
    values = series.values * (unit.size if unit else 1.0)
    known = np.isfinite(values)
    values[known] = np.unwrap(values[known], discont=WRAP_JUMP_DEG, period=360.0)
    return Series(series.time_s, values, DEGREE.symbol if unit else "")


def in_newton_metres(channel: Channel, series: Series) -> Series:
    """A torque in N·m or a force in N. Any other unit stays as it is."""
    unit = known_unit(unit_of(channel))
    if unit and unit.quantity in ("torque", "force"):
        return Series(series.time_s, series.values * unit.size, BASE_UNITS[unit.quantity].symbol)
    return replace(series, unit=unit_of(channel) or ARBITRARY)


def doubt_about_degrees(values: Array) -> str | None:
    """Why an angle without a unit cannot be taken as degrees, if it cannot."""
    known = values[np.isfinite(values)]
    if not len(known) or known.min() == known.max():
        return None
    span = f"it runs from {known.min():.3g} to {known.max():.4g}"
    if np.abs(known).max() <= LARGEST_RADIANS:
        return f"{span}, as radians would"
    return f"{span}, as raw counts would" if np.abs(known).max() > LARGEST_DEGREES else None


def say_unit(name: str, unit: str) -> str:
    """The override that states a column's unit."""
    return f"'+data.units={{{name}: {unit}}}'"
