import numpy as np
import pytest

from semgx.recordings.columns import kind_of
from semgx.recordings.recording import Channel
from semgx.recordings.units import factor

KINDS = {
    "emg": "EMG 1|sEMG3|Avanti sensor 1: EMG 1|Add Mag:mV|wrist:uV|biceps_mV|rotation:V",
    "signal": "ch0|A1|adductor_magnus|pronator_teres|wrist_flexor|Raw Data|biceps:%MVC|temporalis",
    "angle": "angle|ElbowAngle|elbowangle|Angle X|knee:deg|q:rad|pitch|Goniometer:V|elbow_deg",
    "torque": "torque|Elbow moment|Mx:N.mm|Torque:V",
    "force": "Force|grip_force|Fz:N",
    "label": "class|Label|restimulus|gesture_id",
    "other": "AccX|ACC.X 1:V|gyro_z|GyrY|MagX|ax|imu1|cue:deg|angular_velocity|w:deg/s|a:g|"
    "glove 3|rerepetition|Timestamp|elbow|robot_position|Sync:V",
}


@pytest.mark.parametrize(
    ("kind", "column"), [(kind, each) for kind, all_ in KINDS.items() for each in all_.split("|")]
)
def test_names_and_units_tell_the_kind(kind, column):
    name, unit = column.rsplit(":", 1) if ":" in column and ": " not in column else (column, None)
    assert kind_of(Channel(name, np.zeros(3), unit=unit)) == kind


@pytest.mark.parametrize("role", ["counter", "marker"])
def test_counters_and_markers_are_never_emg(role):
    assert kind_of(Channel("EMG 9", np.zeros(3), unit="V", role=role)) == "other"


@pytest.mark.parametrize(
    ("unit", "wanted", "expected"),
    [
        ("V", "mV", 1e3),
        ("µV", "mV", 1e-3),  # the micro sign
        ("μV", "uV", 1),  # the Greek letter
        ("Volts", "microvolts", 1e6),
        ("rad", "°", 57.29578),
        ("N*mm", "N·m", 1e-3),
        ("counts", "Counts", 1),
        ("counts", "mV", None),
        ("N", "Nm", None),
        ("g", "mg", None),
    ],
)
def test_conversion_factors(unit, wanted, expected):
    assert factor(unit, wanted) == pytest.approx(expected)
