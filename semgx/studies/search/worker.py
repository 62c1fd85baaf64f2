"""Trying points: each is cross-validated on the trials that the search may see."""

import math
import time
import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace

import optuna
from threadpoolctl import threadpool_limits

from semgx.core.errors import SemgxError, require
from semgx.core.secrets import redact
from semgx.evaluation.scores import estimate_metrics
from semgx.evaluation.validation import CrossValidation, Prediction
from semgx.protocols.train import prepare
from semgx.protocols.trials import trials_of
from semgx.studies.search.attempts import KEPT, STATES, Attempt
from semgx.studies.search.candidates import Candidates
from semgx.studies.search.logbook import Logbook
from semgx.studies.search.space import Point
from semgx.studies.search.study import Queue

LONGEST_FAILURE = 500


@dataclass(frozen=True)
class Worker:
    candidates: Candidates
    queue: Queue
    logbook: Logbook

    def work(self, after_trial: Callable[[], None]) -> None:
        """Run waiting trials until there are none."""
        with threadpool_limits(1), closing(self.queue.take()) as trials:
            for trial in trials:
                self._run(trial)
                after_trial()

    def _run(self, trial: optuna.Trial) -> None:
        plan, started_ms = self.queue.plan, int(time.time() * 1000)
        point = plan.space.suggest(trial)
        try:
            attempt = self._validate(trial, point)
        except Exception as error:  # a user's model may raise anything
            cause = str(error) if isinstance(error, SemgxError) else repr(error)
            failure = redact(cause)[:LONGEST_FAILURE]
            attempt = Attempt(trial.number, "failed", point, failure=failure)
        for name in KEPT:
            if value := getattr(attempt, name):
                trial.set_user_attr(name, value)
        self.logbook.add(attempt, started_ms)
        values = None
        if attempt.status == "complete":
            values = [attempt.error, attempt.size][: len(self.queue.study.directions)]
        self.queue.study.tell(trial, values, STATES[attempt.status])

    def _validate(self, trial: optuna.Trial, point: Point) -> Attempt:
        plan, experiment = self.queue.plan, self.candidates.job(point).experiment
        everything, rounds = trials_of(experiment), plan.partition.rounds
        seen = [everything[index] for index in plan.partition.seen]
        material, recipe = prepare(experiment, seen)
        attempt = Attempt(trial.number, "complete", point)
        # Without pruning, all folds train at once, which lets the learner batch them.
        for batch in [[each] for each in rounds] if plan.options.prune else [list(rounds)]:
            folds = [fold for folds in batch for fold in folds]
            found = CrossValidation(material, folds, recipe, False, plan.seed).run()
            by_trial = {each.trial: each for each in found.predictions}
            errors = [
                self._error([by_trial[seen[index]] for fold in folds for index in fold.test])
                for folds in batch
            ]
            model = found.trained[0].model
            attempt = replace(
                attempt,
                errors=[*attempt.errors, *errors],
                size=int(model.parameters),
                topology=model.topology,
            )
            if plan.options.prune:
                with warnings.catch_warnings(action="ignore"):  # a cut-off trial reports again
                    trial.report(errors[0], step=len(attempt.errors))
                if len(attempt.errors) < len(rounds) and trial.should_prune():
                    return replace(attempt, status="pruned")
        return attempt

    def _error(self, predictions: list[Prediction]) -> float:
        metric = self.queue.plan.metric
        score = estimate_metrics(predictions).get(metric, math.nan)
        require(math.isfinite(score), f"The validation {metric} is not a number.")
        return 1 - score if "accuracy" in metric else score
