"""What a feature is, and the few numerical rules that all of them share."""

import dataclasses
import math
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import require
from semgx.signal.windows import Windows, by_channel, ones

Column = tuple[str, int | None]
"""A value's name, and its channel unless it rests on several."""

SILENCE = 1e-12
"""The least amplitude whose logarithm is taken: far below any noise, even in volts."""


class Feature:
    """Numbers that describe one window. A subclass needs only `compute`."""

    copies_windows: ClassVar[bool] = True
    """False if it only takes sums along the signal, so that more windows fit the cache at once."""

    def compute(self, windows: Windows) -> Array:
        """The values as (windows, channels), or as (windows, parts, channels)."""
        raise NotImplementedError

    def parts(self, rate_hz: float) -> list[str]:
        """A name for each value of a channel, if there are several."""
        return []

    def min_length(self) -> int:
        """The fewest samples that a window may have."""
        return 1

    def columns(self, rate_hz: float, channels: int) -> list[Column]:
        """What each value of a window is, by part and then by channel."""
        names = [f"{self.label}.{part}" for part in self.parts(rate_hz)] or [self.label]
        return [(name, channel) for name in names for channel in range(channels)]

    @property
    def label(self) -> str:
        """The class's name, with the options that differ from their defaults."""
        instance: Any = self
        fields = dataclasses.fields(instance) if dataclasses.is_dataclass(instance) else ()
        changed = [
            f"{field.name}={getattr(self, field.name)}"
            for field in fields
            if field.init and np.any(getattr(self, field.name) != field.default)
        ]
        return type(self).__name__ + (f"({', '.join(changed)})" if changed else "")

    def _check(self, option: str, low: float, high: float = math.inf, whole: bool = False) -> None:
        """Raise a SemgxError unless the option is a finite number from `low` to `high`."""
        value = getattr(self, option)
        is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
        limits = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        require(
            is_number and math.isfinite(value) and low <= value <= high,
            f"The option '{option}' of the feature {type(self).__name__} must be a "
            f"{'whole ' if whole else ''}number {limits}, but is {value!r}.",
        )


class Summed(Feature):
    """A feature made from sums along the signal, which never copies the windows out."""

    copies_windows = False


def ratio(above: Array, below: Array) -> Array:
    """`above / below`, and 0 where `below` is 0, as it is on a flat channel."""
    quotient: Array = np.divide(above, below, out=np.zeros(above.shape), where=below != 0)
    return quotient


def floored_log(values: Array, floor: float = SILENCE) -> Array:
    """The natural logarithm, which stays finite on a flat channel."""
    logarithm: Array = np.log(np.maximum(values, floor))
    return logarithm


def dot(first: Array, second: Array) -> Array:
    """The sum of products along the last axis."""
    products: Array = np.vecdot(first, second)
    return products


def centred(windows: Windows, order: int = 0) -> Array:
    """Each window, differenced `order` times, less its mean: (windows, channels, samples).

    Taking off the first sample first makes a flat window exactly 0, whatever its level.
    """
    samples = windows.shared(by_channel, order)
    deviations = np.subtract(samples, samples[..., :1], order="C")
    length = deviations.shape[-1]
    flat = deviations.reshape(-1, length)
    flat -= flat.dot(ones(length).T) / length
    return deviations


def variance(windows: Windows, order: int = 0) -> Array:
    """The variance of each window, differenced `order` times, as (windows, channels)."""
    deviations = windows.shared(centred, order)
    return dot(deviations, deviations) / (windows.length - order)
