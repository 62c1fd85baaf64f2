"""When a device took each sample, by the host's clock.

Samples are evenly spaced by the device's own crystal, but reach the host late by a varying amount.
A sample is never early, so the true times lie on the line that supports the arrivals from below
(Moon, Skelly and Towsley 1999). Its slope is the drift between the two clocks.
"""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from semgx.core.arrays import Array

BUCKET_S = 0.5
BUCKETS_KEPT = 60
SHORTEST_SPAN_S = 1.0
# When this many buckets in a row are all this late, samples were lost uncounted: start again.
JUMP_BUCKETS, JUMP_S = 3, 0.03

Point = tuple[float, float]
"""A sample's time by count, and how much later than that it arrived."""


class StreamClock:
    """Maps sample numbers to host times and back, from the arrivals so far, in constant memory."""

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz
        self.jumps = 0
        """How often the stream fell behind for good, as it does when samples go missing."""
        self._earliest: deque[Point] = deque(maxlen=BUCKETS_KEPT)
        self._bucket_ends_s = -np.inf
        self._offset_s, self._drift = np.inf, 0.0

    @property
    def measured_rate_hz(self) -> float:
        """The rate by the host's clock."""
        return self.rate_hz / (1 + self._drift)

    @property
    def span_s(self) -> float:
        """The host's time on which the measured rate rests."""
        return sum(self._earliest[-1]) - sum(self._earliest[0]) if self._earliest else 0.0

    def observe(self, index: int, host_s: float) -> None:
        """Note that sample `index` had arrived by `host_s`."""
        counted_s = index / self.rate_hz
        point = (counted_s, host_s - counted_s)
        if host_s >= self._bucket_ends_s:
            self._fit()
            self._earliest.append(point)
            self._bucket_ends_s = host_s + BUCKET_S
        elif self._above_drift(point) < self._above_drift(self._earliest[-1]):
            self._earliest[-1] = point
        self._offset_s = min(self._offset_s, self._above_drift(point))

    def host_time_s(self, index: Array) -> Array:
        return self._offset_s + index / self.measured_rate_hz

    def index_at(self, host_s: Array) -> Array:
        """The sample number, with its fraction, at each host time."""
        return (host_s - self._offset_s) * self.measured_rate_hz

    def _above_drift(self, point: Point) -> float:
        return point[1] - self._drift * point[0]

    def _fit(self) -> None:
        points = list(self._earliest)
        if not points:
            return
        recent = points[-JUMP_BUCKETS:]
        settled = len(points) > 2 * JUMP_BUCKETS
        if settled and min(map(self._above_drift, recent)) > self._offset_s + JUMP_S:
            self.jumps += 1
            points = recent
            self._earliest = deque(points, maxlen=BUCKETS_KEPT)
        elif self.span_s >= SHORTEST_SPAN_S:
            self._drift = _supporting_slope(points)
        self._offset_s = min(map(self._above_drift, points))


def _supporting_slope(points: Sequence[Point]) -> float:
    """The slope of the lower convex hull half way along, which leaves the least delay in total."""
    hull: list[Point] = []
    for point in points:
        while len(hull) > 1 and _slope(hull[-2], point) <= _slope(hull[-2], hull[-1]):
            hull.pop()
        hull.append(point)
    middle = (points[0][0] + points[-1][0]) / 2
    return next(_slope(left, right) for left, right in pairwise(hull) if right[0] >= middle)


def _slope(left: Point, right: Point) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])
