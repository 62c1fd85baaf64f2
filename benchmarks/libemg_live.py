"""LibEMG's side of `benchmarks.live`: its common filters and HTD features on one window.

Arguments: the rate in Hz, the window's length in samples and the number of channels.
"""

import json
import sys

import numpy as np
from libemg.feature_extractor import FeatureExtractor
from libemg.filtering import Filter
from libemg.utils import get_windows

from benchmarks.peer import cpu_seconds

if __name__ == "__main__":
    rate_hz, length, channels = map(int, sys.argv[1:])
    window = np.random.default_rng(0).standard_normal((length, channels))
    filters, extractor = Filter(rate_hz), FeatureExtractor()
    filters.install_common_filters()

    def step() -> np.ndarray:
        windows = get_windows(filters.filter(window), length, length)
        return extractor.extract_features(["MAV", "ZC", "SSC", "WL"], windows, array=True)

    print(json.dumps(cpu_seconds(step, rounds=150, calls=20)))
