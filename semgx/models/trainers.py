"""The trainers' settings. Their updates, which need torch, are in `training/updates.py`."""

from dataclasses import dataclass

from semgx.core.errors import require


@dataclass(frozen=True)
class Trainer:
    """What all trainers share. Each minimises the mean squared error of the scaled target."""

    epochs: int = 1000
    """The most updates, each on all training windows."""
    goal: float = 0.001
    """Training ends once the loss is this low."""
    weight_decay: float = 0.0
    """The penalty on the sum of squared weights."""
    validation_fraction: float = 0.0
    """The share of the training trials kept for early stopping; 0 turns it off."""
    patience: int = 300
    """Early stopping waits this many epochs for a lower validation loss."""

    def __post_init__(self) -> None:
        require(self.epochs >= 1, f"trainer.epochs must be 1 or more, not {self.epochs}.")
        require(self.goal >= 0, "trainer.goal must be 0 or more.")
        require(self.weight_decay >= 0, "trainer.weight_decay must be 0 or more.")
        require(self.patience >= 1, "trainer.patience must be 1 or more.")
        require(
            0 <= self.validation_fraction < 1,
            "trainer.validation_fraction must be at least 0 and under 1.",
        )


@dataclass(frozen=True)
class GradientDescent(Trainer):
    """Δw = −η·g."""

    learning_rate: float = 0.01
    """The step size η."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.learning_rate > 0, "trainer.learning_rate must be above 0.")


@dataclass(frozen=True)
class Adam(GradientDescent):
    """Kingma and Ba's Adam, with β₁ = 0.9 and β₂ = 0.999."""


@dataclass(frozen=True)
class Swarm:
    """A particle swarm's settings."""

    particles: int = 100
    """Candidate sets of weights."""
    iterations: int = 2000
    """The most moves."""
    own_factor: float = 2.0
    """The pull towards a particle's own best place."""
    social_factor: float = 2.0
    """The pull towards the swarm's best place."""
    first_inertia: float = 0.9
    """The inertia at the first move."""
    last_inertia: float = 0.4
    """The inertia at the last move."""
    bound: float = 1.0
    """Each weight stays within ± this."""
    windows: int = 400
    """Particles are scored on at most this many evenly spaced training windows."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require(value > 0, f"trainer.swarm.{name} must be above 0, not {value}.")


@dataclass(frozen=True)
class Momentum(GradientDescent):
    """Δw = −η[(1 − μ)·g + μ·g_before]. η doubles while the two gradients agree, else halves."""

    momentum: float = 0.5
    """The weight μ of the previous gradient."""
    min_learning_rate: float = 1e-4
    """The lower bound on η."""
    max_learning_rate: float = 0.5
    """The upper bound on η."""
    swarm: Swarm | None = None
    """A particle swarm that finds the initial weights."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 <= self.momentum < 1, "trainer.momentum must be at least 0 and under 1.")
        require(
            0 < self.min_learning_rate <= self.learning_rate <= self.max_learning_rate,
            "trainer.learning_rate must lie between trainer.min_learning_rate, which is above 0, "
            "and trainer.max_learning_rate.",
        )


@dataclass(frozen=True)
class LevenbergMarquardt(Trainer):
    """Damped Gauss-Newton steps, for networks of up to a few thousand weights."""

    damping: float = 0.01
    """The first damping. It falls after a good step and rises until one is found."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.damping > 0, "trainer.damping must be above 0.")
