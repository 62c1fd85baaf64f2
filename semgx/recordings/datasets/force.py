"""One muscle and the force that it makes. The columns are time, force and EMG, without names."""

from dataclasses import replace

from semgx.recordings.datasets.dataset import DataSet
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.recording import Recording
from semgx.recordings.units import ARBITRARY


def _prepare(recording: Recording) -> Recording:
    force = replace(recording["ch1"], name="force", unit=ARBITRARY)
    return replace(recording, channels=(force, recording["ch2"]))


FORCE = DataSet(
    name="force",
    summary="Muscle force: 1 subject, 2 trials, 1 channel at 2000 Hz",
    credit="nathalinechanentia",
    folder="force",
    size_mb=3,
    targets=("torque",),
    repository="nathalinechanentia/Relationship-of-EMG-Signal-and-Muscular-Force",
    commit="328f7fbce1e7ba23056f4a74a8ad52984a312525",
    origin_path=lambda path: path.name.replace("trial", "EMGforce"),
    preset=DataSpec(
        time_column="ch0",
        time_unit="s",
        target="force",
        channels={"emg": "ch2"},
        units={"emg": "mV"},
    ),
    prepare=_prepare,
)
