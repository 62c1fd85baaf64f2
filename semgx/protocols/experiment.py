"""The whole config, as plain objects. This class is its schema."""

from dataclasses import dataclass, field, replace
from typing import Literal

from semgx.control.controller import Controller
from semgx.control.safety import Safety
from semgx.core.errors import require
from semgx.core.plugins import Plugin
from semgx.decoding.readout import Decision
from semgx.decoding.recipe import Features, Inputs
from semgx.evaluation.effort import Analysis
from semgx.evaluation.splits import Split
from semgx.models.kalman import KalmanDesign
from semgx.models.learner import Learner
from semgx.models.trainers import Trainer
from semgx.protocols.sensors.devices import Devices
from semgx.protocols.session.options import Session
from semgx.protocols.track.options import TrackOptions
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.subjects import Muscles, Subjects
from semgx.recordings.trial import TargetKind
from semgx.reporting.store import MlflowOptions
from semgx.signal.design import Preprocess
from semgx.signal.windows import Window


@dataclass(frozen=True)
class Protocol:
    """Which stages run."""

    name: Literal["full", "acquire", "train", "track"] = "full"
    """Choose it with `protocol=NAME`. `full` is acquire, train and track in turn."""
    model: str | None = None
    """For `protocol=track`: a model folder, a run folder or an MLflow URI."""
    trust: bool = False
    """Let that model import classes from outside semgx."""

    def __post_init__(self) -> None:
        require(
            self.model or self.name != "track",
            "protocol=track needs a trained decoder: protocol.model=outputs/…/models/s1.",
        )
        require(
            not self.model or self.name == "track",
            f"protocol.model has no effect with protocol={self.name}. Add protocol=track.",
        )


@dataclass(frozen=True)
class Subset:
    """The part of a public data set that a study uses, unless the user chooses."""

    muscles: tuple[str, ...] | None = None
    """In place of `muscles.names`."""
    classes: tuple[str, ...] | None = None
    """In place of `data.classes`."""


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """One experiment."""

    name: str = "experiment"
    """Names the folder in `outputs/` and the MLflow experiment. By default the file's name."""
    seed: int = 0
    """Seeds the simulator, the splits, the initial weights and the controls."""
    target: TargetKind = "angle"
    """What is estimated."""
    protocol: Protocol = field(default_factory=Protocol)
    subjects: Subjects = field(default_factory=Subjects)
    muscles: Muscles = field(default_factory=Muscles)
    data: DataSpec = field(default_factory=DataSpec)
    subsets: dict[str, Subset] = field(default_factory=dict)
    """By a public data set's name: the `muscles` and `classes` that the study takes from it."""
    acquire: Session = field(default_factory=Session)
    device: Devices
    preprocess: Preprocess = field(default_factory=Preprocess)
    window: Window = field(default_factory=Window)
    features: Features = field(default_factory=Features)
    inputs: Inputs = field(default_factory=Inputs)
    model: Plugin[Learner]
    trainer: Plugin[Trainer]
    kalman: KalmanDesign = field(default_factory=KalmanDesign)
    decision: Decision = field(default_factory=Decision)
    split: Split = field(default_factory=Split)
    analysis: Analysis = field(default_factory=Analysis)
    controller: Plugin[Controller]
    safety: Safety = field(default_factory=Safety)
    track: TrackOptions = field(default_factory=TrackOptions)
    mlflow: MlflowOptions = field(default_factory=MlflowOptions)

    def __post_init__(self) -> None:
        require(self.name.strip(), "name must not be empty.")
        require(0 <= self.seed < 2**63, f"seed must be 0 or more, not {self.seed}.")
        require(
            self.target != "class" or self.kalman.name == "none",
            f"kalman={self.kalman.name} filters an angle or a torque, not a class. Use "
            "kalman=none, and decision.votes to steady the decisions.",
        )
        require(
            self.target == "torque" or not self.inputs.joint,
            "inputs.joint=true is for a torque. An angle that is its own input needs no EMG.",
        )

    @property
    def needs_recordings(self) -> bool:
        """Whether the data are the acquire stage's, and no folder of them is named."""
        return self.data.name == "acquired" and self.data.path is None

    @property
    def recorded_subjects(self) -> Subjects:
        """Whom the acquire stage records: the user's choice, or else the study's list."""
        return replace(self.subjects, names=self.subjects.names or self.acquire.subjects.names)

    @property
    def recorded_muscles(self) -> tuple[str, ...]:
        return self.muscles.names or self.acquire.muscles.names or ()

    def reading(self, folder: str) -> "Experiment":
        """This experiment on the recordings in `folder`."""
        return replace(self, data=replace(self.data, path=folder))
