"""Counters, clocks, markers and movements that no name gives away."""

import numpy as np
import pytest

from semgx.recordings.assembly.muscles import likely_muscles
from semgx.recordings.summary import summarise
from tests.support.exports import table

ROW = np.arange(2000)
TIME_S = ROW / 1000
EMG, NOISE = np.random.default_rng(0).normal(size=(2, len(ROW))).round(4)
MOVEMENT = (45 + 40 * np.sin(5 * TIME_S)).round(2)


def kinds_and_muscles(recording):
    kinds = [channel["kind"] for channel in summarise(recording)["channels"]]
    return kinds, list(likely_muscles(recording))


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (2 * ROW, "counter"),
        (5000 - ROW, "counter"),
        (ROW % 4, "counter"),
        (2 * ROW % 256, "counter"),
        ((55.5 + 1.0001 * TIME_S + 1e-4 * NOISE).round(5), "counter"),
        (1 * (ROW % 20 < 10), "marker"),
        (5 * (ROW % 500 == 0), "marker"),
        (MOVEMENT, "other"),
        (MOVEMENT + NOISE, "other"),
        (np.repeat(MOVEMENT[::10], 10), "other"),
        (NOISE, "signal"),
        (np.rint(512 + NOISE / 2), "signal"),
    ],
)
def test_inspect_and_a_run_agree_on_a_column(load, values, kind):
    recording = load("time_s,a,q\n" + table(TIME_S, EMG, values))
    muscles = ["a", "q"] if kind == "signal" else ["a"]
    assert kinds_and_muscles(recording) == (["signal", kind], muscles)


@pytest.mark.parametrize(
    ("header", "columns", "muscles"),
    [
        ("a,b", (MOVEMENT, MOVEMENT[::-1]), ["a", "b"]),  # envelopes
        ("a (mV),b (mV)", (EMG, MOVEMENT), ["a", "b"]),  # a drifting electrode
        ("a (mV),ECG (mV)", (EMG, NOISE), ["a"]),
        ("a (V),Footswitch (V)", (EMG, NOISE), ["a"]),
        ("Trapezius (UT),Calf (MG)", (EMG, NOISE), ["Trapezius (UT)", "Calf (MG)"]),
    ],
)
def test_names_and_units_come_before_values(load, header, columns, muscles):
    kinds, taken = kinds_and_muscles(load(f"time_s,{header}\n" + table(TIME_S, *columns)))
    assert taken == muscles
    assert sum(kind in ("emg", "signal") for kind in kinds) == len(muscles)
