"""Reading runs from MLflow, with their scores by subject and by trial."""

import csv
import gc
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from semgx.core.errors import unknown
from semgx.reporting.artifacts import Artifacts
from semgx.reporting.run_folder import TRIALS
from semgx.reporting.store import Store, reaching

if TYPE_CHECKING:
    from mlflow.entities import Run

PAGE, SHORT_ID = 1000, 8
KIND, PARENT = "semgx.kind", "mlflow.parentRunId"
Metrics = Mapping[str, float]
TrialScores = Mapping[tuple[str, str], Metrics]


@dataclass(eq=False)
class StoredRun:
    """What one `semgx run`, or one job of a sweep, logged."""

    run_id: str
    name: str
    status: str
    started_ms: int
    params: Mapping[str, str]
    tags: Mapping[str, str]
    metrics: Metrics
    subjects: Mapping[str, Metrics]
    read_trials: Callable[[], TrialScores] = dict

    @property
    def short_id(self) -> str:
        return self.run_id[:SHORT_ID]

    @property
    def simulated(self) -> bool:
        return self.tags.get("simulated") == "true"

    @cached_property
    def trials(self) -> TrialScores:
        """By subject and trial, both as `trials.csv` spells them. Read on first use."""
        return self.read_trials()

    def value(self, key: str) -> str | None:
        """A parameter, or else a tag such as `sweep`."""
        return self.params.get(key, self.tags.get(key))


def search_all(store: Store, experiment_ids: Sequence[str], condition: str) -> list["Run"]:
    """Every run that matches an MLflow filter, newest first."""
    runs: list[Run] = []
    token = None
    while True:
        page = store.client.search_runs(
            list(experiment_ids), condition, max_results=PAGE, page_token=token
        )
        runs += page
        if not (token := page.token):
            return runs


def read_runs(store: Store, experiments: Sequence[str] = ()) -> list[StoredRun]:
    """The runs of these experiments, or of all, oldest first. A search's trials are not runs."""
    with reaching(store.uri), _without_collecting():
        known = {each.name: each.experiment_id for each in store.client.search_experiments()}
        for name in experiments:
            if name not in known:
                raise unknown("experiment", name, sorted(known.keys() - {"Default"}))
        ids = [known[name] for name in experiments or known]
        subjects: dict[str, dict[str, Metrics]] = {}
        for child in search_all(store, ids, f"tags.`{KIND}` = 'subject'"):
            if subject := child.data.params.get("subject"):
                subjects.setdefault(child.data.tags[PARENT], {})[subject] = child.data.metrics
        runs = search_all(store, ids, f"tags.`{KIND}` = 'run'")
    return [stored_run(store, run, subjects.get(run.info.run_id, {})) for run in reversed(runs)]


@contextmanager
def _without_collecting() -> Iterator[None]:
    """MLflow makes several objects for each value, and Python would scan them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def stored_run(store: Store, run: "Run", subjects: Mapping[str, Metrics]) -> StoredRun:
    info, data = run.info, run.data
    return StoredRun(
        *(info.run_id, info.run_name, info.status, info.start_time),
        *(data.params, data.tags, data.metrics, subjects),
        partial(_trial_scores, store, info.artifact_uri),
    )


def _trial_scores(store: Store, location: str) -> TrialScores:
    """Nothing if the file has gone or is damaged, which the comparison then says."""
    from mlflow import MlflowException

    try:
        text = Artifacts(store, location).read(TRIALS).decode()
        rows = csv.DictReader(io.StringIO(text, newline=""))
        return {
            (row.pop("subject"), row.pop("trial")): {k: float(v) for k, v in row.items() if v != ""}
            for row in rows
        }
    except (MlflowException, OSError, csv.Error, KeyError, TypeError, ValueError):
        return {}
