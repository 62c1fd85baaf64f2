"""Public data sets. None is shipped: `semgx data fetch` downloads one from its origin."""

from semgx.recordings.datasets.dataset import DataSet
from semgx.recordings.datasets.elbow import ELBOW
from semgx.recordings.datasets.force import FORCE
from semgx.recordings.datasets.forearm_wrist import FOREARM, WRIST
from semgx.recordings.datasets.gestures import GESTURES

DATA_SETS: dict[str, DataSet] = {
    data_set.name: data_set for data_set in (ELBOW, FOREARM, WRIST, GESTURES, FORCE)
}
