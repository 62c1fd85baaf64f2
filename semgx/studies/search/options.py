"""The config's `search` section."""

from dataclasses import dataclass, field
from typing import Any, Literal

from semgx.core.errors import require
from semgx.recordings.trial import TargetKind

Metric = Literal[
    "auto", "rmse", "abs_error", "rel_error", "accuracy", "argmax_accuracy", "voted_accuracy"
]
MOST_TRIALS = 100_000
MOST_WORKERS = 1000


@dataclass(frozen=True)
class SearchOptions:
    """What `semgx search` tries, and how."""

    space: dict[str, Any] = field(default_factory=dict)
    """By config key or group: a list of choices, or `low` and `high` with `step`, `log`, `type`."""
    trials: int | None = None
    """The study's total, over all workers and resumes. Null is the whole grid, or else 40."""
    name: str | None = None
    """The study's name in Optuna; the same name resumes. Null derives it from config and data."""
    storage: str | None = None
    """A database URL for the study. Null is `outputs/optuna.db`."""
    sampler: Literal["auto", "grid", "tpe", "random"] = "auto"
    """How points are chosen. `auto` is the grid for a space of up to 100 points, and else TPE."""
    workers: int = 1
    """Processes that try points at once, or jobs of `hydra/launcher=NAME`."""
    folds: int = 5
    """The most validation folds. Each holds whole trials."""
    prune: bool = False
    """Stop a trial whose first three folds or more are worse than the best trial's."""
    metric: Metric = "auto"
    """The error: `auto` is `rmse`, or for classes `accuracy`. An accuracy counts as 1 − itself."""
    objective: Literal["error", "error_and_size"] = "error"
    """`error_and_size` also minimises the number of weights, and reports the Pareto front."""
    pick: Literal["best", "smallest"] = "best"
    """The winner: the lowest error, or the smallest model within one standard error of it."""

    def __post_init__(self) -> None:
        require(
            self.trials is None or 1 <= self.trials <= MOST_TRIALS,
            f"search.trials must be 1 to {MOST_TRIALS}, not {self.trials}.",
        )
        require(
            1 <= self.workers <= MOST_WORKERS,
            f"search.workers must be 1 to {MOST_WORKERS}, not {self.workers}.",
        )
        require(self.folds >= 2, f"search.folds must be 2 or more, not {self.folds}.")
        require(self.name is None or self.name.strip(), "search.name must not be empty.")
        require(
            not self.prune or self.objective == "error",
            "Optuna cannot prune a study with two objectives. Add search.prune=false.",
        )

    def metric_for(self, target: TargetKind) -> str:
        if self.metric == "auto":
            return "accuracy" if target == "class" else "rmse"
        require(
            ("accuracy" in self.metric) == (target == "class"),
            f"search.metric={self.metric} does not score the target '{target}'. Leave it at auto.",
        )
        return self.metric
