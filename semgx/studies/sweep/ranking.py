"""A sweep's jobs from best to worst, as tables and as CSV."""

from collections.abc import Sequence
from dataclasses import dataclass

from semgx.core.files import csv_text
from semgx.reporting.labels import LABELS, RANKED_BY, heading, is_share, shown, unit_of
from semgx.reporting.record import RunRecord
from semgx.reporting.tables import Table
from semgx.studies.sweep.jobs import JobResult

COLUMNS = ("rmse", "rmse_sd", "r2", "accuracy", "accuracy_sd", "argmax_accuracy", "track_rmse")


@dataclass(frozen=True)
class Ranking:
    """Jobs whose scores are in the same metric and unit, best first."""

    metric: str
    unit: str
    jobs: list[tuple[JobResult, RunRecord]]

    @property
    def is_fair(self) -> bool:
        """Whether all were scored on the same data, split in the same way."""
        return len({(r.params["data_checksum"], r.params["split"]) for _, r in self.jobs}) == 1

    def table(self) -> Table:
        records, keys = [r for _, r in self.jobs], list(self.jobs[0][0].entry.differences)
        wanted = dict.fromkeys((self.metric, *COLUMNS, "model_size"))
        metrics = [name for name in wanted if any(name in r.metrics for r in records)]
        rows = [
            [str(rank), *job.entry.differences.values()]
            + [shown(name, record.metrics.get(name)) for name in metrics]
            for rank, (job, record) in enumerate(self.jobs, 1)
        ]
        marks = ["simulated data"] * any(r.tags["simulated"] == "true" for r in records)
        marks += sorted({r.tags["robot"] for r in records if "robot" in r.tags} - {"robot"})
        title = f"Ranked by {heading(self.metric, '')}" + f" ({', '.join(marks)})" * bool(marks)
        return Table(title, ["Rank", *keys, *(heading(m, self.unit) for m in metrics)], rows)


def rankings(results: Sequence[JobResult]) -> list[Ranking]:
    """More than one only if the jobs estimate different things."""
    groups: dict[tuple[str, str], list[tuple[JobResult, RunRecord]]] = {}
    for result in results:
        if result.record and (metric := _ranked_by(result.record)):
            groups.setdefault((metric, result.record.tags["unit"]), []).append(
                (result, result.record)
            )
    found = []
    for (metric, unit), jobs in groups.items():
        sign = -1 if is_share(metric) else 1
        scores = {job.entry.number: sign * record.metrics[metric] for job, record in jobs}
        found.append(Ranking(metric, unit, sorted(jobs, key=lambda j: scores[j[0].entry.number])))
    return found


def score_of(result: JobResult) -> str:
    """The job's main score in words, if it has one."""
    if not (result.record and (metric := _ranked_by(result.record))):
        return ""
    value = shown(metric, result.record.metrics[metric])
    unit = unit_of(metric, result.record.tags["unit"])
    return f"{LABELS[metric]} {value} {unit}".rstrip()


def ranking_csv(results: Sequence[JobResult]) -> str:
    """Every job with every metric. Jobs without a rank come last."""
    ranked = [(n, job) for each in rankings(results) for n, (job, _) in enumerate(each.jobs, 1)]
    has_rank = {job.entry.number for _, job in ranked}
    jobs = [*ranked, *(("", job) for job in results if job.entry.number not in has_rank)]
    metrics = list(dict.fromkeys(m for j in results if j.record for m in j.record.metrics))
    header = ["rank", "job", *results[0].entry.differences, "status", "simulated", *metrics]
    rows = (
        [
            *(rank, job.entry.number, *job.entry.differences.values(), job.status),
            job.record.tags["simulated"] if job.record else "",
            *(job.record.metrics.get(name, "") if job.record else "" for name in metrics),
            *(str(job.folder or ""), job.record.run_id if job.record else "", job.cause),
        ]
        for rank, job in jobs
    )
    return csv_text([*header, "folder", "run_id", "cause"], rows)


def _ranked_by(record: RunRecord) -> str | None:
    return next((name for name in RANKED_BY if name in record.metrics), None)
