"""The `safety` section of the config: what the guard allows, and when it stops the robot."""

import math
from dataclasses import dataclass, fields, replace

from semgx.core.errors import require
from semgx_devices import Limits

HIGHEST_PRESSURE_MPA = 0.6


@dataclass(frozen=True)
class Safety:
    """A key left at null is cautious for a real actuator and loose for the simulated robot."""

    armed: bool = False
    """Whether a real actuator may move."""
    min_deg: float | None = None
    """Lowest angle. A real actuator needs it; the simulated robot takes the decoder's range."""
    max_deg: float | None = None
    """Highest angle. A real actuator needs it; the simulated robot takes the decoder's range."""
    speed_deg_s: float | None = None
    """Top speed. Null is 60 for a real actuator and 1500 for the simulated robot."""
    acceleration_deg_s2: float | None = None
    """Top acceleration. Null is 300 for a real actuator and 50000 for the simulated robot."""
    torque_nm: float | None = None
    """Top torque. Null is 2 for a real actuator and the decoder's range for the simulated robot."""
    torque_rise_s: float | None = None
    """Shortest time from no torque to top torque. Null is 0.5, or 0.1 for the simulated robot."""
    pressure_mpa: float = HIGHEST_PRESSURE_MPA
    """Top pressure in a pneumatic muscle, 0.6 at most."""
    pressure_rise_s: float | None = None
    """Shortest time from vented to top pressure. Null is 2, or 0.1 for the simulated robot."""
    start_s: float | None = None
    """Time over which speed, torque and pressure fade in. Null is 2, or 0 if simulated."""
    following_error_deg: float | None = None
    """Largest gap between commanded and measured angle. Null is 20, or 360 if simulated."""
    following_error_ms: float = 300.0
    """How long that gap, or too high a measured speed, may last."""
    overtravel_deg: float = 5.0
    """How far the measured angle may pass the travel limits."""
    stale_ms: float | None = None
    """Longest time without usable data. Null is 200, or 2000 in a simulated replay."""
    electrode_ms: float | None = None
    """How long an electrode may be lifted or saturated. Null is 300, or 3000 likewise."""
    lifted_level: float | None = None
    """Raw EMG this many times a strong contraction is a lifted electrode. Null is 10, or 100."""
    watchdog_ms: float = 250.0
    """How long the control loop may hang before another thread stops a real actuator."""

    def __post_init__(self) -> None:
        for field in fields(self):
            key, value = f"safety.{field.name}", getattr(self, field.name)
            if value is None or field.name == "armed":
                continue
            require(math.isfinite(value), f"{key} must be a finite number, not {value}.")
            if field.name in ("start_s", "overtravel_deg"):
                require(value >= 0, f"{key} must be 0 or more, not {value:g}.")
            elif field.name not in ("min_deg", "max_deg"):
                require(value > 0, f"{key} must be above 0, not {value:g}.")
        require(
            self.pressure_mpa <= HIGHEST_PRESSURE_MPA,
            f"safety.pressure_mpa is {self.pressure_mpa:g}, but the muscles take "
            f"{HIGHEST_PRESSURE_MPA} MPa at most.",
        )
        if self.min_deg is not None and self.max_deg is not None:
            require(
                self.min_deg < self.max_deg,
                f"safety.min_deg ({self.min_deg:g}) must be below safety.max_deg "
                f"({self.max_deg:g}).",
            )

    def require_ready_for_hardware(self, actuator: str) -> None:
        """Refuse a real actuator that is not armed, or whose travel is not stated."""
        missing = [] if self.armed else ["safety.armed=true"]
        missing += [f"safety.{key}=N" for key in ("min_deg", "max_deg") if vars(self)[key] is None]
        require(
            not missing,
            f"device/actuator={actuator} is a real actuator. It moves only when it is armed and "
            f"the joint's travel is stated in degrees.\nAdd: {' '.join(missing)}\n"
            "semgx is research software and no medical device: keep a hardware stop in reach.",
        )

    def for_hardware(self, actuator: str) -> "Envelope":
        """The envelope of a real actuator."""
        self.require_ready_for_hardware(actuator)
        return self._over(CAUTIOUS)

    def for_simulation(
        self, min_deg: float, max_deg: float, torque_nm: float, live: bool = False
    ) -> "Envelope":
        """The envelope of the simulated robot, given the range of the data.

        Live sensors are held to a real actuator's standard, so that a rehearsal shows their faults.
        """
        loose = LOOSE if live else LOOSE_IN_REPLAY
        envelope = self._over(replace(loose, min_deg=min_deg, max_deg=max_deg, torque_nm=torque_nm))
        require(
            envelope.min_deg < envelope.max_deg,
            f"safety.min_deg and safety.max_deg leave no travel: the data run from {min_deg:g} "
            f"to {max_deg:g}°. Set both, or neither.",
        )
        return envelope

    def _over(self, defaults: "Envelope") -> "Envelope":
        chosen = {key: value for key, value in vars(self).items() if value is not None}
        del chosen["armed"]
        return replace(defaults, **chosen)


@dataclass(frozen=True)
class Envelope:
    """`Safety` with every null filled in."""

    speed_deg_s: float
    acceleration_deg_s2: float
    torque_rise_s: float
    pressure_rise_s: float
    start_s: float
    following_error_deg: float
    stale_ms: float
    electrode_ms: float
    lifted_level: float
    min_deg: float = 0.0
    max_deg: float = 0.0
    torque_nm: float = 2.0
    pressure_mpa: float = Safety.pressure_mpa
    following_error_ms: float = Safety.following_error_ms
    overtravel_deg: float = Safety.overtravel_deg
    watchdog_ms: float = Safety.watchdog_ms

    @property
    def limits(self) -> Limits:
        """The part that a device enforces too."""
        return Limits(**{field.name: getattr(self, field.name) for field in fields(Limits)})


CAUTIOUS = Envelope(
    speed_deg_s=60.0,
    acceleration_deg_s2=300.0,
    torque_rise_s=0.5,
    pressure_rise_s=2.0,
    start_s=2.0,
    following_error_deg=20.0,
    stale_ms=200.0,
    electrode_ms=300.0,
    lifted_level=10.0,
)
LOOSE = Envelope(
    speed_deg_s=1500.0,
    acceleration_deg_s2=50000.0,
    torque_rise_s=0.1,
    pressure_rise_s=0.1,
    start_s=0.0,
    following_error_deg=360.0,
    stale_ms=CAUTIOUS.stale_ms,
    electrode_ms=CAUTIOUS.electrode_ms,
    lifted_level=CAUTIOUS.lifted_level,
)
LOOSE_IN_REPLAY = replace(LOOSE, stale_ms=2000.0, electrode_ms=3000.0, lifted_level=100.0)
