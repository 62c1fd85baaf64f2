"""BrainFlow with its own boards, and LSL with a real outlet in a private network namespace."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from semgx_devices import BrainFlow, DeviceError
from tests.support.namespace import in_private_network
from tests.support.needs import need
from tests.support.wires import take


@pytest.fixture
def brainflow():
    need(find_spec("brainflow"), "brainflow is not installed")


def test_the_synthetic_board_is_marked_as_made_up(brainflow):
    with BrainFlow(channels=3, counter_modulus=256) as source:
        info = source.open()
        emg = take(source, 30)
    assert (info.rate_hz, info.units, source.simulated) == (250, ("mV",) * 3, True)
    assert (emg.std(axis=0) > 0).all()
    assert source.lost_samples == 0


def test_the_playback_board_gives_the_master_boards_rows_with_their_gaps(brainflow, tmp_path):
    numbers = np.array([*range(20), *range(22, 40)])
    rows = np.zeros((len(numbers), 24))  # a Cyton's counter is row 0, EMG 1 to 8, and time 22
    rows[:, 0], rows[:, 2], rows[:, 22] = numbers, 1000 * numbers, 1e9 + numbers / 250
    np.savetxt(tmp_path / "cyton.tsv", rows, delimiter="\t", fmt="%.6f")
    options = {"file": str(tmp_path / "cyton.tsv"), "master_board": 0, "counter_modulus": 256}
    with BrainFlow(board_id=-3, inputs=(1,), **options) as source:
        source.open()
        emg_mv = take(source, 40)[:, 0]
    np.testing.assert_allclose(emg_mv, [*range(20), np.nan, np.nan, *range(22, 40)])
    assert not source.simulated


def test_brainflow_errors_name_the_keys(brainflow, tmp_path):
    with pytest.raises(DeviceError, match=r"device\.emg\.board_id"):
        BrainFlow(board_id=-3, file=str(tmp_path / "none"), master_board=0).open()
    with pytest.raises(DeviceError, match="master_board"):
        BrainFlow(board_id=-3)


@pytest.mark.system
def test_lsl_with_a_real_outlet():
    need(find_spec("pylsl"), "pylsl is not installed")
    command = in_private_network([sys.executable, Path(__file__).with_name("lsl_session.py")])
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout)
    assert "There are 0 LSL streams" in seen["before"]
    assert seen["info"] == [["triceps", "biceps"], 500, ["µV", "µV"], None]
    expected = [[np.nan] * 2 if 10 <= n < 20 else [-n, n] for n in range(30)]
    np.testing.assert_array_equal(seen["samples"], expected)
    assert seen["lost"] == 10
    assert "Lost the link" in seen["after"] or "gone silent" in seen["after"]
