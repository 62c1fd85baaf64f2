"""All that a run found, ready to be shown."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array, Indices
from semgx.decoding.decoder import Decoder
from semgx.decoding.fitting import Trained
from semgx.evaluation.effort import Effort, Fatigue
from semgx.evaluation.metrics import confusion
from semgx.evaluation.scores import Metrics, Outcome, Scores
from semgx.evaluation.verdicts import verdicts
from semgx.reporting.store import mlflow_name
from semgx.signal.filters import delay_s

LOSS_POINTS = 50


@dataclass(eq=False)
class Findings:
    """`decoder` is any of the run's; `trained` has each fold's. No `split` means no training."""

    title: str
    data: str
    split: str | None
    simulated: bool
    decoder: Decoder
    outcome: Outcome
    trained: Sequence[Trained]
    fatigue: Sequence[Fatigue]
    effort: Effort | None
    notices: Sequence[str]

    def __post_init__(self) -> None:
        self.target = self.decoder.target
        self.scores = Scores.of(self.outcome)
        self.metrics = self.scores.overall | self._decoder_metrics() | self._muscle_metrics()
        self.verdicts = verdicts(self.metrics)

    @property
    def label(self) -> str:
        """What every table and figure is marked with."""
        return "simulated data" if self.simulated else f"data: {self.data}"

    @property
    def units(self) -> tuple[str, str]:
        """The target's unit and the robot's."""
        return self.target.unit, next((trace.unit for trace in self.outcome.traces), "")

    @property
    def robot(self) -> str:
        return "simulated robot" if all(t.simulated_robot for t in self.outcome.traces) else "robot"

    @property
    def topology(self) -> str | None:
        return self.trained[0].model.topology if self.trained else None

    def confusion(self) -> Indices:
        predictions = self.outcome.predictions
        measured = np.concatenate([each.measured for each in predictions])
        decided = np.concatenate([each.estimated for each in predictions])
        return confusion(measured, decided, len(self.target.classes))

    def loss_curve(self, subject: str | None = None) -> Array:
        """Rows of (epoch, loss): the mean over the folds, or over one subject's."""
        tested = {p.decoder for p in self.outcome.predictions if subject in (None, p.trial.subject)}
        curves = [
            t.model.losses for t in self.trained if t.decoder in tested and len(t.model.losses)
        ]
        if not curves:
            return np.empty((0, 2))
        longest = max(curves, key=lambda curve: curve[-1, 0])[:, 0]
        epochs = longest[np.unique(np.linspace(0, len(longest) - 1, LOSS_POINTS).astype(int))]
        return np.column_stack([epochs, np.mean([np.interp(epochs, *c.T) for c in curves], axis=0)])

    def _decoder_metrics(self) -> Metrics:
        decoder = self.decoder
        found = {
            "filter_delay_ms": 1000 * delay_s(list(decoder.front_end.filters), decoder.rate_hz),
            "window_delay_ms": 1000 * decoder.length_s / 2,
        }
        if decoder.front_end.mains_hz:
            found["mains_hz"] = decoder.front_end.mains_hz
        if self.trained:
            found["model_size"] = self.trained[0].model.parameters
        if kept := [each.variance_kept for each in self.trained if each.variance_kept is not None]:
            found["pca_variance_kept"] = float(np.mean(kept))
        if len(curve := self.loss_curve()):
            found["loss"] = float(curve[-1, 1])
        return found

    def _muscle_metrics(self) -> Metrics:
        found: Metrics = {}
        if self.fatigue:
            found["fatigue_median_change"] = float(np.mean([f.median_change for f in self.fatigue]))
            found["fatigue_mean_change"] = float(np.mean([f.mean_change for f in self.fatigue]))
            found["fatigue_warnings"] = sum(each.warned for each in self.fatigue)
        if self.effort:
            means = self.effort.relative_rms.mean(axis=(0, 2))
            for level, mean in list(zip(self.effort.levels, means, strict=True))[1:]:
                found[mlflow_name(f"relative_rms_{level}")] = float(mean)
        return found
