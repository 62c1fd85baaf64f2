"""The trials that a session asks of each subject, in order."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from semgx.core.errors import require
from semgx.protocols.session.options import Session
from semgx_devices.simulation import Movement

SESSION_CONDITIONS = ("load_kg", "period_s")


@dataclass(frozen=True)
class PlannedTrial:
    name: str
    movement: Movement
    conditions: dict[str, float | str]


def plan_trials(session: Session) -> list[PlannedTrial]:
    """One block for each combination of conditions, so that the rig is changed seldom."""
    return [
        trial
        for levels in product(*session.conditions.values())
        for trial in _block(session, dict(zip(session.conditions, levels, strict=True)))
    ]


def planned_trials(session: Session) -> list[str]:
    """The names of the trials that each subject will have."""
    return [trial.name for trial in plan_trials(session)]


def _block(session: Session, levels: dict[str, float | str]) -> Iterator[PlannedTrial]:
    suffix = "".join(
        f"_{level}" if isinstance(level, str) else f"_{name}{level:g}"
        for name, level in levels.items()
    )
    session = _at_levels(session, levels)
    conditions = {name: getattr(session, name) for name in SESSION_CONDITIONS} | levels
    movement = Movement(
        session.joint,
        session.movement,
        session.start_deg,
        session.end_deg,
        session.period_s,
        session.cycles,
        session.hold_s,
        session.load_kg,
        exoskeleton=str(levels.get("exoskeleton", "none")),
        resisted=session.torque_sensor,
    )
    numbers = range(1, session.trials + 1)
    if session.movement != "gestures":
        yield from (PlannedTrial(f"trial{n}{suffix}", movement, conditions) for n in numbers)
        return
    for part, number, gesture in product(session.gesture_sets, numbers, session.gestures):
        name = f"{part}_rep{number:02}_{gesture}{suffix}"
        yield PlannedTrial(name, replace(movement, gesture=gesture), conditions)


def _at_levels(session: Session, levels: dict[str, float | str]) -> Session:
    """The session with a load or period that is a condition in place of its own."""
    numbers = {name: levels.get(name, getattr(session, name)) for name in SESSION_CONDITIONS}
    for name, level in numbers.items():
        require(not isinstance(level, str), f"acquire.conditions.{name} takes numbers: '{level}'.")
    return replace(session, load_kg=float(numbers["load_kg"]), period_s=float(numbers["period_s"]))
