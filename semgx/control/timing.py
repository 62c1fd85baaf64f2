"""How long each stage of a live step took."""

from array import array

import numpy as np

STAGES = ("decode", "control", "send")


class Timing:
    """Latencies, from the moment that a window's last sample was read."""

    def __init__(self, step_s: float) -> None:
        self._step_s = step_s
        self._seconds = array("d")
        self._skipped = 0

    def add(self, read_s: float, decoded_s: float, controlled_s: float, sent_s: float) -> None:
        """Note a step by the times at which its stages ended."""
        self._seconds.extend((decoded_s - read_s, controlled_s - decoded_s, sent_s - controlled_s))

    def skip(self) -> None:
        """Note a step that gave no command, because a newer one was already due."""
        self._skipped += 1

    def summary(self) -> dict[str, float]:
        """Median, 99th percentile and worst by stage in ms, and the missed deadlines."""
        stages = np.array(self._seconds).reshape(-1, len(STAGES))
        total = stages.sum(axis=1)
        stats = {"missed_deadlines": float(self._skipped + np.sum(total > self._step_s))}
        if len(total):
            for name, seconds in zip((*STAGES, "total"), (*stages.T, total), strict=True):
                for label, share in (("median", 50), ("p99", 99), ("worst", 100)):
                    stats[f"latency_{name}_{label}_ms"] = 1e3 * float(np.percentile(seconds, share))
        return stats
