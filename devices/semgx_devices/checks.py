"""Checking a driver's options, and telling the user what does not stop the work."""

import importlib
import logging
import math
from types import ModuleType

from semgx_devices.interfaces import DeviceError

logger = logging.getLogger("semgx.devices")
STREAMS_EXTRA = 'It is part of semgx[streams]. In the semgx checkout, run: pip install ".[streams]"'


def require(condition: object, message: str) -> None:
    """Raise a DeviceError with `message` unless `condition` holds."""
    if not condition:
        raise DeviceError(message)


def require_positive(section: str, **options: float | None) -> None:
    """Every option that is set must be a finite number above zero."""
    for name, value in options.items():
        if value is not None and not 0 < value < math.inf:
            raise DeviceError(f"{section}.{name} must be above 0, not {value}.")


def require_finite(section: str, **options: float) -> None:
    """No option may be NaN or infinite."""
    for name, value in options.items():
        require(math.isfinite(value), f"{section}.{name} must be a finite number, not {value}.")


def require_rising(section: str, **options: tuple[float, ...] | None) -> None:
    """Every option that is set must be a pair with the lower number first."""
    for name, pair in options.items():
        if pair is not None and not (len(pair) == 2 and -math.inf < pair[0] < pair[1] < math.inf):
            raise DeviceError(f"{section}.{name} must be [lowest, highest], not {list(pair)}.")


def import_optional(module: str, fix: str) -> ModuleType:
    """Import a package that only one driver needs, or say how to get it."""
    try:
        return importlib.import_module(module)
    except (ImportError, OSError, RuntimeError) as error:  # the last two: its C library is missing
        raise DeviceError(f"Cannot load {module} ({error}). {fix}") from error
