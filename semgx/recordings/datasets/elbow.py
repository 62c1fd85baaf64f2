"""Elbow flexion with and without a load. Each trial has a file for each muscle and the angle."""

from pathlib import PurePosixPath

from semgx.recordings.datasets.dataset import DataSet
from semgx.recordings.dataspec import DataSpec

MUSCLES = ("biceps", "triceps_lateral", "triceps_medial", "brachioradialis")


def _origin_path(path: PurePosixPath) -> str:
    trial = f"Extracted_Data/abhoy/{path.parent.name.removeprefix('trial')}"
    if path.stem == "angle":
        return f"{trial}/Elbow_Angle_Data/angle.csv"
    return f"{trial}/EMG_Data/raw_sig_{MUSCLES.index(path.stem) + 1}.csv"


ELBOW = DataSet(
    name="elbow",
    summary="Elbow angle: 1 subject, 8 trials with 0 or 5 kg, 4 muscles at 2000 Hz",
    credit="AbhoySB-03",
    folder="elbow",
    size_mb=62,
    targets=("angle", "torque"),
    repository="AbhoySB-03/emg_based_intension_prediction_elbow",
    commit="9f4fb00cf2eb1e5a6ab9f9cd409d8028bfaabd14",
    origin_path=_origin_path,
    preset=DataSpec(
        pattern="{subject}/{trial}/{part}",
        time_unit="s",
        target="angle",
        channels={muscle: muscle for muscle in MUSCLES},
        units={"emg": "µV", "angle": "deg"},
    ),
    conditions={
        f"trial{number}": {
            "load_kg": 0.0 if number <= 4 else 5.0,
            "movement": "continuous" if number % 2 else "holds",
        }
        for number in range(1, 9)
    },
)
