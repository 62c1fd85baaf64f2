"""Saved views for the MLflow UI, whose own default shows no score and counts children as runs."""

import json
from collections.abc import Sequence

from semgx.reporting.store import Store, reaching
from semgx.studies.compare.keys import telling_keys
from semgx.studies.compare.runs import KIND, StoredRun, stored_run

VIEW_TAG = "mlflow.sharedViewState."
RUNS, SEARCHES = "semgx_runs", "semgx_searches"
NEWEST_RUNS, MOST_KEYS = 100, 6
NAME_COLUMN, NAME_WIDTH, COLUMN_WIDTH, LETTER_WIDTH = "attributes.`Run Name`", 380, 60, 7
SCORES = (
    *("rmse", "r2", "accuracy", "argmax_accuracy", "track_rmse"),
    *("validation_rmse", "validation_error_share", "model_size"),
)


def save_views(store: Store) -> str | None:
    """Bring each experiment's views up to date. Returns the route to the newest run's view."""
    client = store.client
    with reaching(store.uri):
        experiments = client.search_experiments()
        for experiment in experiments:
            for key, view in _views(store, experiment.experiment_id).items():
                if experiment.tags.get(VIEW_TAG + key) != view:
                    client.set_experiment_tag(experiment.experiment_id, VIEW_TAG + key, view)
        ids = [each.experiment_id for each in experiments]
        newest = client.search_runs(ids, f"tags.`{KIND}` != 'subject'", max_results=1)
    if not newest:
        return None
    key = SEARCHES if "semgx.search" in newest[0].data.tags else RUNS
    return f"#/experiments/{newest[0].info.experiment_id}/runs?viewStateShareKey={key}"


def _views(store: Store, experiment_id: str) -> dict[str, str]:
    def newest(kind: str) -> list[StoredRun]:
        condition = f"tags.`{KIND}` = '{kind}'"
        found = store.client.search_runs([experiment_id], condition, max_results=NEWEST_RUNS)
        return [stored_run(store, run, {}) for run in found]

    views = {}
    if runs := newest("run"):
        views[RUNS] = _view("semgx runs", f"tags.`{KIND}` = 'run'", runs)
    if trials := newest("trial"):
        condition = f"tags.`semgx.search` LIKE '%' and tags.`{KIND}` != 'subject'"
        views[SEARCHES] = _view("semgx searches", condition, trials)
    return views


def _view(name: str, condition: str, runs: Sequence[StoredRun]) -> str:
    """The tag's value, as the UI writes it when a user saves a view."""
    metrics = [score for score in SCORES if any(score in run.metrics for run in runs)]
    names = {f"metrics.`{metric}`": metric for metric in metrics}
    names |= {f"params.`{key}`": key for key in telling_keys(runs)[:MOST_KEYS]}
    widths = {column: COLUMN_WIDTH + LETTER_WIDTH * len(name) for column, name in names.items()}
    state = {
        "searchFilter": condition,
        "selectedColumns": list(names),
        "columnOrder": [NAME_COLUMN, *names],
        "columnWidths": {NAME_COLUMN: NAME_WIDTH} | widths,
        "chartsSearchFilter": f"^({'|'.join([*metrics, 'loss'])})$",
    }
    created_ms = min(run.started_ms for run in runs)
    return json.dumps({"name": name, "createdAt": created_ms, "state": json.dumps(state)})
