"""Everything that decides which decoder some training trials give."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from semgx.core.errors import require
from semgx.core.plugins import Plugin
from semgx.core.steps import Step
from semgx.decoding.front_end import FrontEnd
from semgx.decoding.readout import Decision
from semgx.models.kalman import KalmanDesign
from semgx.models.learner import Learner
from semgx.recordings.trial import TargetKind
from semgx.signal.design import Preprocess
from semgx.signal.features import FeatureSet, resolve
from semgx.signal.filters import Gain
from semgx.signal.windows import Window

AUTO_COMPONENTS = 5


@dataclass(frozen=True)
class Features:
    """What is taken from each window of each muscle."""

    names: tuple[Any, ...] = ("MAV",)
    """Names, groups, mappings such as `{name: WAMP, threshold: 0.01}`, or a `_target_`."""

    def __post_init__(self) -> None:
        self.build()

    def build(self) -> list[Any]:
        return resolve([n.create() if isinstance(n, Plugin) else n for n in self.names])


@dataclass(frozen=True)
class Inputs:
    """What the model gets beside the features, and in which form."""

    joint: bool = False
    """Add the joint's angle and velocity, for a torque, where the data have an angle."""
    components: int | Literal["auto"] | None = None
    """Principal components to keep. `auto` is 5, or all if there are fewer; null is no PCA."""

    def __post_init__(self) -> None:
        require(
            not isinstance(self.components, int) or self.components >= 1,
            "inputs.components must be 1 or more, auto or null.",
        )

    def components_of(self, width: int) -> int | None:
        """How many components to keep of `width` inputs."""
        if self.components == "auto":
            return min(AUTO_COMPONENTS, width)
        require(
            self.components is None or self.components <= width,
            f"inputs.components={self.components} asks for more principal components than the "
            f"{width} features that there are. Use {width} or fewer.",
        )
        return self.components


@dataclass(frozen=True)
class Extraction:
    """How a front end is made. Equal ones give equal frames, so it keys their cache."""

    preprocess: Preprocess
    window: Window
    features: Features
    uses_angle: bool = False
    mains_hz: float = 50.0
    gains: tuple[float, ...] = ()

    def front_end(self, rate_hz: float, muscles: int) -> FrontEnd:
        filters: list[Step] = self.preprocess.design(rate_hz, self.mains_hz)
        if self.gains:
            filters.append(Gain(np.array(self.gains)))
        length, step = self.window.samples(rate_hz)
        features = FeatureSet(self.features.build(), rate_hz, length, step, muscles)
        max_gap = round(self.preprocess.max_gap_ms * rate_hz / 1000)
        mains_hz = self.mains_hz if self.preprocess.follows_mains else None
        return FrontEnd(filters, features, max_gap, self.uses_angle, mains_hz)


@dataclass(frozen=True)
class Recipe:
    """An untrained decoder."""

    kind: TargetKind
    extraction: Extraction
    inputs: Inputs
    learner: Learner
    kalman: KalmanDesign
    decision: Decision
