"""The one causal path from samples to estimates, for files and for live use alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, listed, require
from semgx.core.notices import notify
from semgx.core.steps import Step, stored
from semgx.decoding.estimates import Estimates, Target
from semgx.decoding.front_end import Frames, FrontEnd
from semgx.decoding.readout import Classification, Regression
from semgx.recordings.recording import Recording
from semgx.recordings.trial import Trial


def samples_of(trial: Trial, uses_angle: bool) -> Array:
    """A trial's EMG, followed if wanted by its angle as it was known at each sample."""
    if not uses_angle:
        return trial.emg
    if trial.angle is None:
        raise SemgxError(
            f"The model takes the joint angle as an input, but {trial.place} has none."
        )
    return np.column_stack([trial.emg, trial.angle.held(trial.time_s)])


@stored("decoder")
@dataclass(eq=False)
class Decoder:
    """Filters, windows, features, scaling, a model, and a Kalman filter or a class decision.

    `aliases` and `angle_alias` are the channels' names in the files that it was trained on.
    `levels` is each muscle's MAV in a strong contraction in training, after the filters.
    """

    muscles: tuple[str, ...]
    units: tuple[str | None, ...]
    target: Target
    front_end: FrontEnd
    steps: Sequence[Step]
    readout: Regression | Classification
    levels: Array
    aliases: tuple[str, ...] = ()
    angle_alias: str | None = None
    simulated: bool = False

    @property
    def uses_angle(self) -> bool:
        return self.front_end.uses_angle

    @property
    def channels(self) -> tuple[str, ...]:
        """The columns that `process` takes, in order."""
        return (*self.muscles, "angle") if self.uses_angle else self.muscles

    @property
    def rate_hz(self) -> float:
        return self.front_end.features.rate_hz

    @property
    def length_s(self) -> float:
        return self.front_end.features.length / self.rate_hz

    @property
    def step_s(self) -> float:
        return self.front_end.step_s

    def reset(self) -> None:
        """Forget all earlier samples, as before a new trial."""
        self.front_end.reset()
        self.reset_back_end()

    def reset_back_end(self) -> None:
        """Forget all earlier frames."""
        for step in self.steps:
            step.reset()
        self.readout.reset()

    def process(self, chunk: ArrayLike) -> Estimates:
        """The estimates of the windows that end in `chunk`, which is (samples, channels)."""
        samples = np.asarray(chunk, dtype=np.float64)
        if samples.ndim != 2 or samples.shape[1] != len(self.channels):
            raise SemgxError(
                f"The decoder takes (samples, {len(self.channels)}) with the columns "
                f"{listed(self.channels)}, but got the shape {samples.shape}."
            )
        return self.decode(self.front_end.process(samples))

    def decode(self, frames: Frames) -> Estimates:
        """The trained half of `process`, for frames that are already known."""
        rows = frames.inputs[frames.valid]
        for step in self.steps if len(rows) else ():
            rows = step.process(rows)
        reading = self.readout.read(rows, frames.valid)
        activity = (frames.amplitudes / self.levels).max(axis=1)
        return Estimates(self.target, frames.time_s, *reading, activity, frames.valid)

    def samples_of(self, trial: Trial) -> Array:
        """A trial as `process` takes it."""
        return samples_of(trial, self.uses_angle)

    def predict(self, recording: Recording) -> Estimates:
        """The estimates for a whole recording, whose channels are matched by name.

        It starts afresh and leaves the decoder reset.
        """
        from semgx.recordings.matching import samples_for

        require(
            isinstance(recording, Recording),
            "predict takes what semgx.read returns. For an array, call reset() and process(array).",
        )
        names = self.muscles, self.units, self.rate_hz, self.uses_angle
        samples = samples_for(recording, *names, self.aliases, self.angle_alias)
        self.reset()
        estimates = self.process(samples)
        self.reset()
        require(
            len(estimates),
            f"{recording.path or 'The recording'} lasts {len(samples) / self.rate_hz:g} s, which "
            f"is shorter than the model's window of {self.length_s:g} s. Use a longer recording.",
        )
        if not estimates.valid.all():
            notify(
                f"{np.count_nonzero(~estimates.valid)} of {len(estimates)} windows touch a long "
                "gap. They repeat the last estimate, or for a class are rejected."
            )
        return estimates
