"""LibEMG's side of `benchmarks.features`, which runs it in LibEMG's environment.

Arguments: a folder with signal.npy, the window's length and step in samples, then feature lists
such as MNF,MDF. Each list's values go to the folder, and its costs to standard output as JSON.
"""

import json
import sys
from pathlib import Path

import numpy as np
from libemg.feature_extractor import FeatureExtractor
from libemg.utils import get_windows

from benchmarks.peer import cpu_seconds, peak_bytes


def measure(folder: Path, length: int, step: int, names: str) -> dict[str, float]:
    signal = np.load(folder / "signal.npy")
    extractor = FeatureExtractor()

    def extract(samples: np.ndarray) -> np.ndarray:
        windows = get_windows(samples, length, step)
        return extractor.extract_features(names.split(","), windows, array=True)

    peak = peak_bytes(lambda: np.save(folder / f"{names}.npy", extract(signal)))
    return {
        "peak_bytes": peak,
        "seconds": cpu_seconds(lambda: extract(signal), rounds=2),
        "window_seconds": cpu_seconds(lambda: extract(signal[:length]), calls=500),
    }


if __name__ == "__main__":
    folder, length, step, *lists = sys.argv[1:]
    costs = {names: measure(Path(folder), int(length), int(step), names) for names in lists}
    print(json.dumps(costs))
