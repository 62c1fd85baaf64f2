"""Runs ranked by a metric, and each one's paired difference from a baseline."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean

from semgx.core.arrays import Array
from semgx.core.errors import listed, require, unknown
from semgx.core.files import spreadsheet_text
from semgx.recordings.names import naturally
from semgx.reporting.labels import RANKED_BY
from semgx.studies.compare.keys import telling_keys
from semgx.studies.compare.paired import TESTS, differences, holm, t_interval
from semgx.studies.compare.runs import Metrics, StoredRun
from semgx.studies.compare.selection import known_key, matching

UNSET = "–"
SUBJECT, TRIAL = "subject", "trial"


@dataclass(frozen=True)
class Options:
    by: Sequence[str] = ()
    """Runs that agree on these keys are averaged. With none, each run stands alone."""
    metric: str | None = None
    baseline: Sequence[str] = ()
    """Conditions, as `matching` takes them. With none, the oldest run is the baseline."""
    test: str = "wilcoxon"


def mean_of(metric: str, found: Iterable[Metrics]) -> float | None:
    """The mean of the finite values of `metric`, if there are any."""
    values = [each[metric] for each in found if math.isfinite(each.get(metric, math.nan))]
    return fmean(values) if values else None


def _means(metric: str, named: Iterable[tuple[str, Metrics]]) -> dict[str, float]:
    found: dict[str, list[Metrics]] = {}
    for name, metrics in named:
        found.setdefault(name, []).append(metrics)
    means = {name: mean_of(metric, found[name]) for name in naturally(found)}
    return {name: mean for name, mean in means.items() if mean is not None}


@dataclass(eq=False)
class Row:
    """One run, or the mean of those that share `values`."""

    runs: list[StoredRun]
    values: Mapping[str, str]
    metric: str

    @property
    def label(self) -> str:
        words = " ".join(f"{key}={value}" for key, value in self.values.items())
        return words or self.runs[0].short_id

    @cached_property
    def score(self) -> float:
        """Over all held-out windows, as in `metrics.json`."""
        return fmean(run.metrics[self.metric] for run in self.runs)

    @cached_property
    def subjects(self) -> dict[str, float]:
        return _means(self.metric, (each for run in self.runs for each in run.subjects.items()))

    def trials(self, subject: str) -> dict[str, float]:
        """Nothing unless every run's are known, since a mean of some would pass for all."""
        owner, runs = spreadsheet_text(subject), [r for r in self.runs if subject in r.subjects]
        if not all(run.trials for run in runs):
            return {}
        found = (each for run in runs for each in run.trials.items())
        return _means(self.metric, ((place[1], m) for place, m in found if place[0] == owner))

    @cached_property
    def units(self) -> tuple[str, dict[str, float]]:
        """The scores of the subjects, or of the trials if there is one subject."""
        if len(self.subjects) == 1:
            return TRIAL, self.trials(*self.subjects)
        return SUBJECT, self.subjects


@dataclass(frozen=True)
class Difference:
    """`row` less the baseline, in each subject or trial (`unit`) that both have."""

    row: Row
    unit: str
    changes: Array
    left_out: int
    """The subjects and trials that only one of the two has."""
    interval: tuple[float, float]
    p: float
    holm_p: float = 1.0

    @property
    def mean(self) -> float:
        return float(self.changes.mean())


@dataclass(frozen=True)
class Section:
    """Rows with the same target, metric and data set, best first."""

    metric: str
    rows: list[Row]
    baseline: Row
    differences: list[Difference] = field(default_factory=list)

    @property
    def runs(self) -> list[StoredRun]:
        return [run for row in self.rows for run in row.runs]

    @property
    def keys(self) -> list[str]:
        return list(self.baseline.values)

    @cached_property
    def ranks(self) -> dict[Row, int]:
        return {row: rank for rank, row in enumerate(self.rows, 1)}

    @cached_property
    def label(self) -> str:
        """What every table and figure is marked with."""
        first = self.baseline.runs[0]
        marks = ["simulated data" if first.simulated else f"data: {data_set_of(first)}"]
        if self.metric.startswith("track_"):
            marks += sorted({run.tags.get("robot", "robot") for run in self.runs} - {"robot"})
        return ", ".join(marks)


@dataclass(frozen=True)
class Comparison:
    options: Options
    sections: list[Section]
    left_out: list[StoredRun]
    """The runs that did not finish, or lack the metric."""


def data_set_of(run: StoredRun) -> str:
    return run.params.get("data.name", UNSET)


def higher_is_better(metric: str) -> bool:
    return any(word in metric for word in ("accuracy", "r2", "passed"))


def compare(runs: Sequence[StoredRun], options: Options) -> Comparison:
    """`runs` are oldest first."""
    options = replace(options, by=[known_key(runs, key) for key in options.by])
    finished = [run for run in runs if run.status == "FINISHED" and run.metrics]
    causes = dict.fromkeys(run.tags.get("semgx.error", run.status) for run in runs)
    require(finished, f"None of these {len(runs)} runs has finished with scores: {listed(causes)}")
    scored = {run: metric for run in finished if (metric := _metric_of(run, options.metric))}
    if not scored:
        known = sorted({name for run in finished for name in run.metrics})
        raise unknown("metric", options.metric or RANKED_BY[0], known)
    baselines = list(scored)
    for condition in options.baseline:
        baselines = matching(baselines, condition)
    # The same recordings are one data set, under whatever name they were read.
    names: dict[str, str] = {}
    groups: dict[tuple[object, ...], list[StoredRun]] = {}
    for run, metric in scored.items():
        name = names.setdefault(run.params.get("data_checksum", run.run_id), data_set_of(run))
        kind = run.params.get("target"), run.tags.get("unit"), metric
        groups.setdefault((*kind, name, run.simulated), []).append(run)
    sections = [_section(own, scored[own[0]], set(baselines), options) for own in groups.values()]
    return Comparison(options, sections, [run for run in runs if run not in scored])


def _metric_of(run: StoredRun, wanted: str | None) -> str | None:
    name = wanted or next((name for name in RANKED_BY if name in run.metrics), "")
    return name if math.isfinite(run.metrics.get(name, math.nan)) else None


def _section(
    runs: Sequence[StoredRun], metric: str, baselines: set[StoredRun], options: Options
) -> Section:
    keys = options.by or telling_keys(runs)
    found: dict[object, Row] = {}
    for run in runs:
        values = {key: UNSET if (value := run.value(key)) is None else value for key in keys}
        group = tuple(values.values()) if options.by else run
        found.setdefault(group, Row([], values, metric)).runs.append(run)
    rows = list(found.values())
    baseline = next((row for row in rows if baselines.intersection(row.runs)), rows[0])
    rows.sort(key=lambda row: -row.score if higher_is_better(metric) else row.score)
    others = (row for row in rows if row is not baseline)
    paired = [each for row in others if (each := _difference(row, baseline, options.test))]
    adjusted = zip(paired, holm([each.p for each in paired]), strict=True)
    return Section(metric, rows, baseline, [replace(each, holm_p=p) for each, p in adjusted])


def _difference(row: Row, baseline: Row, test: str) -> Difference | None:
    """None with fewer than two pairs."""
    unit, own, other = SUBJECT, row.subjects, baseline.subjects
    left_out = len(own.keys() ^ other.keys())
    if len(shared := own.keys() & other.keys()) == 1:
        unit, own, other = TRIAL, row.trials(*shared), baseline.trials(*shared)
        left_out += len(own.keys() ^ other.keys())
    names = [name for name in own if name in other]
    if len(names) < 2:
        return None
    changes = differences([own[name] for name in names], [other[name] for name in names])
    return Difference(row, unit, changes, left_out, t_interval(changes), TESTS[test](changes))
