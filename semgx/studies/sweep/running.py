"""A planned sweep from start to end."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from semgx.core.errors import SemgxError
from semgx.protocols.runner import FINGERPRINT
from semgx.reporting.store import tracking_uri
from semgx.studies.launching import launch, warm_up, warn_of_sqlite
from semgx.studies.sweep.history import History
from semgx.studies.sweep.jobs import FAILED, NOT_RUN, JobResult, lost, real_devices, run_ticket
from semgx.studies.sweep.plan import SWEEP_TAG, Plan
from semgx.studies.sweep.recordings import share_recordings


@dataclass
class Sweep:
    """`on_result` hears of each job as it ends. `results` is good however `run` ends."""

    plan: Plan
    on_result: Callable[[JobResult], None]
    _ended: dict[int, JobResult] = field(default_factory=dict)

    @property
    def results(self) -> list[JobResult]:
        waiting = {t.entry.number: JobResult(t.entry, NOT_RUN) for t in self.plan.tickets}
        return [result for _, result in sorted((waiting | self._ended).items())]

    def run(self, resume: bool = False) -> None:
        """With `resume`, jobs that have finished with the same config and data are skipped."""
        warm_up(self.plan.config)
        plan, history = self.plan, History(self.plan.tickets)
        first = plan.tickets[0].job
        uri = tracking_uri(first.experiment.mlflow.uri, first.outputs)
        warn_of_sqlite(plan.config, "mlflow.uri", uri)
        for result in [*plan.refused, *(history.finished() if resume else ())]:
            self._end(result)
        tickets = [ticket for ticket in plan.tickets if ticket.entry.number not in self._ended]
        if resume:
            history.end_runs(FINGERPRINT, {ticket.job.fingerprint for ticket in plan.tickets})
        try:
            if tickets := share_recordings(tickets):
                launch(plan.config, plan.folder, run_ticket, tickets, self._end, lost)
        finally:
            with suppress(SemgxError):  # if the store has gone away, the jobs have said so
                history.end_runs(SWEEP_TAG, {plan.name})

    def _end(self, result: JobResult) -> None:
        self._ended[result.entry.number] = result
        self.on_result(result)
        if result.status == FAILED:
            own = (t.job.experiment for t in self.plan.tickets if t.entry == result.entry)
            if any(map(real_devices, own)):
                raise SemgxError(
                    "A job with real devices failed, so the sweep was stopped. Check the person "
                    "and the devices, then go on with --resume."
                )
