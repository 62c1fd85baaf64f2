"""More workers: processes on this machine, or jobs of a Hydra launcher such as Slurm's."""

import logging
import multiprocessing
import os
import signal
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self
from unittest import mock

from semgx.config.composing import run_hydra_app
from semgx.config.library import Library
from semgx.config.request import Request
from semgx.core.errors import SemgxError
from semgx.core.secrets import HIDDEN, redact
from semgx.reporting.store import OUTPUTS, Store
from semgx.studies.search.candidates import Candidates
from semgx.studies.search.logbook import Logbook
from semgx.studies.search.plan import Plan
from semgx.studies.search.study import Queue, open_storage, using_storage
from semgx.studies.search.worker import Worker

STORAGE_VARIABLE, MLFLOW_VARIABLE = "SEMGX_SEARCH_STORAGE", "SEMGX_SEARCH_MLFLOW"


@dataclass(frozen=True)
class Assignment:
    """A worker, packed for another process.

    Launchers write this to disk, so URLs with a password travel in the environment instead.
    """

    plan: Plan
    words: list[str]
    library: Library
    pins: dict[str, Any]
    urls: dict[str, str]
    experiment_id: str
    run_id: str

    @classmethod
    def of(cls, worker: Worker, urls: dict[str, str]) -> Self:
        candidates, logbook = worker.candidates, worker.logbook
        config = redact(list(candidates.words)), candidates.library, candidates.pins
        return cls(worker.queue.plan, *config, redact(urls), logbook.experiment_id, logbook.run_id)

    def work(self, is_wanted: Callable[[], bool] = lambda: True) -> None:
        storage, mlflow = (
            os.environ[name] if HIDDEN in self.urls[name] else self.urls[name]
            for name in (STORAGE_VARIABLE, MLFLOW_VARIABLE)
        )
        store = Store.open(mlflow, self.library.home / OUTPUTS)
        with using_storage(storage):
            Worker(
                Candidates(self.words, self.library, self.pins),
                Queue.open(self.plan, open_storage(storage)),
                Logbook(store, self.plan, self.experiment_id, self.run_id),
            ).work(is_wanted)


def run_workers(worker: Worker, storage_url: str) -> None:
    """Return when every worker has found no more waiting trials, or has died."""
    count = min(worker.queue.plan.options.workers, len(worker.queue.unfinished()))
    urls = {STORAGE_VARIABLE: storage_url, MLFLOW_VARIABLE: worker.logbook.store.uri}
    assignment = Assignment.of(worker, urls)
    launcher = worker.candidates.composed().hydra.runtime.choices["hydra/launcher"]
    with mock.patch.dict(os.environ, urls):
        if launcher == "basic":
            _with_processes(worker, assignment, count - 1)
        else:
            _with_launcher(assignment, count)


def _with_processes(worker: Worker, assignment: Assignment, others: int) -> None:
    context = multiprocessing.get_context("spawn")
    processes = [context.Process(target=_help, args=(assignment,)) for _ in range(others)]
    try:
        for process in processes:
            process.start()
        worker.work()
        worker.queue.recover(wait=True)
    finally:  # one that is still starting up would find nothing left to do
        for process in filter(lambda process: process.pid, processes):
            process.kill()
            process.join()


def _help(assignment: Assignment) -> None:
    """The command's own process gives the notices, and handles Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("semgx").setLevel(logging.ERROR)
    parent = multiprocessing.parent_process()
    assignment.work(lambda: parent is not None and parent.is_alive())


def _with_launcher(assignment: Assignment, count: int) -> None:
    def task(config: object) -> None:
        assignment.work()

    words = [*assignment.words, "search.worker=" + ",".join(map(str, range(count)))]
    try:
        run_hydra_app(Request(words, assignment.library), ["--multirun"], task)
    except SemgxError:
        raise
    except Exception as error:  # each launcher has errors of its own
        raise SemgxError(
            redact(f"A worker failed: {error}\nThe same command resumes the search.")
        ) from None
