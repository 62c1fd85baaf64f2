"""Four subjects of the 3DC data set: a ring of ten channels around the forearm."""

from pathlib import PurePosixPath

from semgx.recordings.datasets.dataset import DataSet
from semgx.recordings.dataspec import DataSpec


def _origin_path(path: PurePosixPath) -> str:
    subject, session, _ = path.parts
    numbers = path.name.removeprefix("rep").replace("class", "")
    return f"Participant{subject.removeprefix('s')}/{session}/EMG/3dc_EMG_gesture_{numbers}"


GESTURES = DataSet(
    name="gestures",
    summary="11 hand gestures: 4 subjects, 2 sessions of 4 repetitions, 10 channels at 1000 Hz",
    credit="the 3DC data set, recorded and labelled by Côté-Allard et al. "
    "(Sensors 19(12):2811, 2019)",
    folder="gestures",
    size_mb=66,
    targets=("class",),
    repository="LibEMG/3DCDataset",
    commit="1af9058237a5d79a883feb2ce61f4d59090288ac",
    origin_path=_origin_path,
    preset=DataSpec(
        pattern="{subject}/{session}/rep{repetition}_class{class}",
        rate_hz=1000.0,
        time_column="none",
        channels={f"ch{index}": f"ch{index}" for index in range(10)},
        units={"emg": "counts"},
    ),
)
