"""Which muscles do what. The numbers are plausible, not measured."""

import re
from collections.abc import Sequence

from semgx_devices.interfaces import DeviceError

ACTIONS = (
    "elbow_flexion",
    "elbow_extension",
    "wrist_flexion",
    "wrist_extension",
    "supination",
    "pronation",
)
GESTURES = (*ACTIONS, "rest")

# What the electrode over each muscle picks up during each action, in the order of ACTIONS. The
# small values are co-contraction, and the activity of neighbours.
RECRUITMENT = {
    "biceps": (1.00, 0.12, 0.06, 0.06, 0.60, 0.05),
    "triceps": (0.14, 1.00, 0.04, 0.04, 0.14, 0.06),
    "brachioradialis": (0.75, 0.10, 0.12, 0.50, 0.28, 0.36),
    "flexor_carpi_radialis": (0.14, 0.06, 1.00, 0.12, 0.08, 0.55),
    "extensor_carpi_radialis_longus": (0.30, 0.06, 0.14, 1.00, 0.40, 0.12),
    "flexor_carpi_ulnaris": (0.14, 0.10, 0.90, 0.24, 0.14, 0.12),
    "extensor_carpi_ulnaris": (0.08, 0.14, 0.26, 0.85, 0.20, 0.24),
    "pronator_teres": (0.30, 0.05, 0.35, 0.08, 0.10, 1.00),
    "supinator": (0.10, 0.12, 0.08, 0.35, 1.00, 0.10),
    "palmaris_longus": (0.14, 0.06, 0.85, 0.12, 0.10, 0.40),
    "anconeus": (0.22, 0.70, 0.05, 0.14, 0.10, 0.30),
    "brachialis": (0.90, 0.12, 0.05, 0.06, 0.12, 0.10),
    "extensor_carpi_radialis_brevis": (0.18, 0.06, 0.14, 1.00, 0.28, 0.12),
    "extensor_digitorum": (0.10, 0.08, 0.16, 0.75, 0.24, 0.14),
    "flexor_digitorum_superficialis": (0.12, 0.06, 0.70, 0.16, 0.08, 0.28),
    "pronator_quadratus": (0.05, 0.04, 0.18, 0.08, 0.14, 0.90),
}
NUMBERED = re.compile(r"(?:emg|ch|channel)[ _]?(\d+)", re.IGNORECASE)


def muscle_names(muscles: int | Sequence[str]) -> tuple[str, ...]:
    """The names given, or `emg1`, `emg2`… for a count."""
    if isinstance(muscles, int):
        return tuple(f"emg{number}" for number in range(1, muscles + 1))
    return tuple(muscles)


def is_known(muscle: str) -> bool:
    return muscle in RECRUITMENT or NUMBERED.fullmatch(muscle) is not None


def recruitment(muscle: str) -> tuple[float, ...]:
    """A muscle's part in each action. Numbered channels go round the table."""
    if not is_known(muscle):
        raise DeviceError(
            f"The simulated arm has no muscle '{muscle}'. "
            f"Choose from {', '.join(RECRUITMENT)}, or emg1, emg2…"
        )
    if numbered := NUMBERED.fullmatch(muscle):
        muscle = list(RECRUITMENT)[(int(numbered[1]) - 1) % len(RECRUITMENT)]
    return RECRUITMENT[muscle]
