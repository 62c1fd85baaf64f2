"""A search's results as text, the same for the terminal and the page."""

from collections.abc import Sequence

from semgx.core.errors import listed
from semgx.reporting.labels import ANGLE_OR_TORQUE, CLASSES, is_share, shown
from semgx.reporting.tables import Table
from semgx.studies.search.attempts import Attempt, error_name, pareto_front
from semgx.studies.search.conclusion import Conclusion


def _unit(found: Conclusion) -> str:
    return "%" if is_share(found.plan.metric) else found.test.unit


def error_label(found: Conclusion) -> str:
    name = ANGLE_OR_TORQUE.get(found.plan.metric, "error rate")
    return f"Validation {name}" + (f" ({unit})" if (unit := _unit(found)) else "")


def _table(found: Conclusion, title: str, attempts: Sequence[Attempt]) -> Table:
    name = error_name(found.plan.metric)
    notes = {found.smallest.number: "smallest within 1 SE", found.best.number: "best"}
    rows = []
    for each in attempts:
        complete = each.status == "complete"
        scores = (each.error, each.standard_error) if complete else (None, None)
        size = str(each.size or "–")
        note = notes.get(each.number, "" if complete else each.status)
        rows.append([each.words, str(each.number), *(shown(name, x) for x in scores), size, note])
    header = ["Setting", "Trial", error_label(found), "SE", "Weights", ""]
    return Table(f"{title} ({found.label})", header, rows)


def ranking_table(found: Conclusion) -> Table:
    ranked = sorted(found.complete, key=lambda each: (each.error, each.size))
    others = [each for each in found.attempts if each.status != "complete"]
    return _table(found, f"Trials of {found.plan.name}, best first", ranked + others)


def front_table(found: Conclusion) -> Table | None:
    if found.plan.options.objective == "error":
        return None
    return _table(found, "Pareto front of error and size", pareto_front(found.complete))


def summary(found: Conclusion) -> list[str]:
    """The sentences that a search ends with."""
    plan, metric = found.plan, found.plan.metric
    states = [each.status for each in found.attempts]
    counts = listed(f"{states.count(state)} {state}" for state in sorted(set(states)))
    score = f"{shown(metric, found.test.metrics.get(metric))} {_unit(found)}".strip()
    lines = [
        f"Trials: {counts}. Validation has {len(plan.partition.rounds)} folds.",
        f"Best: {found.best.words} ({found.best.topology})",
        f"Smallest within one standard error: {found.smallest.words} ({found.smallest.topology})",
        f"Winner: {found.winner.words}",
        f"Test {(ANGLE_OR_TORQUE | CLASSES)[metric]}: {score} ({found.label}), on trials that "
        f"the search never saw: {listed(found.unseen)}",
    ]
    if plan.partition.across_subjects:
        lines.append("The winner's own report also scores the subjects that the search saw.")
    return lines
