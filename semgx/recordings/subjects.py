"""Who takes part, with their body measures, and which muscles are used."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace

from semgx.core.errors import listed, require

# Wide enough for any child or adult, and narrow enough to catch centimetres and grams.
HUMAN_RANGES = {
    "mass_kg": (2.0, 400.0),
    "height_m": (0.4, 2.8),
    "forearm_length_m": (0.05, 0.6),
    "hand_length_m": (0.03, 0.4),
}


@dataclass(frozen=True)
class Measures:
    """One person's body measures, from which inverse dynamics gives a torque."""

    mass_kg: float | None = None
    """Mass of the whole body."""
    height_m: float | None = None
    """Standing height."""
    forearm_length_m: float | None = None
    """From the elbow to the wrist."""
    hand_length_m: float | None = None
    """From the wrist to the tip of the middle finger."""

    def __post_init__(self) -> None:
        for key, value in self.known().items():
            low, high = HUMAN_RANGES[key]
            require(
                low <= value <= high,
                f"The body measure {key} (in subjects.measures or data.measures) must be "
                f"between {low:g} and {high:g}, not {value:g}. Check its unit.",
            )

    def known(self) -> dict[str, float]:
        """The measures that are set."""
        return {key: value for key, value in asdict(self).items() if value is not None}

    def over(self, fallback: "Measures | None") -> "Measures":
        """These measures, with those that are not set taken from `fallback`."""
        return replace(fallback or self, **self.known())


def _check_names(key: str, names: tuple[str, ...] | None) -> None:
    if names is None:
        return
    require(names, f"{key} is empty. Name at least one, or set it to null for all.")
    repeated = [name for name, count in Counter(names).items() if count > 1]
    require(not repeated, f"{key} names {listed(repeated)} more than once.")


@dataclass(frozen=True)
class Subjects:
    """Who takes part."""

    names: tuple[str, ...] | None = None
    """The subjects to use; null takes all that the data bring."""
    measures: dict[str, Measures] = field(default_factory=dict)
    """Body measures by subject. They win over those that come with the data."""

    def __post_init__(self) -> None:
        _check_names("subjects.names", self.names)

    def measures_of(self, subject: str, fallback: Measures | None = None) -> Measures:
        """A subject's measures, completed from `fallback`, which is usually `Trial.measures`."""
        return self.measures.get(subject, Measures()).over(fallback)


@dataclass(frozen=True)
class Muscles:
    """Which EMG channels are used."""

    names: tuple[str, ...] | None = None
    """The muscles, in the model's order; null takes all that the data bring."""

    def __post_init__(self) -> None:
        _check_names("muscles.names", self.names)
