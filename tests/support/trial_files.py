"""Small folders of recordings, and loading them with the notices that it gives."""

import numpy as np

from semgx.core.notices import collect_notices
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.loading import load_trials

RATE_HZ = 500.0
TIME_S = np.arange(1000) / RATE_HZ
RAMP_DEG = 10 + 30 * TIME_S


def noise(seed, samples=None):
    return np.random.default_rng(seed).normal(size=samples or len(TIME_S)).round(6)


def write_table(path, columns, header=True):
    """A CSV of `columns` by name. NaN becomes an empty cell."""

    def cell(value):
        return value if isinstance(value, str) else "" if np.isnan(value) else f"{value:.12g}"

    rows = [",".join(map(cell, row)) for row in zip(*columns.values(), strict=True)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([",".join(columns)] * header + rows) + "\n", encoding="utf-8")
    return path


def emg_columns(seed, time_s=TIME_S):
    return {
        "time_s": time_s,
        "biceps (mV)": noise(seed, len(time_s)),
        "triceps (mV)": noise(seed + 1000, len(time_s)),
    }


def write_trial(path, seed=0, extra=None):
    """Two muscles with `extra` columns, by default an angle."""
    return write_table(
        path, emg_columns(seed) | ({"angle (deg)": RAMP_DEG} if extra is None else extra)
    )


def load_noting(path, kind="angle", subjects=None, muscles=None, **keys):
    """The trials under `path`, and the notices as one text."""
    with collect_notices() as notices:
        data = DataSpec(**{"name": "files", "path": path and str(path)} | keys)
        return load_trials(data, kind, subjects, muscles), "\n".join(notices)


def load(path, kind="angle", **keys):
    return load_noting(path, kind, **keys)[0]


def places(trials):
    return [trial.place for trial in trials]


def classes_at(trial, *times_s):
    held = trial.labels.held(np.array(times_s))
    return [None if np.isnan(index) else trial.classes[int(index)] for index in held]
