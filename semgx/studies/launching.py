"""Handing checked work to Hydra's launchers: in turn, with joblib, or on Slurm with submitit.

Hydra's own sweeper would compose every config twice more, write passwords into `multirun.yaml`
and submitit's pickles, report nothing before the end, and give up at the first job that dies.
"""

import copy
import multiprocessing
import os
import shutil
import signal
import sys
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast
from unittest import mock

from hydra._internal.callbacks import Callbacks
from hydra.core.config_loader import ConfigLoader
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf, flag_override

from semgx.config.composing import config_errors
from semgx.core.errors import SemgxError, import_extra
from semgx.core.notices import notify
from semgx.core.secrets import redact
from semgx.reporting.store import SQLITE
from semgx.studies.mailbox import RESULT, STARTED, WORK, Mailbox, passwords

if TYPE_CHECKING:
    from multiprocessing.context import ForkServerContext, SpawnContext

Work = TypeVar("Work")
Result = TypeVar("Result")
POLL_S = 0.5
JOBLIB = "JoblibLauncher"


def _launcher_name(config: DictConfig) -> str:
    """The launcher's class, such as `BasicLauncher`, `JoblibLauncher` or `SlurmLauncher`."""
    return str(config.hydra.launcher._target_).rpartition(".")[2]


def runs_here(config: DictConfig) -> bool:
    """Whether jobs run in this process, one after the other."""
    return _launcher_name(config) == "BasicLauncher"


def local_context() -> "ForkServerContext | SpawnContext":
    """How to start workers on this machine.

    On Linux this sets one process importing the libraries, from which all workers are then forked.
    The earlier it is called, the more of that is done by the time they are needed.
    """
    if sys.platform == "linux":
        from multiprocessing import forkserver

        with suppress(OSError):  # a socket's path is too long in some temporary folders
            multiprocessing.set_forkserver_preload(["semgx.studies.preloaded"])
            forkserver.ensure_running()
            return multiprocessing.get_context("forkserver")
    return multiprocessing.get_context("spawn")


def warm_up(config: DictConfig) -> None:
    """Let joblib's workers get ready while this process opens the stores."""
    if _launcher_name(config) == JOBLIB and local_context().get_start_method() == "forkserver":
        from joblib.externals.loky.backend.context import set_start_method

        set_start_method("forkserver", force=True)


def warn_of_sqlite(config: DictConfig, key: str, url: str) -> None:
    """`url` is the store that the config's `key` names."""
    if url.startswith(SQLITE) and _launcher_name(config) == "SlurmLauncher":
        notify(
            "These Slurm jobs share a SQLite file, which a network file system can damage. "
            f"Name a server with {key}=URL."
        )


def launch(
    config: DictConfig,
    folder: Path,
    task: Callable[[Work], Result],
    work: Sequence[Work],
    on_result: Callable[[Result], None],
    lost: Callable[[Work, str], Result],
    on_poll: Callable[[], None] = lambda: None,
) -> None:
    """Call `task` on each piece of `work` with `config`'s launcher, passing on each result.

    `task` is a module's function that raises nothing. `lost` makes the result of work whose process
    died, from the cause. `on_poll` is called now and then while workers run. They must see
    `folder`. Ctrl-C stops them.
    """
    if runs_here(config):
        for each in work:
            on_result(task(each))
        return
    mailbox = Mailbox(folder / f".jobs-{uuid.uuid4().hex[:8]}")
    try:
        for number, each in enumerate(work):
            mailbox.put(number, WORK, (task, each))
        dispatch = _Dispatch(_launcher(config, folder, mailbox), mailbox)
        with _Watcher(mailbox, on_result, on_poll):
            if "submitit" in config.hydra.launcher._target_:
                causes = dispatch.to_queue(range(len(work)))
            else:
                causes = dispatch.to_pool(range(len(work)))
        for number, cause in causes.items():
            on_result(lost(work[number], redact(cause)))
    finally:
        shutil.rmtree(mailbox.folder, ignore_errors=True)


class _NumberOnly:
    """Stands in for Hydra's config loader. A launched job's config is its number in the mailbox."""

    def load_sweep_config(self, master: DictConfig, overrides: list[str]) -> DictConfig:
        config = copy.deepcopy(master)
        config.number = int(overrides[0].partition("=")[2])
        return config


def _launcher(config: DictConfig, folder: Path, mailbox: Mailbox) -> Any:
    """The launcher, with none of the experiment's keys or overrides in what it will pickle."""
    own = copy.deepcopy(config)
    with config_errors(), flag_override(own, ["struct", "readonly"], False):
        hydra = own.hydra
        hydra.sweep.dir, hydra.sweep.subdir, hydra.job.chdir = str(folder), "", False
        hydra.overrides.task, hydra.job.override_dirname, hydra.sweeper = [], "", {}
        OmegaConf.resolve(hydra.launcher)
        for key in [key for key in own if key != "hydra"]:
            del own[key]
        own.number = 0
    # joblib's workers may be older than the passwords' variables, but it writes nothing to disk.
    environment = passwords() if _launcher_name(config) == JOBLIB else {}
    with config_errors():
        return Plugins.instance().instantiate_launcher(
            HydraContext(cast(ConfigLoader, _NumberOnly()), Callbacks()),
            partial(_work, mailbox, environment),
            own,
        )


def _work(mailbox: Mailbox, environment: dict[str, str], config: DictConfig) -> None:
    """What a worker does. SIGTERM, which `scancel` sends, stops it as tidily as Ctrl-C."""
    os.environ.update(environment)
    task, work = mailbox.get(config.number, WORK)
    mailbox.put(config.number, STARTED)
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        mailbox.put(config.number, RESULT, task(work))
    finally:
        signal.signal(signal.SIGTERM, earlier)


@dataclass
class _Watcher(Generic[Result]):
    """Passes on results while the launcher blocks."""

    mailbox: Mailbox
    on_result: Callable[[Result], None]
    on_poll: Callable[[], None]
    _seen: set[int] = field(default_factory=set)
    _done: threading.Event = field(default_factory=threading.Event)

    def __enter__(self) -> None:
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def __exit__(self, *raised: object) -> None:
        self._done.set()
        self._thread.join()
        self._collect()

    def _watch(self) -> None:
        while not self._done.wait(POLL_S):
            self._collect()
            with suppress(Exception):  # it only shows progress, and a fault will surface elsewhere
                self.on_poll()

    def _collect(self) -> None:
        for number in sorted(self.mailbox.numbers(RESULT) - self._seen):
            self._seen.add(number)
            self.on_result(self.mailbox.get(number, RESULT))


@dataclass
class _Dispatch:
    """Each way of launching returns the cause for every job that gave no result."""

    launcher: Any
    mailbox: Mailbox

    def to_pool(self, numbers: Sequence[int]) -> dict[int, str]:
        """A process that dies takes its pool with it, so the jobs at work run again alone."""
        causes: dict[int, str] = {}
        while numbers:
            cause = self._launch(numbers)
            left = self._unfinished(numbers)
            suspects = sorted(self.mailbox.numbers(STARTED).intersection(left))
            if left and not suspects:
                raise SemgxError(f"The launcher started no job: {cause}")
            for number in suspects:
                if len(suspects) > 1:
                    cause = self._launch([number])
                causes |= dict.fromkeys(self._unfinished([number]), f"Its process died. {cause}")
            numbers = [number for number in left if number not in suspects]
        return causes

    def to_queue(self, numbers: Sequence[int]) -> dict[int, str]:
        with _submitted() as jobs:
            cause = self._launch(numbers)
            if not jobs:
                raise SemgxError(
                    f"The jobs could not be submitted: {cause}\nCheck that `sinfo` works here, "
                    "and check hydra.launcher.partition and hydra.launcher.account."
                )
            for job in jobs:  # the launcher stops waiting at the first job that fails
                job.wait()
        return {
            number: f"It gave no result, for lack of time or memory perhaps. See {job.paths.stderr}"
            for number, job in zip(numbers, jobs, strict=True)
            if self._unfinished([number])
        }

    def _launch(self, numbers: Sequence[int]) -> str:
        """The first line of what went wrong, if anything did."""
        try:
            for each in self.launcher.launch([[f"number={n}"] for n in numbers], numbers[0]):
                _ = each.return_value  # raises what the worker raised
        except Exception as error:
            return (str(error).strip() or repr(error)).splitlines()[0]
        return ""

    def _unfinished(self, numbers: Sequence[int]) -> list[int]:
        finished = self.mailbox.numbers(RESULT)
        return [number for number in numbers if number not in finished]


@contextmanager
def _submitted() -> Iterator[list[Any]]:
    """The jobs that Hydra's launcher submits and keeps to itself. Ctrl-C cancels them."""
    executor = import_extra("submitit", "cluster").AutoExecutor
    jobs: list[Any] = []
    submit = executor.map_array

    def submit_and_note(*arguments: Any) -> list[Any]:
        jobs.extend(submit(*arguments))
        return jobs

    with mock.patch.object(executor, "map_array", submit_and_note):
        try:
            yield jobs
        except KeyboardInterrupt:
            for job in reversed(jobs):  # waiting ones first, or they would take the freed places
                job.cancel(check=False)
            raise
