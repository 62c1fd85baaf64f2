"""Feature extraction against LibEMG: `python -m benchmarks.features`.

Ten minutes of noise on 8 channels at 1000 Hz, in 250 ms windows every 25 ms, from samples to
features. Times are CPU time on one thread, and the floor is NumPy's sum of the samples. Memory is
the peak beyond the input, the output included.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.peer import cpu_seconds, peak_bytes, run_with_libemg
from benchmarks.tables import MB, print_table, verdict
from semgx.signal.features import FeatureSet, extract_features, resolve

RATE_HZ, CHANNELS, MINUTES = 1000, 8, 10
LENGTH, STEP = 250, 25  # in samples, and at this rate also in ms
TARGETS = {"MAV,ZC,SSC,WL": 15, "MNF,MDF": 10, "WENG": 3}
MEMORY_TARGET = 10


def extract(signal: np.ndarray, names: str) -> np.ndarray:
    return extract_features(signal, RATE_HZ, names.split(","), LENGTH, STEP)


def speed_row(signal: np.ndarray, names: str, peer: dict) -> dict[str, str]:
    floor = cpu_seconds(signal.sum, calls=20)
    seconds = cpu_seconds(partial(extract, signal, names), rounds=5)
    ratio = peer["seconds"] / seconds
    return {
        "Ten minutes": names,
        "LibEMG (ms)": f"{peer['seconds'] * 1e3:.0f}",
        "semgx (ms)": f"{seconds * 1e3:.0f}",
        "Floor: one pass (ms)": f"{floor * 1e3:.1f}",
        "Times faster": f"{ratio:.1f}",
        "Target": verdict(ratio, TARGETS[names]),
        "Largest difference": f"{np.abs(extract(signal, names) - peer['values']).max():.0e}",
    }


def memory_row(signal: np.ndarray, names: str, peer: dict) -> dict[str, str]:
    def beyond_output(samples: np.ndarray) -> str:
        peak = peak_bytes(partial(extract, samples, names))
        return f"{(peak - extract(samples, names).nbytes) / MB:.1f}"

    peak = peak_bytes(partial(extract, signal, names))
    ratio = peer["peak_bytes"] / peak
    return {
        "Peak memory": names,
        "LibEMG (MB)": f"{peer['peak_bytes'] / MB:.0f}",
        "semgx (MB)": f"{peak / MB:.1f}",
        "Beyond the output (MB)": beyond_output(signal),
        "The same for one minute": beyond_output(signal[: len(signal) // MINUTES]),
        "Times less": f"{ratio:.0f}",
        "Target": verdict(ratio, MEMORY_TARGET),
    }


def one_window_row(signal: np.ndarray, names: str, peer: dict) -> dict[str, str]:
    prepared = FeatureSet(resolve(names.split(",")), RATE_HZ, LENGTH, STEP, CHANNELS)
    seconds = cpu_seconds(partial(prepared.compute, signal[:LENGTH]), calls=2000)
    return {
        "One window, no filter": names,
        "LibEMG (µs)": f"{peer['window_seconds'] * 1e6:.0f}",
        "semgx (µs)": f"{seconds * 1e6:.0f}",
        "Times faster": f"{peer['window_seconds'] / seconds:.1f}",
    }


def main() -> None:
    signal = np.random.default_rng(0).normal(size=(MINUTES * 60 * RATE_HZ, CHANNELS))
    with tempfile.TemporaryDirectory() as scratch:
        np.save(Path(scratch, "signal.npy"), signal)
        peers = run_with_libemg("benchmarks.libemg_features", scratch, LENGTH, STEP, *TARGETS)
        for names, peer in peers.items():
            peer["values"] = np.load(Path(scratch, f"{names}.npy"))
    for row in (speed_row, memory_row, one_window_row):
        print_table([row(signal, names, peer) for names, peer in peers.items()])


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
