"""A run's named numbers: pooled, by subject and by trial."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from semgx.control.trace import Trace
from semgx.core.arrays import Array
from semgx.evaluation import metrics
from semgx.evaluation.statistics import spread
from semgx.evaluation.validation import Prediction
from semgx.recordings.trial import TargetKind

Metrics = dict[str, float]
SPREAD_OF = (
    *("rmse", "r2", "abs_error", "rel_error", "raw_rmse"),
    *("accuracy", "argmax_accuracy", "rejected_share", "example_accuracy", "voted_accuracy"),
    *("track_rmse", "track_abs_error", "track_rel_error"),
)
CONTROL_METRICS = ("rmse", "r2", "abs_error", "accuracy", "argmax_accuracy")
PASS_ERROR_SHARE, PASS_R2 = 0.15, 0.9


def prefixed(prefix: str, found: Mapping[str, float]) -> Metrics:
    return {f"{prefix}_{name}": value for name, value in found.items()}


def estimate_metrics(predictions: Sequence[Prediction]) -> Metrics:
    """The scores of the final estimate, and of the one before the Kalman filter."""
    measured = [each.measured for each in predictions]
    if not sum(map(len, measured)):
        return {}
    if predictions[0].decoder.target.kind == "class":
        return _class_metrics(predictions)
    final = metrics.errors(measured, [each.estimated for each in predictions])
    return final | prefixed("raw", metrics.errors(measured, [each.raw for each in predictions]))


def _class_metrics(predictions: Sequence[Prediction]) -> Metrics:
    measured, decided, best, steady = (
        np.concatenate([getattr(each, name) for each in predictions])
        for name in ("measured", "estimated", "raw", "steady")
    )
    acted = np.isfinite(steady)
    found = {
        "accuracy": np.mean(decided == measured),
        "argmax_accuracy": np.mean(best == measured),
        "rejected_share": np.isnan(decided).mean(),
        "example_accuracy": metrics.example_accuracy(
            [each.measured for each in predictions], [each.estimated for each in predictions]
        ),
        "voted_accuracy": np.mean(steady == measured),
        "voted_rejected_share": np.mean(~acted),
    }
    if acted.any():
        found["voted_accepted_accuracy"] = np.mean(steady[acted] == measured[acted])
    return {name: float(value) for name, value in found.items()}


def followed(trace: Trace) -> tuple[Array, Array, Array]:
    """Time, what the robot should do and what it did, at the steps where both are known."""
    known = np.isfinite(trace.wanted + trace.robot)
    return trace.time_s[known], trace.wanted[known], trace.robot[known]


def track_metrics(traces: Sequence[Trace], kind: TargetKind) -> Metrics:
    """The robot's errors, those of the estimate that drove it, and the loop's statistics.

    Counts are summed over the trials. Times are the worst trial's.
    """
    if not traces:
        return {}
    _, wanted, robot = zip(*map(followed, traces), strict=True)
    found = metrics.errors(wanted, robot)
    measured = np.concatenate([trace.measured for trace in traces])
    estimated = np.concatenate([trace.estimated for trace in traces])
    if kind == "class" and (known := np.isfinite(measured)).any():
        found["estimate_accuracy"] = float(np.mean(estimated[known] == measured[known]))
    elif (known := np.isfinite(measured + estimated)).any():
        found["estimate_rmse"] = metrics.errors([measured[known]], [estimated[known]])["rmse"]
    for name in dict.fromkeys(name for trace in traces for name in trace.stats):
        values = [trace.stats[name] for trace in traces if name in trace.stats]
        found[name] = float(max(values) if name.endswith("_ms") else sum(values))
    found["stopped_trials"] = float(sum(trace.stopped is not None for trace in traces))
    return prefixed("track", found)


@dataclass(frozen=True)
class Outcome:
    """Held-out predictions, their controls and the robot's traces, or any part of them."""

    kind: TargetKind
    predictions: Sequence[Prediction] = ()
    controls: Mapping[str, Sequence[Prediction]] = field(default_factory=dict)
    traces: Sequence[Trace] = ()

    def places(self) -> list[tuple[str, str]]:
        """Each trial's subject and name."""
        predicted = [(each.trial.subject, each.trial.name) for each in self.predictions]
        return list(dict.fromkeys(predicted + [(t.subject, t.trial) for t in self.traces]))

    def of(self, subject: str, trial: str | None = None) -> Self:
        """One subject's part, or one trial's."""

        def chosen(predictions: Sequence[Prediction]) -> list[Prediction]:
            own = (each for each in predictions if each.trial.subject == subject)
            return [each for each in own if trial in (None, each.trial.name)]

        traces = [t for t in self.traces if t.subject == subject and trial in (None, t.trial)]
        controls = {name: chosen(each) for name, each in self.controls.items()}
        return type(self)(self.kind, chosen(self.predictions), controls, traces)

    def metrics(self) -> Metrics:
        found = estimate_metrics(self.predictions) | track_metrics(self.traces, self.kind)
        for name, predictions in self.controls.items():
            control = estimate_metrics(predictions)
            found |= prefixed(
                f"control_{name}", {k: control[k] for k in CONTROL_METRICS if k in control}
            )
        return found


@dataclass(frozen=True)
class Scores:
    """`overall` pools all held-out windows. `trials` is keyed by subject, then by trial."""

    overall: Metrics
    subjects: dict[str, Metrics]
    trials: dict[str, dict[str, Metrics]]

    @property
    def units(self) -> dict[str, Metrics]:
        """What the spread is taken over: the subjects, or the trials if there is only one."""
        return self.subjects if len(self.subjects) != 1 else next(iter(self.trials.values()))

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        scores = cls(outcome.metrics(), {}, {})
        for subject, trial in outcome.places():
            scores.trials.setdefault(subject, {})[trial] = outcome.of(subject, trial).metrics()
        scores.subjects.update(
            {subject: outcome.of(subject).metrics() for subject in scores.trials}
        )
        for name in SPREAD_OF:
            values = [unit[name] for unit in scores.units.values() if name in unit]
            scores.overall.update(prefixed(name, spread(values)))
        if predictions := [each for each in outcome.predictions if len(each.time_s)]:
            scores.overall.update(_agreement(predictions, scores.overall))
            scores.overall["windows"] = sum(len(each.time_s) for each in predictions)
            scores.overall["windows_left_out"] = sum(each.left_out for each in outcome.predictions)
        return scores


def _agreement(predictions: Sequence[Prediction], overall: Metrics) -> Metrics:
    """The fitted line, the lag, and for a torque Li et al.'s pass rule."""
    decoder = predictions[0].decoder
    if decoder.target.kind == "class":
        return {}
    measured = np.concatenate([each.measured for each in predictions])
    found = metrics.fitted_line(measured, np.concatenate([each.estimated for each in predictions]))
    truth, estimated = zip(*map(evenly_spaced, predictions), strict=True)
    if (lag_s := metrics.lag_s(truth, estimated, decoder.step_s)) is not None:
        found["lag_ms"] = 1000 * lag_s
    if decoder.target.kind == "torque" and "r2" in overall:
        share = found["rmse_of_mean_torque"] = overall["rmse"] / float(np.abs(measured).mean())
        found["passed"] = float(share < PASS_ERROR_SHARE and overall["r2"] > PASS_R2)
    return found


def evenly_spaced(prediction: Prediction) -> Array:
    """Measured and estimated as two rows, with NaN for the windows that were left out."""
    steps = np.round((prediction.time_s - prediction.time_s[0]) / prediction.decoder.step_s)
    rows = np.full((2, int(steps[-1]) + 1), np.nan)
    rows[:, steps.astype(int)] = prediction.measured, prediction.estimated
    return rows
