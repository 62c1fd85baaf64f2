"""An open rig as the control loop's feed, recorded exactly as the decoder saw it."""

import math
import time
from array import array
from collections.abc import Callable

import numpy as np

from semgx.control import loop
from semgx.control.guard import Guard
from semgx.control.pacing import POLL_S
from semgx.core.arrays import Array
from semgx.live.view import View
from semgx.protocols.acquire.trial_writer import ROUNDING_ROWS
from semgx.protocols.sensors.batch import Batch, joined
from semgx.protocols.sensors.devices import is_simulator
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.sensors.stream_clock import StreamClock
from semgx.recordings.trial import Series
from semgx_devices import DeviceError, Playback
from semgx_devices.simulation import Movement

SENSORS = {"angle": "device.reference", "robot": "device.robot_reference"}


class LiveFeed:
    """Gathers a trial's samples into steps, and passes each on to `record`."""

    def __init__(
        self, rig: Rig, guard: Guard, uses_angle: bool, record: Callable[[Batch], None], view: View
    ) -> None:
        self._rig, self._guard, self._record = rig, guard, record
        self._uses_angle, self._view = uses_angle, view
        steering = {"robot", "angle"} if uses_angle or guard.mode == "torque" else {"robot"}
        self._heard_s = dict.fromkeys(steering & {*rig.reading_units}, rig.clock.now())
        self.newest: dict[str, float] = {}
        """Each reading's newest finite value."""
        self._reset(0)

    def begin(self, movement: Movement, subject: str, trial: str, seed: int, rows: int) -> None:
        """Start a trial of so many samples now. A replayed file starts from its beginning."""
        self._rewind()  # A file that has ended meanwhile would fail the rig's own start.
        self._rig.begin(movement, subject, trial, seed)
        self._rewind()
        self._reset(rows)

    def _rewind(self) -> None:
        for stream in self._rig.streams.values():
            if isinstance(stream.source, Playback):
                stream.source.real_time |= not self._guard.actuator.simulated
                stream.clock = StreamClock(stream.source.open().rate_hz)

    def _reset(self, rows: int) -> None:
        self._rows, self._taken, self._exhausted = rows, 0, False
        self._pending: list[Batch] = []
        self._pending_rows = 0
        self._held_deg = math.nan
        self._log = {name: (array("d"), array("d")) for name in self._rig.reading_units}

    def series(self, name: str) -> Series | None:
        """A reading through the trial so far, at its true times."""
        if name not in self._log:
            return None
        times, values = self._log[name]
        return Series(np.array(times), np.array(values), self._rig.reading_units[name])

    def take(self, count: int) -> loop.Batch | None:
        left = self._rows - self._taken
        if self._exhausted or not left:
            raise EOFError
        missing = min(count, left) - self._pending_rows
        if is_simulator(self._rig.plugins["emg"]):  # It would make each sample by itself.
            self._rig.clock.sleep(min(missing / self._rig.rate_hz, POLL_S))
        if batch := self._read(POLL_S):
            self._pending.append(batch)
            self._pending_rows += len(batch.emg)
        if self._pending_rows < (1 if self._exhausted else min(count, left)):
            return None
        read_s = None if self._rig.virtual else time.perf_counter()
        return self._hand_over(left, read_s)

    def idle(self) -> float | None:
        if batch := self._read(0.0):
            self._view.show(emg=batch.emg)
        return self.newest.get("robot")

    def flush(self) -> None:
        """Record the samples that made no whole step."""
        if self._pending_rows:
            self._hand_over(self._rows - self._taken, None)

    def _read(self, timeout_s: float) -> Batch | None:
        try:
            batch = self._rig.read(timeout_s)
        except DeviceError as error:
            if not isinstance(error.__cause__, EOFError):
                raise
            self._exhausted = True
            return None
        now_s = self._rig.clock.now()
        for name, series in batch.readings.items():
            if len(series.values) and math.isfinite(series.values[-1]):
                self.newest[name] = float(series.values[-1])
                if name in self._heard_s:
                    self._heard_s[name] = now_s
        for name, heard_s in self._heard_s.items():
            self._guard.check_fresh(SENSORS[name], now_s - heard_s)
        return batch

    def _hand_over(self, most: int, read_s: float | None) -> loop.Batch:
        batch = joined(self._pending)
        emg, readings = batch.emg[:most], dict(batch.readings)
        self._pending, self._pending_rows = [], 0
        for name, series in readings.items():
            times, values = self._log[name]
            times.extend(series.time_s.tolist())
            values.extend(series.values.tolist())
        samples, person_deg = emg, None
        if "angle" in readings:
            as_seen, person_deg = self._hold_angle(readings["angle"], len(emg))
            if self._uses_angle:
                samples, readings["angle"] = np.column_stack([emg, person_deg]), as_seen
        self._record(Batch(emg, readings))
        self._taken += len(emg)
        return loop.Batch(samples, person_deg, self.newest.get("robot"), read_s)

    def _hold_angle(self, angle: Series, count: int) -> tuple[Series, Array]:
        """New readings, moved into this batch's rows, and the newest one at each of those rows.

        A reading may arrive after the EMG of its time has been decoded. Storing it where it took
        effect is what makes a replay give the same estimates.
        """
        first, rate_hz = self._taken, self._rig.rate_hz
        known = np.isfinite(angle.values)
        rows = np.ceil(angle.time_s[known] * rate_hz - ROUNDING_ROWS).clip(first, first + count - 1)
        values = np.append(self._held_deg, angle.values[known])
        self._held_deg = values[-1]
        held = values[np.searchsorted(rows, np.arange(first, first + count), side="right")]
        return Series(rows / rate_hz, values[1:], angle.unit), held
