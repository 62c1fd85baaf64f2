"""A comparison's tables as text, the same for the terminal, the page, Markdown and LaTeX."""

import re
from collections.abc import Sequence

import numpy as np

from semgx.evaluation.statistics import spread
from semgx.reporting import labels
from semgx.reporting.labels import shown
from semgx.reporting.tables import Table
from semgx.studies.compare.comparison import (
    UNSET,
    Comparison,
    Difference,
    Options,
    Row,
    Section,
    higher_is_better,
    mean_of,
)
from semgx.studies.compare.keys import differing_keys
from semgx.studies.compare.runs import StoredRun

BESIDE = ("rmse", "r2", "accuracy", "argmax_accuracy", "track_rmse")
SMALLEST_P_SHOWN, LONGEST_CAUSE = 0.001, 160


def heading(section: Section, metric: str | None = None, label: str | None = None) -> str:
    """A metric's name, or `label`, with the metric's unit."""
    target_unit = section.baseline.runs[0].tags.get("unit", "")
    return labels.heading(metric or section.metric, target_unit, label=label)


def one_line(text: str) -> str:
    """Control characters would break a table's row, or steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    lines = [list(map(one_line, cells)) for cells in (header, *rows)]
    return Table(one_line(title), lines[0], lines[1:])


def _number(metric: str, value: float | None) -> str:
    return f"{value:.0f}" if metric == "model_size" and value is not None else shown(metric, value)


def _identity(row: Row, options: Options) -> str:
    return str(len(row.runs)) if options.by else row.runs[0].short_id


def score_table(section: Section, options: Options) -> Table:
    metric, runs = section.metric, section.runs
    beside = [
        m for m in (*BESIDE, "model_size") if m != metric and any(m in r.metrics for r in runs)
    ]
    rows = []
    for row, rank in section.ranks.items():
        found = spread(list(row.units[1].values()))
        mean_and_sd = " ± ".join(_number(metric, found[name]) for name in ("mean", "sd") if found)
        scores = [_number(m, mean_of(m, (run.metrics for run in row.runs))) for m in beside]
        names = [str(rank), _identity(row, options), *row.values.values()]
        rows.append([*names, _number(metric, row.score), mean_and_sd or UNSET, *scores])
    units = " or ".join(sorted({row.units[0] for row in section.rows}))
    header = ["Rank", "Runs" if options.by else "Run", *section.keys, heading(section)]
    header += [f"By {units}", *(heading(section, m) for m in beside)]
    if any(run.tags.get("robot") == "simulated robot" for run in runs):
        header = [cell.replace("Robot RMSE", "Sim. robot RMSE") for cell in header]
    return _table(f"Ranked by {labels.LABELS.get(metric, metric)} ({section.label})", header, rows)


def _p(value: float) -> str:
    return f"<{SMALLEST_P_SHOWN}" if value < SMALLEST_P_SHOWN else f"{value:.3f}"


def _change_cells(each: Difference, metric: str) -> list[str]:
    mean, low, high = ("+" * (x > 0) + _number(metric, x) for x in (each.mean, *each.interval))
    better = np.count_nonzero(each.changes > 0 if higher_is_better(metric) else each.changes < 0)
    pairs = f"{better} of {len(each.changes)} {each.unit}s"
    return [mean, f"{low} to {high}", pairs, _p(each.p), _p(each.holm_p)]


def difference_table(section: Section, options: Options) -> Table | None:
    if not section.differences:
        return None
    baseline = f"rank {section.ranks[section.baseline]}, {section.baseline.label}"
    change = heading(
        section, label=f"Change in {labels.LABELS.get(section.metric, section.metric)}"
    )
    tests = [f"{options.test.capitalize()} p", "Holm p"]
    rows = [
        [str(section.ranks[d.row]), *d.row.values.values(), *_change_cells(d, section.metric)]
        for d in section.differences
    ]
    header = ["Rank", *section.keys, change, "95% CI", "Better in", *tests]
    return _table(f"Paired differences from {baseline} ({section.label})", header, rows)


def other_keys_table(section: Section) -> Table | None:
    """The differing keys that have no column, with the ranks that have each value."""
    rows = []
    for key in (key for key in differing_keys(section.runs) if key not in section.keys):
        ranks: dict[str, dict[str, None]] = {}
        for row, rank in section.ranks.items():
            for run in row.runs:
                ranks.setdefault(run.params.get(key, UNSET), {})[str(rank)] = None
        rows += [[key, value, ", ".join(own)] for value, own in ranks.items()]
    return _table("", ["Key", "Value", "Ranks"], rows) if rows else None


def cause_of(run: StoredRun, options: Options) -> str:
    """Why a run is not compared."""
    lacking = f"It has no {options.metric or 'score'}." if run.status == "FINISHED" else ""
    return run.tags.get("semgx.error", lacking)


def left_out_table(found: Comparison) -> Table | None:
    rows = [
        [run.short_id, run.name, run.status, cause_of(run, found.options)[:LONGEST_CAUSE]]
        for run in reversed(found.left_out)
    ]
    return _table("Not compared", ["Run", "Name", "Status", "Cause"], rows) if rows else None
