"""Digests of trials: one that identifies the data of a run, and one that finds copies."""

import hashlib
from collections.abc import Sequence

import numpy as np

from semgx.recordings.trial import Trial


def checksum(trials: Sequence[Trial]) -> str:
    """SHA-256 of all that training sees. It does not depend on where the files are."""
    digest = hashlib.sha256()
    for trial in trials:
        described = (
            (trial.subject, trial.name, float(trial.rate_hz), trial.emg.shape),
            (trial.muscles, trial.units, trial.classes, sorted(trial.conditions.items())),
            [series and len(series.values) for series in (trial.angle, trial.torque, trial.labels)],
        )
        digest.update(repr(described).encode())
        for array in trial.arrays:
            digest.update(np.ascontiguousarray(array, dtype="<f8").data)
    return digest.hexdigest()


def copies(trials: Sequence[Trial]) -> list[tuple[Trial, Trial]]:
    """Each trial whose EMG repeats an earlier one's, with that earlier one."""
    first_with: dict[bytes, Trial] = {}
    pairs = []
    for trial in trials:
        digest = hashlib.sha256(np.ascontiguousarray(trial.emg).data).digest()
        if (first := first_with.setdefault(digest, trial)) is not trial:
            pairs.append((trial, first))
    return pairs
