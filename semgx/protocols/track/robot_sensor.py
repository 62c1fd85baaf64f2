"""A sensor on the robot, read while a recorded trial is replayed."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from semgx.control.guard import Guard
from semgx.control.pacing import POLL_S
from semgx.core.arrays import Array
from semgx.core.plugins import Plugin
from semgx.protocols.sensors.channels import reading_columns
from semgx.protocols.sensors.rig import ROLES
from semgx.protocols.sensors.stream import Stream
from semgx_devices import Source
from semgx_devices.simulation import RealClock

SILENCE_S = 3.0


@contextmanager
def robot_stream(sensor: Plugin[Source]) -> Iterator[Stream]:
    with sensor.create() as source:
        yield Stream(ROLES["robot_reference"], source, RealClock(), SILENCE_S)


class RobotSensor:
    """The newest angle from a sensor on the robot. Its silence trips the guard."""

    def __init__(self, stream: Stream, guard: Guard) -> None:
        self._column = reading_columns(stream, "robot_reference", torque_sensor=False)["robot"]
        self._stream, self._guard, self._clock = stream, guard, RealClock()
        self._angle_deg, self._heard_s = math.nan, self._clock.now()
        while not stream.count:
            self._read(POLL_S)

    def angle_deg(self) -> float:
        self._read(0.0)
        self._guard.check_fresh("device.robot_reference", self._clock.now() - self._heard_s)
        return self._angle_deg

    def _read(self, timeout_s: float) -> None:
        newest = first_known(self._stream.read(timeout_s)[::-1, self._column])
        if newest is not None:
            self._angle_deg, self._heard_s = newest, self._clock.now()


def first_known(values: Array) -> float | None:
    known = values[np.isfinite(values)]
    return float(known[0]) if len(known) else None
