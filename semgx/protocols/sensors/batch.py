"""What a rig's sensors gave in one read."""

from dataclasses import dataclass

import numpy as np

from semgx.core.arrays import Array
from semgx.recordings.trial import Series


@dataclass(frozen=True, eq=False)
class Batch:
    """What came since the last read: EMG (samples, muscles), and the slower `readings` by name.

    Their times count from the trial's first EMG sample, at the EMG's nominal rate.
    """

    emg: Array
    readings: dict[str, Series]


def joined(batches: list[Batch]) -> Batch:
    """Consecutive batches as one."""
    if len(batches) == 1:
        return batches[0]
    readings = {
        name: Series(
            np.concatenate([batch.readings[name].time_s for batch in batches]),
            np.concatenate([batch.readings[name].values for batch in batches]),
            series.unit,
        )
        for name, series in batches[0].readings.items()
    }
    return Batch(np.concatenate([batch.emg for batch in batches]), readings)
