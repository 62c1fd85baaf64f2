"""One job of a sweep: what a worker is given, and what it hands back."""

import gc
import io
import logging
import time
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext, redirect_stderr
from dataclasses import dataclass, field, replace
from functools import cache
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any, Self

from semgx.config.composing import build_experiment
from semgx.core.errors import SemgxError
from semgx.core.files import write_atomically
from semgx.core.notices import logger
from semgx.core.plugins import Plugin
from semgx.core.secrets import redact
from semgx.protocols.experiment import Experiment
from semgx.protocols.runner import Job, run_job
from semgx.reporting.record import RunRecord
from semgx.reporting.run_folder import RunFolder
from semgx_devices import DeviceError

FINISHED, SKIPPED, FAILED, NOT_RUN = "finished", "finished earlier", "failed", "not run"
MOST_NOTICES = 1000


@dataclass(frozen=True)
class Entry:
    """A job's place in its sweep. `differences` holds its value of each swept key."""

    number: int
    differences: Mapping[str, str]

    @property
    def name(self) -> str:
        return " ".join(f"{key}={value}" for key, value in self.differences.items())


@dataclass(frozen=True)
class Ticket:
    """A checked job. With `recordings` it reads that folder instead of acquiring its own."""

    entry: Entry
    job: Job
    error_log: Path
    recordings: Path | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Only plain data travel: a worker finds the user's own classes by building again."""
        return vars(self) | {"job": vars(self.job) | {"experiment": None}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        experiment = build_experiment(state["job"]["config"])
        vars(self).update(state, job=Job(**state["job"] | {"experiment": experiment}))


@dataclass(frozen=True)
class JobResult:
    """How a job ended. `record` is its `run.json`, cut down to what the ranking shows."""

    entry: Entry
    status: str
    folder: Path | None = None
    record: RunRecord | None = None
    cause: str = ""
    crashed: bool = False
    """Whether it failed for another reason than bad input."""
    notices: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @classmethod
    def of_folder(cls, entry: Entry, status: str, folder: Path) -> Self:
        record = RunRecord.read(RunFolder(folder).record)
        params = {key: record.params.get(key, "") for key in ("target", "data_checksum", "split")}
        return cls(entry, status, folder, replace(record, params=params, subjects={}, losses={}))


def real_devices(experiment: Experiment) -> list[str]:
    """The devices outside the simulator that this experiment opens."""
    device, protocol = experiment.device, experiment.protocol.name
    used: dict[str, Plugin[Any] | None] = {}
    if protocol != "train":
        used |= {"emg": device.emg, "reference": device.reference}
    if protocol in ("full", "track"):
        used |= {"actuator": device.actuator, "robot_reference": device.robot_reference}
    return [
        f"device/{role}={plugin.name}"
        for role, plugin in used.items()
        if plugin and not getattr(plugin.target, "simulated", False)
    ]


def run_ticket(ticket: Ticket) -> JobResult:
    """Run a job, and turn any failure into its result. Only a job with real devices speaks."""
    job, start = ticket.job, time.monotonic()
    if ticket.recordings:
        job = replace(job, experiment=job.experiment.reading(str(ticket.recordings)))
    notices: list[str] = []
    with nullcontext() if real_devices(job.experiment) else _quietly(notices):
        try:
            result = JobResult.of_folder(ticket.entry, FINISHED, run_job(job).folder)
        except (SemgxError, DeviceError, OSError) as error:
            result = JobResult(ticket.entry, FAILED, cause=redact(str(error)))
        except Exception as error:
            write_atomically(ticket.error_log, redact(traceback.format_exc()))
            cause = f"{type(error).__name__}: {error}\nTraceback: {ticket.error_log}"
            result = lost(ticket, redact(cause))
    _set_libraries_aside()
    gc.collect()
    return replace(result, notices=redact(notices), seconds=time.monotonic() - start)


def lost(ticket: Ticket, cause: str) -> JobResult:
    return JobResult(ticket.entry, FAILED, cause=cause, crashed=True)


@cache
def _set_libraries_aside() -> None:
    """Searching all that torch and MLflow have imported for garbage would slow every later job."""
    gc.collect()
    gc.freeze()


@contextmanager
def _quietly(notices: list[str]) -> Iterator[None]:
    """Drop a job's progress, and gather its notices and Python warnings in `notices`."""
    handler, earlier = BufferingHandler(MOST_NOTICES), (logger.handlers, logger.propagate)
    handler.setLevel(logging.WARNING)
    logger.handlers, logger.propagate = [handler], False
    with redirect_stderr(io.StringIO()), warnings.catch_warnings(record=True) as warned:
        try:
            yield
        finally:
            logger.handlers, logger.propagate = earlier
            notices += [record.getMessage() for record in handler.buffer]
            notices += dict.fromkeys(f"{w.category.__name__}: {w.message}" for w in warned)
