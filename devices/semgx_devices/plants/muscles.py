"""Two opposed McKibben muscles on one pulley (Tang et al. 2014)."""

import math
from dataclasses import dataclass

PA_PER_MPA = 1e6
MOST_CONTRACTION = 0.25


@dataclass(frozen=True)
class MusclePair:
    """Each muscle pulls with F = P·g(ε). Turns count from mid-range, where both ε are 0.125."""

    length_m: float = 0.25
    """A muscle's length at rest."""
    diameter_m: float = 0.02
    """A muscle's diameter at rest."""
    braid_deg: float = 25.0
    """The braid's angle at rest."""
    pulley_m: float = 0.03
    """The pulley's radius."""

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if not 0 < value < math.inf:
                raise ValueError(f"muscles.{key} must be above 0, not {value}.")
        if self.braid_deg >= 90 or self.area_m2(MOST_CONTRACTION) <= 0:
            raise ValueError(f"With muscles.braid_deg={self.braid_deg:g} a muscle cannot pull.")

    @property
    def reach_deg(self) -> float:
        """How far the pulley turns either way from mid-range."""
        return math.degrees(MOST_CONTRACTION / 2 * self.length_m / self.pulley_m)

    def area_m2(self, contraction: float) -> float:
        """g(ε) = a(1 − ε)² − b, with a = 3πD²/(4 tan²φ) and b = πD²/(4 sin²φ)."""
        braid = math.radians(self.braid_deg)
        section = math.pi * self.diameter_m**2 / 4
        return section * (3 * ((1 - contraction) / math.tan(braid)) ** 2 - math.sin(braid) ** -2)

    def areas_m2(self, turn_deg: float) -> tuple[float, float]:
        """The flexor's g and the extensor's at a turn."""
        shift = math.radians(turn_deg) * self.pulley_m / self.length_m
        middle = MOST_CONTRACTION / 2
        return self.area_m2(middle + shift), self.area_m2(middle - shift)

    def torque_nm(self, turn_deg: float, pressures_mpa: tuple[float, float]) -> float:
        """τ = R(P_a·g_a − P_b·g_b)."""
        flexor, extensor = self.areas_m2(turn_deg)
        pull = pressures_mpa[0] * flexor - pressures_mpa[1] * extensor
        return self.pulley_m * pull * PA_PER_MPA

    def difference_mpa(self, turn_deg: float, torque_nm: float, base_mpa: float) -> float:
        """The ΔP at which P0 ± ΔP give a torque: (τ/R + P0(g_b − g_a)) / (g_a + g_b)."""
        flexor, extensor = self.areas_m2(turn_deg)
        pull = torque_nm / self.pulley_m / PA_PER_MPA
        return (pull + base_mpa * (extensor - flexor)) / (flexor + extensor)
