"""Reading runs from MLflow."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from semgx.reporting.store import Store

if TYPE_CHECKING:
    from mlflow.entities import Run

PAGE = 1000


def search_all(store: Store, experiment_ids: Sequence[str], condition: str) -> list["Run"]:
    """Every run that matches an MLflow filter, newest first."""
    runs: list[Run] = []
    token = None
    while True:
        page = store.client.search_runs(
            list(experiment_ids), condition, max_results=PAGE, page_token=token
        )
        runs += page
        if not (token := page.token):
            return runs
