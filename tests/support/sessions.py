"""Short sessions, and stand-in sensors that live on a virtual host clock."""

import csv
import math
from dataclasses import dataclass, replace

import numpy as np

from semgx.core.plugins import Plugin
from semgx.protocols.acquire import acquire
from semgx.protocols.sensors.devices import Devices
from semgx.protocols.session.options import Session
from semgx.recordings.subjects import Subjects
from semgx_devices import Actuator, Source, StreamInfo
from semgx_devices.emg.arduino import Arduino
from semgx_devices.reference.witmotion import Wt901c
from semgx_devices.simulation import SimulatedEmg, SimulatedReference

MUSCLES = ("biceps", "triceps")
SHORT = Session(
    trials=2, joint="elbow", end_deg=90, period_s=1, hold_s=0.25, rest_s=1, countdown_s=1
)
SIMULATED = Devices(
    emg=Plugin(SimulatedEmg, name="simulated"),
    reference=Plugin(SimulatedReference, name="simulated"),
    actuator=Plugin(Actuator),
)


def record(
    folder,
    devices=SIMULATED,
    subjects=("s1",),
    muscles=MUSCLES,
    target="angle",
    seed=0,
    view=None,
    **changes,
):
    session = replace(SHORT, **changes)
    return acquire(session, devices, Subjects(subjects), muscles, target, folder, seed, view)


def contents(folder):
    """The bytes of every recording and sidecar, by relative path."""
    files = [path for path in sorted(folder.rglob("*")) if path.suffix in (".csv", ".json")]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def columns(path):
    """A recording's columns as text, read with no help from semgx."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {name: [row[index] for row in rows] for index, name in enumerate(header)}


def noise(time_s, count=2):
    """Stands for healthy EMG. `time_s` is the host time of each sample."""
    return np.random.default_rng(round(1e6 * time_s[0])).normal(0, 0.1, (len(time_s), count))


@dataclass
class Sensor(Source):
    """Samples `signal` by its own crystal, and delivers in bursts after a varying delay."""

    host: object
    signal: object = noise
    info: StreamInfo = StreamInfo(("ch0", "ch1"), 500.0, ("mV", "mV"))  # noqa: RUF009
    crystal: float = 1.0
    burst: int = 1
    jitter_s: float = 0.0
    silent_from_s: float = math.inf
    is_open: bool = False

    def open(self):
        self.is_open, self._count, self._start_s = True, 0, self.host.now()
        self._random = np.random.default_rng(0)
        return self.info

    def read(self, timeout_s=0.0):
        self.host.sleep(timeout_s)
        rate_hz = self.info.rate_hz * self.crystal
        until_s = min(self.host.now() - self._random.uniform(0, self.jitter_s), self.silent_from_s)
        due = (math.floor((until_s - self._start_s) * rate_hz) + 1) // self.burst * self.burst
        time_s = self._start_s + np.arange(self._count, due) / rate_hz
        self._count = max(due, self._count)
        return self.signal(time_s) if len(time_s) else np.empty((0, len(self.info.channels)))

    def close(self):
        self.is_open = False


def imu(host, signal=lambda time_s: time_s[:, None], channels=("angle",), units=("deg",), **more):
    """A reference whose angle is, by default, the host time at which it was measured."""
    return Sensor(host, signal, StreamInfo(channels, 100.0, units), **more)


def plugged(emg, reference=None):
    return replace(
        SIMULATED,
        emg=Plugin(lambda: emg, name="amplifier"),
        reference=reference and Plugin(lambda: reference, name="imu"),
    )


def serial_devices(board_port, imu_port):
    emg, reference = Plugin(Arduino, {"port": board_port}), Plugin(Wt901c, {"port": imu_port})
    return replace(SIMULATED, emg=emg, reference=reference)
