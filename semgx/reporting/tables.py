"""A run's tables as text, the same for the terminal and the report."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from semgx.reporting.findings import Findings
from semgx.reporting.labels import ANGLE_OR_TORQUE, CLASSES, LIVE, ROBOT, heading, shown

CONTROLS = {
    "constant": "Training mean",
    "shifted": "Shifted EMG",
    "angle_only": "Angle only",
    "emg_only": "EMG only",
}
CLASS_CONTROLS = {"constant": "Commonest class", "shifted": "Shuffled labels"}
SAME_WITHOUT = {"raw_rmse": "rmse", "voted_accuracy": "accuracy"}  # a Kalman filter, or a vote


@dataclass(frozen=True)
class Table:
    """`summary` rows are set apart under the others."""

    title: str
    header: list[str]
    rows: list[list[str]]
    summary: list[list[str]] = field(default_factory=list)


def _cells(
    name: str, found: Mapping[str, float], metrics: list[str], pattern: str = "{}"
) -> list[str]:
    return [name, *(shown(metric, found.get(pattern.format(metric))) for metric in metrics)]


def score_table(findings: Findings) -> Table:
    """By subject, or by trial when there is one subject."""
    overall, units = findings.metrics, findings.scores.units
    labels = (CLASSES if findings.target.kind == "class" else ANGLE_OR_TORQUE) | ROBOT
    labels |= {} if findings.outcome.predictions else LIVE
    repeated = [m for m, other in SAME_WITHOUT.items() if overall.get(m) == overall.get(other)]
    metrics = [metric for metric in labels if metric in overall and metric not in repeated]
    unit = "Subject" if len(findings.scores.subjects) > 1 else "Trial"
    rows = [_cells(name, found, metrics) for name, found in units.items()]
    summary = [_cells("Pooled", overall, metrics)]
    if len(units) > 1:
        summary += [
            _cells("Mean", overall, metrics, "{}_mean"),
            _cells("SD", overall, metrics, "{}_sd"),
        ]
        summary += [_cells("CI 2.5%", overall, metrics, "{}_ci_low")]
        summary += [_cells("CI 97.5%", overall, metrics, "{}_ci_high")]
    marks = [findings.label, *([findings.robot] if findings.outcome.traces else [])]
    header = [unit, *(heading(metric, *findings.units) for metric in metrics)]
    return Table(f"Scores by {unit.lower()} ({', '.join(marks)})", header, rows, summary)


def control_table(findings: Findings) -> Table | None:
    if not findings.outcome.controls:
        return None
    is_class = findings.target.kind == "class"
    metrics = ["accuracy", "argmax_accuracy"] if is_class else ["rmse", "r2", "abs_error"]
    header = ["Model", *(heading(m, *findings.units) for m in metrics)]
    rows = [_cells("This decoder", findings.metrics, metrics)] + [
        _cells(label, findings.metrics, metrics, f"control_{name}_{{}}")
        for name, label in (CLASS_CONTROLS if is_class else CONTROLS).items()
        if name in findings.outcome.controls
    ]
    return Table(f"Controls ({findings.label})", header, rows)


def class_table(findings: Findings) -> Table | None:
    if findings.target.kind != "class" or not findings.outcome.predictions:
        return None
    rows = [
        [name, str(counts.sum()), *(shown("share", counts[i] / counts.sum()) for i in (index, -1))]
        for index, (name, counts) in enumerate(
            zip(findings.target.classes, findings.confusion(), strict=True)
        )
        if counts.any()
    ]
    header = ["Class", "Windows", "Recognised (%)", "Rejected (%)"]
    return Table(f"Recognition rate by class ({findings.label})", header, rows)


def effort_table(findings: Findings) -> Table | None:
    if (effort := findings.effort) is None:
        return None
    means = effort.relative_rms.mean(axis=0).T
    rows = [
        [m, *(shown("share", x) for x in row)] for m, row in zip(effort.muscles, means, strict=True)
    ]
    summary = [["Mean", *(shown("share", x) for x in np.mean(means, axis=0))]]
    title = f"Muscle RMS by {effort.condition}, in % of '{effort.levels[0]}' ({findings.label})"
    return Table(title, ["Muscle", *effort.levels], rows, summary)


def fatigue_table(findings: Findings) -> Table | None:
    if not findings.fatigue:
        return None
    header = [
        "Trial",
        "Muscle that fell most",
        "Median frequency (%)",
        "Mean frequency (%)",
        "Warning",
    ]
    rows = [
        [
            f"{each.subject}/{each.trial}",
            each.muscle,
            f"{100 * each.median_change:+.1f}",
            f"{100 * each.mean_change:+.1f}",
            "fatigue?" if each.warned else "",
        ]
        for each in findings.fatigue
    ]
    return Table(f"Fatigue: change over each trial ({findings.label})", header, rows)
