"""Where a search's workers run: in this process, beside it, or as jobs of a Hydra launcher."""

import logging
import multiprocessing
import signal
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from typing import Any, Self

from semgx.config.library import Library
from semgx.core.errors import SemgxError, require
from semgx.core.notices import logger, notify
from semgx.core.secrets import redact
from semgx.reporting.store import OUTPUTS, Store
from semgx.studies.launching import launch, local_context, runs_here, warn_of_sqlite
from semgx.studies.search.candidates import Candidates
from semgx.studies.search.logbook import Logbook
from semgx.studies.search.plan import Plan
from semgx.studies.search.study import Queue, open_storage, using_storage
from semgx.studies.search.worker import Worker

LOOK_EVERY_S = 1.0


@dataclass(frozen=True)
class Assignment:
    """A worker, packed for another process."""

    plan: Plan
    words: list[str]
    library: Library
    pins: dict[str, Any]
    storage_url: str
    mlflow_uri: str
    experiment_id: str
    run_id: str

    @classmethod
    def of(cls, worker: Worker, storage_url: str) -> Self:
        candidates, logbook = worker.candidates, worker.logbook
        config = list(candidates.words), candidates.library, candidates.pins
        place = logbook.store.uri, logbook.experiment_id, logbook.run_id
        return cls(worker.queue.plan, *config, storage_url, *place)

    def work(self, after_trial: Callable[[], None] = lambda: None) -> str:
        """Why it stopped early, if it did. The command's own process gives the notices."""
        logger.setLevel(logging.ERROR)
        try:
            store = Store.open(self.mlflow_uri, self.library.home / OUTPUTS)
            with using_storage(self.storage_url):
                Worker(
                    Candidates(self.words, self.library, self.pins),
                    Queue.open(self.plan, open_storage(self.storage_url)),
                    Logbook(store, self.plan, self.experiment_id, self.run_id),
                ).work(after_trial)
        except (SemgxError, OSError) as error:
            return str(redact(str(error)))
        finally:
            logger.setLevel(logging.NOTSET)
        return ""


@dataclass(frozen=True)
class Crew:
    """`look` is called in this process whenever a trial may have ended.

    Each way of running workers returns the causes for which any stopped early.
    """

    worker: Worker
    storage_url: str
    look: Callable[[], None]

    def finish(self) -> None:
        """Run every waiting trial. Workers that die or run out of time are replaced."""
        queue, config = self.worker.queue, self.worker.candidates.composed()
        warn_of_sqlite(config, "mlflow.uri", self.worker.logbook.store.uri)
        warn_of_sqlite(config, "search.storage", self.storage_url)
        if not runs_here(config) and queue.plan.options.workers == 1:
            notify("One job runs all the trials. Add search.workers=N for more.")
        shift = self._on_this_machine if runs_here(config) else self._with_launcher
        try:
            while before := queue.deaths():
                causes = shift(min(queue.plan.options.workers, len(before)))
                queue.recover(wait=True)
                self.look()
                require(
                    not causes or queue.deaths() != before,
                    "No worker ran a trial. " + "\n".join(dict.fromkeys(causes)),
                )
        finally:  # a launcher's cancelled jobs take a moment to let go of their trials
            queue.recover(wait=not runs_here(config), died=False)

    def _on_this_machine(self, count: int) -> Sequence[str]:
        """This process is one of the workers, unless a waiting trial has killed one before."""
        queue = self.worker.queue
        joins_in = not any(queue.deaths().values())
        arguments = (Assignment.of(self.worker, self.storage_url),)
        others = [
            local_context().Process(target=_help, args=arguments) for _ in range(count - joins_in)
        ]
        try:
            for process in others:
                process.start()
            if joins_in:
                self.worker.work(self.look)
                queue.recover(wait=True)
                return []
            self._wait_for(others)
            return [f"One ended with status {each.exitcode}." for each in others if each.exitcode]
        finally:  # one that is still starting up would find nothing left to do
            for process in (process for process in others if process.pid):
                process.kill()
                process.join()

    def _wait_for(self, processes: Sequence[BaseProcess]) -> None:
        for process in processes:
            while process.is_alive():
                process.join(LOOK_EVERY_S)
                self.look()

    def _with_launcher(self, count: int) -> Sequence[str]:
        causes: list[str] = []
        launch(
            self.worker.candidates.composed(),
            self.worker.queue.plan.folder,
            Assignment.work,
            [Assignment.of(self.worker, self.storage_url)] * count,
            causes.append,
            lost=lambda _, cause: cause,
            on_poll=self.look,
        )
        return causes


def _help(assignment: Assignment) -> None:
    """The command's own process handles Ctrl-C. If that has been killed, this one ends too."""

    def end_if_orphaned() -> None:
        parent = multiprocessing.parent_process()
        if parent is None or not parent.is_alive():
            raise SystemExit

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if cause := assignment.work(end_if_orphaned):
        raise SystemExit(f"A worker stopped: {cause}")
