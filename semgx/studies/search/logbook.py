"""A search in MLflow: one run, with a child for each trial."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from semgx.core.errors import SemgxError
from semgx.core.notices import notify
from semgx.core.secrets import redact
from semgx.reporting.mlflow_log import SOURCE_TAGS, log_values
from semgx.reporting.store import Store, reaching
from semgx.studies.compare.runs import search_all
from semgx.studies.search.attempts import Attempt, error_name
from semgx.studies.search.plan import Plan
from semgx.studies.search.space import typed

if TYPE_CHECKING:
    from mlflow.entities import Run

KIND, SEARCH, TRIAL, PARENT = "semgx.kind", "semgx.search", "semgx.trial", "mlflow.parentRunId"
LATER = "The study keeps every trial. Type the same command again to log the rest."


@dataclass(frozen=True)
class Logbook:
    store: Store
    plan: Plan
    experiment_id: str
    run_id: str

    @classmethod
    def open(
        cls, store: Store, plan: Plan, experiment: str, earlier: str, params: Mapping[str, str]
    ) -> Self:
        """The run `earlier` if the store still has it, or else a new one."""
        from mlflow import MlflowException

        client = store.client
        with reaching(store.uri):
            experiment_id = store.experiment_id(experiment)
            with suppress(MlflowException):
                if earlier and (info := client.get_run(earlier).info).lifecycle_stage == "active":
                    client.update_run(earlier, status="RUNNING")
                    return cls(store, plan, info.experiment_id, earlier)
            tags = _tags(plan, "search") | {"semgx.folder": str(plan.folder)}
            name = _marked(f"search {plan.name}", plan)
            run_id = client.create_run(experiment_id, tags=tags, run_name=name).info.run_id
            log_values(store, run_id, params, {}, {})
        return cls(store, plan, experiment_id, run_id)

    @contextmanager
    def running(self) -> Iterator[None]:
        """The search's run ends as the block does."""
        status, tags = "KILLED", {}
        try:
            yield
            status = "FINISHED"
        except Exception as error:
            status, tags = "FAILED", {"semgx.error": redact(str(error))}
            raise
        finally:
            with self._trying():
                log_values(self.store, self.run_id, {}, {}, tags)
                self.store.client.set_terminated(self.run_id, status)

    def add(self, attempt: Attempt, started_ms: int | None = None) -> None:
        """A child for a trial that has ended. The search goes on if MLflow has gone away."""
        plan, client = self.plan, self.store.client
        tags = _tags(plan, "trial") | {PARENT: self.run_id, TRIAL: str(attempt.number)}
        tags |= {"semgx.state": attempt.status}
        tags |= {"semgx.error": attempt.failure} if attempt.failure else {}
        params = {key: typed(value) for key, value in attempt.point.items()}
        params |= {"topology": attempt.topology} if attempt.topology else {}
        metrics = validation_metrics(attempt, plan.metric) if attempt.status == "complete" else {}
        name = _marked(attempt.words + (" (pruned)" if attempt.status == "pruned" else ""), plan)
        with self._trying():
            run_id = client.create_run(self.experiment_id, started_ms, tags, name).info.run_id
            log_values(self.store, run_id, params, metrics, {})
            client.set_terminated(run_id, "FAILED" if attempt.status == "failed" else "FINISHED")

    def reconcile(self, attempts: Sequence[Attempt]) -> None:
        """Once nothing runs: leave one ended child for each trial, whatever was cut off."""
        missing = {str(attempt.number): attempt for attempt in attempts}
        with self._trying():
            for child in self._children(self.run_id):
                if child.info.status == "RUNNING":
                    self._discard(child)
                elif not missing.pop(child.data.tags.get(TRIAL, ""), None):
                    self._discard(child)  # its trial was cut off after logging, and ran again
            cut_off = f"tags.`semgx.search_run` = '{self.run_id}' and status = 'RUNNING'"
            for winner in search_all(self.store, [self.experiment_id], cut_off):
                for run in (*self._children(winner.info.run_id), winner):
                    self._discard(run)
            for attempt in missing.values():
                self.add(attempt)

    def conclude(self, metrics: Mapping[str, float], tags: Mapping[str, str], files: Path) -> None:
        with self._trying():
            log_values(self.store, self.run_id, {}, metrics, tags)
            self.store.client.log_artifacts(self.run_id, str(files))

    def _children(self, run_id: str) -> list["Run"]:
        return search_all(self.store, [self.experiment_id], f"tags.`{PARENT}` = '{run_id}'")

    def _discard(self, run: "Run") -> None:
        self.store.client.set_terminated(run.info.run_id, "KILLED")
        self.store.client.delete_run(run.info.run_id)

    @contextmanager
    def _trying(self) -> Iterator[None]:
        try:
            with reaching(self.store.uri):
                yield
        except SemgxError:
            notify(f"MLflow at {redact(self.store.uri)} cannot be reached or refused. {LATER}")


def validation_metrics(attempt: Attempt, metric: str) -> dict[str, float]:
    """Named apart from a run's `rmse`, because they are what the search selects on."""
    name = f"validation_{error_name(metric)}"
    return {name: attempt.error, f"{name}_se": attempt.standard_error, "model_size": attempt.size}


def _tags(plan: Plan, kind: str) -> dict[str, str]:
    return SOURCE_TAGS | {KIND: kind, SEARCH: plan.name, "simulated": typed(plan.simulated)}


def _marked(name: str, plan: Plan) -> str:
    return name[:200] + (" (simulated)" if plan.simulated else "")
