"""Simulating and recording: `python -m benchmarks.acquire`.

Times are CPU time on one thread. The floor is `numpy.savetxt` of as many numbers, with nothing
simulated. Memory is the peak of Python's allocations while one trial is recorded.
"""

import io
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.peer import cpu_seconds, peak_bytes
from benchmarks.tables import MB, print_table
from semgx.core.plugins import Plugin
from semgx.protocols.acquire import acquire
from semgx.protocols.sensors.devices import Devices
from semgx.protocols.session.options import Session
from semgx.recordings.subjects import Subjects
from semgx_devices import Actuator
from semgx_devices.simulation import SimulatedEmg, SimulatedReference
from semgx_devices.simulation.muscles import muscle_names

DEVICES = Devices(
    emg=Plugin(SimulatedEmg), reference=Plugin(SimulatedReference), actuator=Plugin(Actuator)
)
MOST_TIMES_FLOOR, MOST_GROWTH = 4.0, 1.1


def record(session: Session, subjects: int, channels: int) -> None:
    names = Subjects(tuple(f"s{number}" for number in range(subjects)))
    with tempfile.TemporaryDirectory() as folder:
        acquire(session, DEVICES, names, muscle_names(channels), "angle", Path(folder), seed=0)


def at_most(ratio: float, target: float) -> str:
    return f"at most {target} ({'met' if ratio <= target else 'MISSED'})"


def speed_row() -> dict[str, str]:
    seconds = cpu_seconds(partial(record, Session(), subjects=8, channels=5))
    numbers = np.random.default_rng(0).normal(size=(40 * 6000, 6))
    floor = cpu_seconds(lambda: np.savetxt(io.StringIO(), numbers, "%.6g", ","))
    return {
        "Session": "40 trials of 6 s, 5 channels at 1 kHz",
        "Simulated and written (s)": f"{seconds:.2f}",
        "Floor (s)": f"{floor:.2f}",
        "Times the floor": f"{seconds / floor:.1f}",
        "Target": at_most(seconds / floor, MOST_TIMES_FLOOR),
    }


def memory_row() -> dict[str, str]:
    short, long = (
        peak_bytes(partial(record, Session(trials=1, period_s=seconds, rate_hz=2000), 1, 8))
        for seconds in (60, 240)
    )
    return {
        "Session": "8 channels at 2 kHz",
        "One minute (MB)": f"{short / MB:.1f}",
        "Four minutes (MB)": f"{long / MB:.1f}",
        "Growth": f"{long / short:.2f}",
        "Target": at_most(long / short, MOST_GROWTH),
    }


if __name__ == "__main__":
    with threadpool_limits(1):
        print_table([speed_row()])
        print_table([memory_row()])
