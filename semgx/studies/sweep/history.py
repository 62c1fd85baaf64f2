"""What the stores know of a sweep: which jobs finished earlier, and which runs were cut off."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from semgx.core.errors import SemgxError, require
from semgx.core.files import safe_name
from semgx.protocols.runner import FINGERPRINT, Job
from semgx.protocols.stages import Stages
from semgx.protocols.trials import trials_of
from semgx.recordings.loading import checksum
from semgx.reporting.store import Store, reaching
from semgx.studies.sweep.jobs import SKIPPED, JobResult, Ticket
from semgx.studies.sweep.recordings import acquires_and_trains

if TYPE_CHECKING:
    from mlflow.entities import Run

RUNNING = "attributes.status = 'RUNNING'"


class History:
    """Making it opens each store once, so that no parallel job has to create one."""

    def __init__(self, tickets: Sequence[Ticket]) -> None:
        self._tickets = tickets
        self._stores: dict[str | None, Store] = {}
        self._experiments: dict[tuple[str | None, str], str] = {}
        for job in (ticket.job for ticket in tickets):
            uri, name = place = _place(job)
            if uri not in self._stores:
                self._stores[uri] = Store.open(uri, job.outputs)
            if place not in self._experiments:
                with reaching(self._stores[uri].uri):
                    self._experiments[place] = self._stores[uri].experiment_id(name)

    def finished(self) -> list[JobResult]:
        """The jobs that have a finished run with the same config and data, and still its folder."""
        to_be_written = {ticket.job.folder for ticket in self._tickets}
        results = []
        for ticket in self._tickets:
            job = ticket.job
            _require_resumable(job)
            query = f"tags.`{FINGERPRINT}` = '{job.fingerprint}' and attributes.status = 'FINISHED'"
            for run in self._search(_place(job), query):
                folder = Path(run.data.tags["semgx.folder"])
                if folder != job.folder and folder in to_be_written:
                    continue
                with suppress(SemgxError):  # the folder or the data have gone
                    result = JobResult.of_folder(ticket.entry, SKIPPED, folder)
                    is_own = result.record and result.record.run_id == run.info.run_id
                    if is_own and _has_data(job, run.data.params.get("data_checksum")):
                        results.append(result)
                        break
        return results

    def end_runs(self, tag: str, values: set[str]) -> None:
        """Mark as KILLED what is still RUNNING with this tag, and its children."""
        for place in self._experiments:
            store, running = self._stores[place[0]], list(self._search(place, RUNNING))
            own = {run.info.run_id for run in running if run.data.tags.get(tag) in values}
            for run in running:
                if run.info.run_id in own or run.data.tags.get("mlflow.parentRunId") in own:
                    with reaching(store.uri):
                        store.client.set_terminated(run.info.run_id, "KILLED")

    def _search(self, place: tuple[str | None, str], query: str) -> Iterator["Run"]:
        store = self._stores[place[0]]
        with reaching(store.uri):
            found = store.client.search_runs([self._experiments[place]], query)
        return iter(found)


def _place(job: Job) -> tuple[str | None, str]:
    return job.experiment.mlflow.uri, job.experiment.name


def _require_resumable(job: Job) -> None:
    e = job.experiment
    require(
        not acquires_and_trains(e)
        or e.acquire.path
        or getattr(e.device.emg.target, "simulated", False),
        "--resume would record the person again. Name the stopped sweep's recordings with "
        "acquire.path=DIR.",
    )


def _has_data(job: Job, earlier_checksum: str | None) -> bool:
    """Whether the job would read the same data. Simulated data follow from the config."""
    e = job.experiment
    if acquires_and_trains(e) and e.acquire.path:
        trials = list(trials_of(e.reading(e.acquire.path)))
    else:
        trials = list(Stages(e, job.outputs / safe_name(e.name)).trials)
    return not trials or checksum(trials) == earlier_checksum
