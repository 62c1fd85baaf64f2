"""Decoder, controller and guard for one trial. Replayed and live EMG take this same path."""

import math
import time
from array import array
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from semgx.control.controller import Controller, Observation, Situation
from semgx.control.electrodes import ElectrodeWatch
from semgx.control.guard import Guard
from semgx.control.timing import Timing
from semgx.control.trace import Trace
from semgx.core.arrays import Array
from semgx.core.notices import notify
from semgx.decoding.decoder import Decoder
from semgx.recordings.trial import Series
from semgx.signal.filters import Gain
from semgx_devices.plants.robot import SimulatedRobot
from semgx_devices.streaming import count_lost

VELOCITY_SPAN_S = 0.1


class Batch(NamedTuple):
    """What the sensors gave since the last batch."""

    samples: Array
    """(samples, the decoder's channels), with one row or more."""
    person_deg: Array | None = None
    """The person's newest known angle at each sample."""
    robot_deg: float | None = None
    """The robot's newest angle, from a sensor on it."""
    read_s: float | None = None
    """When the samples were read, by `time.perf_counter`. None is the virtual clock."""


class ControlLoop:
    """Takes one step for each window that ends, until the guard trips."""

    def __init__(
        self,
        decoder: Decoder,
        controller: Controller,
        guard: Guard,
        situation: Situation,
        full_scale: tuple[float, float] | None = None,
    ) -> None:
        self.decoder, self.guard, self._controller = decoder, guard, controller
        self.electrodes = ElectrodeWatch(
            decoder.muscles, _raw_levels(decoder), decoder.rate_hz, guard.envelope, full_scale
        )
        self._timing = Timing(decoder.step_s)
        self.samples = 0
        """How many samples it has been fed."""
        self.lost_samples = 0
        self.newest: dict[str, float] = {}
        """The last step's `estimated`, `commanded` and `robot`."""
        self._log: defaultdict[str, array[float]] = defaultdict(lambda: array("d"))
        self._simulated = guard.actuator if isinstance(guard.actuator, SimulatedRobot) else None
        self._usable_s = decoder.length_s
        self._steps_unwatched = 0
        self._length = round(decoder.length_s * decoder.rate_hz)
        self._stride = round(decoder.step_s * decoder.rate_hz)
        decoder.reset()
        controller.start(situation)

    @property
    def samples_to_step(self) -> int:
        """How many more samples end the next window."""
        past = self.samples - self._length
        return -past if past < 0 else self._stride - past % self._stride

    def feed(self, batch: Batch) -> None:
        """Decode a batch and act on each estimate in it."""
        estimates = self.decoder.process(batch.samples)
        decoded_s = time.perf_counter()
        emg = batch.samples[:, : len(self.decoder.muscles)]
        fault = self.electrodes.process(emg)
        columns = (estimates.time_s, estimates.steady, estimates.activity, estimates.valid)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for index, (time_s, estimate, activity, valid) in enumerate(rows):
            sample = round(time_s * self.decoder.rate_hz)
            if fault is not None and sample + 1 >= fault.sample:
                break
            self._check(time_s, estimate, activity, valid)
            if self.guard.fault is not None:
                break
            self._steps_unwatched += 1
            if index + 1 < len(estimates) and not self.guard.actuator.simulated:
                self._timing.skip()  # A real actuator gets only the newest of a backlog.
            else:
                angles = batch.person_deg
                person_deg = math.nan if angles is None else float(angles[sample - self.samples])
                self._step(estimate if valid else None, activity, person_deg, batch, decoded_s)
            self._record(time_s, estimate)
        if fault is not None:
            self.guard.trip(fault.message)
        self.samples += len(emg)
        self.lost_samples += count_lost(emg)

    def _check(self, time_s: float, estimate: float, activity: float, valid: bool) -> None:
        stale_ms = self.guard.envelope.stale_ms
        rejected = self.decoder.target.kind == "class" and math.isnan(estimate)
        if not valid:
            if (time_s - self._usable_s) * 1000 > stale_ms:
                self.guard.trip(
                    "Samples are missing or not finite, which has left the decoder without an "
                    f"estimate for longer than safety.stale_ms={stale_ms:g}."
                )
        elif math.isfinite(activity) and (rejected or math.isfinite(estimate)):
            self._usable_s = time_s
        else:
            self.guard.trip(f"The decoder's output is not finite: {estimate} at level {activity}.")

    def _step(
        self,
        estimate: float | None,
        activity: float,
        person_deg: float,
        batch: Batch,
        decoded_s: float,
    ) -> None:
        guard = self.guard
        if self._simulated is not None:
            self._simulated.wear(person_deg)
        if estimate is None:
            guard.hold()
        else:
            state = (guard.angle_deg, guard.velocity_deg_s, guard.sent.angle_deg)
            command = self._controller.command(Observation(estimate, activity, *state))
            controlled_s = time.perf_counter()
            if not guard.send(command):
                self._timing.skip()
            elif batch.read_s is not None:
                self._timing.add(batch.read_s, decoded_s, controlled_s, time.perf_counter())
        # An assisting robot is worn, so the person's angle is its own.
        worn_deg = person_deg if guard.mode == "torque" and math.isfinite(person_deg) else None
        guard.watch(batch.robot_deg, worn_deg, self._steps_unwatched)
        self._steps_unwatched = 0

    def _record(self, time_s: float, estimate: float) -> None:
        guard = self.guard
        if guard.mode == "torque":
            commanded = guard.sent.torque_nm
            robot = self._simulated.joint.torque_nm if self._simulated else commanded
        else:
            commanded = guard.sent.angle_deg
            robot = commanded if guard.angle_deg is None else guard.angle_deg
        self.newest = {"estimated": estimate, "commanded": commanded, "robot": robot}
        row = {"time_s": time_s, **self.newest, **self._controller.readings(guard.sent)}
        if guard.mode == "torque":
            row["joint_deg"] = math.nan if guard.angle_deg is None else guard.angle_deg
        for name, value in row.items():
            self._log[name].append(value)

    def trace(
        self,
        subject: str,
        trial: str,
        measured: Series | None,
        angle: Series | None,
        timed: bool,
    ) -> Trace:
        """The steps so far, beside the person's `measured` target and `angle`."""
        extras: dict[str, Array] = {name: np.array(values) for name, values in self._log.items()}
        time_s, estimated, commanded, robot = (
            extras.pop(name, np.empty(0)) for name in ("time_s", "estimated", "commanded", "robot")
        )
        guard, target = self.guard, self.decoder.target
        unmeasured = guard.mode == "torque" or guard.angle_deg is None
        if unmeasured and len(time_s) and not guard.actuator.simulated:
            notify(
                f"Nothing measures the robot's {'torque' if guard.mode == 'torque' else 'angle'}, "
                "so its trace and the tracking errors are those of its commands."
            )
        truth = _at(measured, time_s, held=target.kind == "class")
        if angle is None and "joint_deg" in extras:
            angle = Series(time_s, extras["joint_deg"])
        after, before = (_at(angle, time_s + way * VELOCITY_SPAN_S / 2) for way in (1, -1))
        velocity_deg_s = np.nan_to_num(after - before) / VELOCITY_SPAN_S
        stats = {**self._timing.summary(), "lost_samples": float(self.lost_samples)}
        return Trace(
            subject,
            trial,
            time_s,
            measured=truth,
            estimated=estimated,
            commanded=commanded,
            robot=robot,
            wanted=self._controller.wanted(truth, velocity_deg_s),
            unit=self.unit,
            extras=extras,
            stats=stats if timed else {},
            stopped=guard.fault,
            simulated_robot=guard.actuator.simulated,
        )

    @property
    def unit(self) -> str:
        """The unit of the commands and of the robot's motion."""
        return "°" if self.guard.mode != "torque" else self.decoder.target.unit


def _raw_levels(decoder: Decoder) -> Array:
    """The levels of a strong contraction, before any normalisation of the channels."""
    gains = [step.factors for step in decoder.front_end.filters if isinstance(step, Gain)]
    return np.asarray(decoder.levels / math.prod(gains))


def _at(series: Series | None, time_s: Array, held: bool = False) -> Array:
    if series is None or not len(series.time_s):
        return np.full(len(time_s), np.nan)
    return series.held(time_s) if held else series.interpolated(time_s)
