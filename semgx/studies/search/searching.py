"""A whole search: plan it, start or resume its study, and conclude it."""

import sys
import tempfile
from pathlib import Path

from optuna.storages import RDBStorage

from semgx.config.composing import config_errors
from semgx.config.request import Request
from semgx.core.errors import require
from semgx.core.notices import collect_notices
from semgx.core.secrets import redact
from semgx.reporting.record import flattened
from semgx.reporting.store import Store
from semgx.studies.launching import local_context, runs_here, warm_up
from semgx.studies.search.conclusion import Conclusion, importances_of, run_winner, winner_of
from semgx.studies.search.crew import Crew
from semgx.studies.search.files import metrics_of, write_results
from semgx.studies.search.logbook import Logbook
from semgx.studies.search.plan import Planner
from semgx.studies.search.progress import Progress
from semgx.studies.search.study import (
    Queue,
    lock_of,
    open_storage,
    require_same,
    storage_url,
    using_storage,
)
from semgx.studies.search.tables import summary
from semgx.studies.search.worker import Worker

MLFLOW_RUN = "semgx.mlflow_run"


def run_search(request: Request) -> tuple[Conclusion, Path]:
    """The search's results, and their folder. Several commands may share one study."""
    with collect_notices():
        planner = Planner(request)
        config = planner.candidates.composed()
        warm_up(config)
        if runs_here(config) and planner.options.workers > 1:
            local_context()
        folder, outputs = _results_folder(planner), planner.base.outputs
        url = storage_url(planner.options.storage, outputs)
        store = Store.open(planner.base.experiment.mlflow.uri, outputs)
        require(url != store.uri, "Optuna cannot share MLflow's database. Change search.storage.")
        with using_storage(url):
            worker = _start(planner, open_storage(url), store)
            with worker.logbook.running():
                _work(worker, url)
                with lock_of(planner.home, "study"):
                    return _conclude(planner, worker, folder), folder


def _results_folder(planner: Planner) -> Path:
    candidates = planner.candidates
    if not any(word.lstrip("+").startswith("hydra.run.dir=") for word in candidates.words):
        return planner.home
    with config_errors():
        return candidates.library.home / Path(candidates.composed().hydra.run.dir).expanduser()


def _start(planner: Planner, storage: RDBStorage, store: Store) -> Worker:
    require_same(storage, planner.name, planner.identity())  # before anyone sits to be recorded
    with lock_of(planner.home, "study"):
        plan = planner.plan()
        identity, job = planner.identity(), planner.base
        require_same(storage, plan.name, identity)
        queue = Queue.open(plan, storage)
        queue.recover(wait=False)
        queue.fill(identity, planner.grid)
        params = {
            key: value
            for key, value in (flattened(redact(dict(job.config))) | dict(job.choices)).items()
            if not any(f"{key}.".startswith(f"{searched}.") for searched in plan.space.keys)
        }
        params |= {k: v for k, v in identity.items() if k.startswith(("search.", "data_"))}
        earlier = queue.study.user_attrs.get(MLFLOW_RUN, "")
        logbook = Logbook.open(store, plan, job.experiment.name, earlier, params)
        queue.study.set_user_attr(MLFLOW_RUN, logbook.run_id)
    return Worker(planner.candidates, queue, logbook)


def _work(worker: Worker, url: str) -> None:
    progress = Progress(worker.queue)
    progress.start()
    try:
        Crew(worker, url, progress.look).finish()
    except KeyboardInterrupt:
        print("The same command resumes the search.", file=sys.stderr)
        raise


def _conclude(planner: Planner, worker: Worker, folder: Path) -> Conclusion:
    plan, study, logbook = worker.queue.plan, worker.queue.study, worker.logbook
    attempts = worker.queue.attempts()
    logbook.reconcile(attempts)
    winner = winner_of(attempts, plan)
    unseen = [planner.trials[index].place for index in plan.partition.unseen]
    test = run_winner(winner, unseen, planner.candidates, study, logbook)
    label = "simulated data" if plan.simulated else f"data: {planner.base.experiment.data.name}"
    importances = importances_of(study, plan.space.keys)
    found = Conclusion(plan, attempts, winner, test, unseen, label, importances)
    with tempfile.TemporaryDirectory() as scratch:  # the recordings stay on this machine
        write_results(found, folder, Path(scratch))
        tags = {"mlflow.note.content": "\n\n".join(summary(found)), "winner": winner.words}
        logbook.conclude(metrics_of(found), tags, Path(scratch))
    return found
