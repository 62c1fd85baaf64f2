"""The Optuna study as a queue. All its trials are made first, so workers cannot overshoot.

A worker holds a file lock while it runs a trial. The system frees that lock however the worker
ends, so a RUNNING trial whose lock is free has been cut off, and goes back into the queue.
"""

import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import optuna
from filelock import BaseFileLock, FileLock, Timeout
from optuna.exceptions import StorageInternalError
from optuna.storages import RDBStorage
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState
from sqlalchemy.exc import SQLAlchemyError

from semgx.core.errors import SemgxError, require
from semgx.core.secrets import redact
from semgx.evaluation.splits import seed_for
from semgx.reporting.store import SQLITE, connect_options, database_url
from semgx.studies.search.attempts import STATES, Attempt
from semgx.studies.search.plan import Plan
from semgx.studies.search.space import Point

IDENTITY, FAILURE, DEATHS = "semgx.identity", "failure", "deaths"
MOST_DEATHS = 3
MOST_DIFFERENCES = 5
SQLITE_WAIT_S = 120
PRUNING_P = 0.15  # the one-sided Wilcoxon p of three worse folds out of three is 0.125


def storage_url(url: str | None, outputs: Path) -> str:
    """The database to use."""
    url = url or SQLITE + str(outputs / "optuna.db")
    require(
        "://" in url,
        f"search.storage={redact(url)} is not a database URL, such as sqlite:///optuna.db or "
        "postgresql://USER@HOST/NAME.",
    )
    return database_url(url, "search.storage")


@contextmanager
def using_storage(url: str, *also: type[Exception]) -> Iterator[None]:
    """Turn a database's errors into one that hides the password."""
    errors: tuple[type[Exception], ...] = (SQLAlchemyError, StorageInternalError, *also)
    try:
        yield
    except SemgxError:
        raise
    except errors as error:
        cause = (str(error).strip() or repr(error)).splitlines()[0][:300]
        raise SemgxError(
            redact(f"The study's database {url} cannot be used: {cause}\nCheck search.storage.")
        ) from None


def open_storage(url: str) -> RDBStorage:
    """Connect, or say at once why not. Commands take turns to create a new SQLite file."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    file = Path(url.removeprefix(SQLITE)) if url.startswith(SQLITE) else None
    options = {"timeout": SQLITE_WAIT_S} if file else connect_options(url)
    with using_storage(url, Exception):
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{file}.lock") if file else nullcontext():
            return RDBStorage(url, {"connect_args": options, "pool_pre_ping": not file})


def require_same(storage: RDBStorage, name: str, identity: Mapping[str, str]) -> None:
    """Refuse to resume a study whose scores mean something else. `identity` may lack the data."""
    try:
        study = optuna.load_study(study_name=name, storage=storage)
    except KeyError:
        return
    advice = "Choose another search.name to start a new study."
    stored = study.user_attrs.get(IDENTITY)
    if stored is None:
        require(not study.trials, f"The study {name} was not made by semgx. {advice}")
        return
    keys = [key for key in {**identity, **stored} if key in identity or key != "data_checksum"]
    changes = [
        f"  {key} was {stored.get(key, 'not set')}, and is now {identity.get(key, 'not set')}"
        for key in keys
        if stored.get(key) != identity.get(key)
    ]
    if changes:
        head = f"The study {name} was run with another config, space or data, so it cannot resume:"
        raise SemgxError("\n".join([head, *changes[:MOST_DIFFERENCES], advice]))


@dataclass(frozen=True)
class Queue:
    """The study's first `plan.total` trials."""

    plan: Plan
    storage: RDBStorage
    study: optuna.Study

    @classmethod
    def open(cls, plan: Plan, storage: RDBStorage) -> Self:
        with warnings.catch_warnings(action="ignore"):  # Optuna calls this pruner experimental
            pruner = optuna.pruners.WilcoxonPruner(p_threshold=PRUNING_P)
        directions = [StudyDirection.MINIMIZE] * (1 if plan.options.objective == "error" else 2)
        study = optuna.create_study(
            storage=storage,
            study_name=plan.name,
            directions=directions,
            pruner=pruner,
            load_if_exists=True,
        )
        return cls(plan, storage, study)

    def fill(self, identity: Mapping[str, str], grid: Sequence[Point]) -> None:
        """Add waiting trials up to the total: grid points not yet tried, or else empty ones."""
        self.study.set_user_attr(IDENTITY, dict(identity))
        trials = self.study.get_trials(deepcopy=False)
        known = [trial.system_attrs.get("fixed_params") or trial.params for trial in trials]
        keys = self.plan.space.keys
        taken = {tuple(point.get(key) for key in keys) for point in known}
        points = (point for point in grid if tuple(point.values()) not in taken)
        for _ in range(self.plan.total - len(trials)):
            self.study.enqueue_trial(next(points, {}))

    def unfinished(self) -> list[FrozenTrial]:
        states = (TrialState.WAITING, TrialState.RUNNING)
        return [t for t in self.study.get_trials(False, states) if t.number < self.plan.total]

    def deaths(self) -> dict[int, int]:
        """For each unfinished trial's number, how often a worker has died while running it."""
        return {trial.number: trial.user_attrs.get(DEATHS, 0) for trial in self.unfinished()}

    def attempts(self) -> list[Attempt]:
        """The trials that have ended."""
        return [Attempt.of(each) for each in self.study.get_trials(False, list(STATES.values()))]

    def take(self) -> Generator[optuna.Trial, None, None]:
        """Each waiting trial that no other worker takes first. It is ours until the next one."""
        for waiting in self.unfinished():
            with self._holding(waiting.number, wait=False) as trial_id:
                if trial_id is not None and self._start(trial_id):
                    self.study.sampler = self._sampler(waiting.number)
                    yield optuna.Trial(self.study, trial_id)

    def recover(self, wait: bool, died: bool = True) -> None:
        """Queue again the trials that were cut off. `wait` lets the live ones end first."""
        for running in self.study.get_trials(False, [TrialState.RUNNING]):
            with self._holding(running.number, wait) as trial_id:
                if trial_id is not None:
                    self._requeue(trial_id, died)

    def _start(self, trial_id: int) -> bool:
        waits = self.storage.get_trial(trial_id).state == TrialState.WAITING
        return waits and self.storage.set_trial_state_values(trial_id, TrialState.RUNNING)

    def _requeue(self, trial_id: int, died: bool) -> None:
        trial, state = self.storage.get_trial(trial_id), TrialState.WAITING
        if trial.state != TrialState.RUNNING:
            return
        deaths = trial.user_attrs.get(DEATHS, 0) + died
        self.storage.set_trial_user_attr(trial_id, DEATHS, deaths)
        if deaths >= MOST_DEATHS:  # the trial itself kills its worker, as by running out of memory
            state = TrialState.FAIL
            self.storage.set_trial_user_attr(trial_id, FAILURE, f"Its process died {deaths} times.")
        self.storage.set_trial_state_values(trial_id, state)

    @contextmanager
    def _holding(self, number: int, wait: bool) -> Iterator[int | None]:
        """The trial's id while its lock is ours, or None if another worker has it."""
        lock = lock_of(self.plan.folder, f"trial-{number}")
        try:
            held = lock.acquire(blocking=wait)
        except Timeout:
            yield None
            return
        with held:
            study_id = self.storage.get_study_id_from_name(self.plan.name)
            yield self.storage.get_trial_id_from_study_id_trial_number(study_id, number)

    def _sampler(self, number: int) -> optuna.samplers.BaseSampler:
        """Seeded by trial, so that neither a resume nor a second worker repeats the draws."""
        seed = seed_for(self.plan.seed, str(number))
        if self.plan.options.sampler == "tpe":
            return optuna.samplers.TPESampler(seed=seed, constant_liar=True)
        return optuna.samplers.RandomSampler(seed)


def lock_of(folder: Path, name: str) -> BaseFileLock:
    (folder / ".locks").mkdir(parents=True, exist_ok=True)
    return FileLock(folder / ".locks" / name)
