"""The end of a search: choose the winner, and run it on the trials that were set aside."""

import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from optuna import Study

from semgx.core.errors import SemgxError, require
from semgx.core.files import safe_name
from semgx.evaluation.scores import estimate_metrics
from semgx.protocols.runner import run_job
from semgx.reporting.run_folder import METRICS
from semgx.studies.search.attempts import Attempt, best_of, smallest_of
from semgx.studies.search.candidates import Candidates
from semgx.studies.search.logbook import SEARCH, Logbook
from semgx.studies.search.plan import Plan

WINNER = "semgx.winner"


@dataclass(frozen=True)
class Test:
    """The winner's run. `metrics` are those of the trials that the search never saw."""

    number: int
    metrics: dict[str, float]
    unit: str
    folder: str
    run_id: str


@dataclass(frozen=True)
class Conclusion:
    """`unseen` names the test trials, and `label` the data."""

    plan: Plan
    attempts: Sequence[Attempt]
    winner: Attempt
    test: Test
    unseen: Sequence[str]
    label: str
    importances: dict[str, float]

    @cached_property
    def complete(self) -> list[Attempt]:
        return [each for each in self.attempts if each.status == "complete"]

    @cached_property
    def best(self) -> Attempt:
        return best_of(self.complete)

    @cached_property
    def smallest(self) -> Attempt:
        return smallest_of(self.complete)


def winner_of(attempts: Sequence[Attempt], plan: Plan) -> Attempt:
    complete = [each for each in attempts if each.status == "complete"]
    if not complete:
        raise SemgxError(
            f"Every trial of the study {plan.name} failed. The first, {attempts[0].words}: "
            f"{attempts[0].failure}"
        )
    return (best_of if plan.options.pick == "best" else smallest_of)(complete)


def run_winner(
    winner: Attempt, unseen: Sequence[str], candidates: Candidates, study: Study, logbook: Logbook
) -> Test:
    """A normal run, unless a resumed study has already tested this same winner."""
    earlier: dict[str, Any] = study.user_attrs.get(WINNER, {})
    if earlier.get("number") == winner.number and Path(earlier["folder"], METRICS).is_file():
        return Test(**earlier)
    print(f"Testing the winner: {winner.words}", file=sys.stderr, flush=True)
    job, name = candidates.job(winner.point), logbook.plan.name
    now = datetime.now().strftime("%Y-%m-%d_%H-%M-%S-%f")
    result = run_job(
        replace(
            job,
            folder=job.outputs / safe_name(job.experiment.name) / now,
            run_name=f"winner {winner.words}",
            tags={SEARCH: name, "semgx.search_run": logbook.run_id},
        )
    )
    assert result.findings is not None
    tested = [each for each in result.findings.outcome.predictions if each.trial.place in unseen]
    require(len(tested) == len(unseen), "The data changed during the search. Run it again.")
    metrics, unit = estimate_metrics(tested), result.findings.target.unit
    test = Test(winner.number, metrics, unit, str(result.folder), result.run_id)
    study.set_user_attr(WINNER, vars(test))
    return test


def importances_of(study: Study, keys: Sequence[str]) -> dict[str, float]:
    """Optuna's PED-ANOVA shares of the error, largest first. Empty with too few trials."""
    if len(keys) == 1:
        return {keys[0]: 1.0}
    from optuna.importance import PedAnovaImportanceEvaluator, get_param_importances  # slow

    try:
        with warnings.catch_warnings(action="ignore"):
            evaluator = PedAnovaImportanceEvaluator()
            return get_param_importances(study, evaluator=evaluator, target=lambda t: t.values[0])
    except ValueError:
        return {}
