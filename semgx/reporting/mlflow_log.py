"""Logging a run folder to MLflow: a run, a child run for each subject, and their decoders."""

import shutil
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Self

from semgx.core.errors import SemgxError, require
from semgx.core.notices import notify
from semgx.core.secrets import redact
from semgx.reporting.pyfunc import add_flavor
from semgx.reporting.record import RunRecord
from semgx.reporting.run_folder import MODELS, RESULTS, RunFolder
from semgx.reporting.store import Store, mlflow_name, reaching

if TYPE_CHECKING:
    from mlflow.entities import Run

LONGEST_VALUE = 5000
SOURCE_TAGS = {"mlflow.source.name": "semgx", "mlflow.source.type": "LOCAL"}


def log_values(
    store: Store,
    run_id: str,
    params: Mapping[str, str],
    metrics: Mapping[str, float],
    tags: Mapping[str, str],
    losses: Sequence[Sequence[float]] = (),
) -> None:
    """All in one batch. `losses` is the history of the metric `loss`."""
    from mlflow.entities import Metric, Param, RunTag

    now = int(time.time() * 1000)
    points = [(mlflow_name(k), v, 0) for k, v in metrics.items() if not (losses and k == "loss")]
    points += [("loss", loss, int(epoch)) for epoch, loss in losses]
    store.client.log_batch(
        run_id,
        metrics=[Metric(name, float(value), now, step) for name, value, step in points],
        params=[Param(mlflow_name(k), v[:LONGEST_VALUE]) for k, v in params.items()],
        tags=[RunTag(mlflow_name(k), v[:LONGEST_VALUE]) for k, v in tags.items()],
    )


@dataclass
class LoggedRun:
    """A run that is RUNNING inside the `with` block, and FINISHED, FAILED or KILLED after it."""

    store: Store
    record: RunRecord
    folder: RunFolder
    earlier: "Run | None" = None
    """A half-logged run of this folder, to be completed."""

    def __enter__(self) -> Self:
        record, client = self.record, self.store.client
        self._reachable = True
        with reaching(self.store.uri):
            self._experiment_id = self.store.experiment_id(record.experiment)
            tags = SOURCE_TAGS | {"semgx.folder": str(self.folder.path)} | record.tags
            run = self.earlier or client.create_run(self._experiment_id, None, tags, record.name)
            record.run_id = run.info.run_id
            log_values(self.store, record.run_id, record.params, {}, {})
        self._logged_params = set(record.params)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        failed = "FAILED" if isinstance(error, Exception) else "KILLED"
        if error or self.record.status == "RUNNING":
            self.record.status = failed if error else "FINISHED"
        self.record.write(self.folder.record)
        if self._reachable:
            with self._or_later():
                if error:
                    reason = redact(str(error) or type(error).__name__)
                    log_values(self.store, self.record.run_id, {}, {}, {"semgx.error": reason})
                self.store.client.set_terminated(self.record.run_id, self.record.status)

    def log_results(self) -> None:
        """If MLflow has gone away, the folder is still complete, and a notice says what to do."""
        with self._or_later():
            self.upload()

    @contextmanager
    def _or_later(self) -> Iterator[None]:
        advice = f'The run folder is complete. Log it later with: semgx log "{self.folder.path}"'
        try:
            with reaching(self.store.uri, advice if self.record.metrics else "The run stays open."):
                yield
        except SemgxError as error:
            self._reachable = False
            notify(str(error))

    def upload(self) -> None:
        record = self.record
        params = {k: v for k, v in record.params.items() if k not in self._logged_params}
        if not (self.earlier and self.earlier.data.metrics):
            losses = record.losses.get("", [])
            log_values(self.store, record.run_id, params, record.metrics, record.tags, losses)
        with tempfile.TemporaryDirectory() as scratch:
            staged = RunFolder(Path(scratch))  # the recordings stay on this machine
            for name in (*RESULTS, MODELS):
                if (source := self.folder.path / name).exists():
                    (shutil.copytree if source.is_dir() else shutil.copy)(
                        source, staged.path / name
                    )
            for subject in record.subjects:
                self._log_subject(subject, staged.model(subject))
            self.store.client.log_artifacts(record.run_id, scratch)

    def _log_subject(self, subject: str, model: Path) -> None:
        record, client = self.record, self.store.client
        simulated = record.tags["simulated"]
        tags = SOURCE_TAGS | {
            "mlflow.parentRunId": record.run_id,
            "semgx.kind": "subject",
            "simulated": simulated,
        }
        name = subject + (" (simulated)" if simulated == "true" else "")
        child = client.create_run(self._experiment_id, tags=tags, run_name=name).info.run_id
        status = "FAILED"
        try:
            losses = record.losses.get(subject, [])
            log_values(
                self.store, child, {"subject": subject}, record.subjects[subject], {}, losses
            )
            if model.exists():
                self._log_model(child, subject, model)
            status = "FINISHED"
        finally:
            client.set_terminated(child, status)

    def _log_model(self, run_id: str, subject: str, model: Path) -> None:
        from mlflow.entities import LoggedModelOutput

        client = self.store.client
        add_flavor(model)
        logged = client.create_logged_model(
            self._experiment_id, "decoder", source_run_id=run_id, params={"subject": subject}
        )
        client.log_model_artifacts(logged.model_id, str(model))
        client.finalize_logged_model(logged.model_id, "READY")
        client.log_outputs(run_id, [LoggedModelOutput(logged.model_id, step=0)])


def log_folder(store: Store, folder: RunFolder) -> str:
    """Log a finished run folder, or complete its half-logged run. Returns the run's id."""
    record = RunRecord.read(folder.record)
    require(record.metrics, f"{folder.path} has no results to log. Its run is {record.status}.")
    with reaching(store.uri):
        earlier = _active_run(store, record.run_id)
        if earlier and earlier.info.status == record.status:
            notify(f"MLflow already has the run in {folder.path}.")
            return record.run_id
        if earlier:
            children = f"tags.mlflow.parentRunId = '{record.run_id}'"
            for child in store.client.search_runs([earlier.info.experiment_id], children):
                store.client.delete_run(child.info.run_id)
    status = record.status
    try:
        with LoggedRun(store, record, folder, earlier) as logged, reaching(store.uri):
            logged.upload()
    finally:  # a failure to log is not the run's
        record.status = status
        record.write(folder.record)
    return record.run_id


def _active_run(store: Store, run_id: str) -> "Run | None":
    from mlflow import MlflowException

    try:
        run = store.client.get_run(run_id)
    except MlflowException as error:
        if error.error_code != "RESOURCE_DOES_NOT_EXIST":
            raise
        return None
    return run if run.info.lifecycle_stage == "active" else None
