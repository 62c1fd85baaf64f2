from types import SimpleNamespace

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.protocols.sensors.replay import replay_emg, replay_reference
from semgx.recordings.sidecar import Sidecar, write_sidecar
from semgx_devices import Playback, StreamInfo, playback
from semgx_devices.simulation import VirtualClock


@pytest.fixture
def path(tmp_path):
    rows = (f"{n / 1000},{n},{-n},{n / 1000 if n % 10 == 0 else ''}" for n in range(500))
    (tmp_path / "trial.csv").write_text(
        "\n".join(["time_s,biceps (uV),triceps (uV),angle (rad)", *rows])
    )
    return str(tmp_path / "trial.csv")


def play(source):
    info, pieces = source.open(), []
    with pytest.raises(EOFError):
        while True:
            pieces.append(source.read(1.0))
    return info, np.concatenate(pieces)


def test_muscles_are_found_by_name_and_keep_their_unit(path):
    info, emg = play(replay_emg(path, muscles=("triceps", "biceps"), real_time=False))
    assert info == StreamInfo(("triceps", "biceps"), pytest.approx(1000), ("µV", "µV"))
    np.testing.assert_array_equal(emg, np.outer(np.arange(500), [-1, 1]))


def test_other_names_go_by_position_or_by_columns(path):
    assert play(replay_emg(path, muscles=("a", "b"), real_time=False))[1][3].tolist() == [3, -3]
    assert play(replay_emg(path, ["triceps"], muscles=("a",), real_time=False))[1][3] == [-3]


@pytest.mark.parametrize("muscles", [("a", "b", "c"), ("a", "biceps")])
def test_muscles_that_do_not_fit_are_refused(path, muscles):
    with pytest.raises(SemgxError, match=r"device\.emg\.columns"):
        replay_emg(path, muscles=muscles)


def test_the_angle_comes_in_degrees_at_its_own_rate(path):
    info, angle = play(replay_reference(path, real_time=False))
    assert info == StreamInfo(("angle",), pytest.approx(100), ("deg",))
    np.testing.assert_allclose(angle[:, 0], np.degrees(np.arange(50) / 100), rtol=1e-6)


def test_a_missing_path_or_rate_names_its_key(tmp_path):
    with pytest.raises(SemgxError, match=r"device\.emg\.path"):
        replay_emg()
    (tmp_path / "bare.csv").write_text("a,b\n" + "1,5\n3,2\n" * 20)
    with pytest.raises(SemgxError, match=r"device\.emg\.rate_hz"):
        replay_emg(str(tmp_path / "bare.csv"))


def test_no_sample_comes_before_its_time(monkeypatch):
    clock = VirtualClock()
    clock.sleep(5.0)
    monkeypatch.setattr(
        playback, "time", SimpleNamespace(perf_counter=clock.now, sleep=clock.sleep)
    )
    source = Playback(np.arange(20.0)[:, None], StreamInfo(("a",), 8.0, (None,)))
    source.open()
    assert [len(source.read(timeout_s)) for timeout_s in (0, 0, 0.0625, 1)] == [1, 0, 0, 1]
    assert clock.now() == 5.125
    clock.sleep(0.5)
    assert source.read()[:, 0].tolist() == [2, 3, 4, 5]


@pytest.mark.parametrize("simulated", [False, True])
def test_a_simulated_recording_stays_marked_when_replayed(tmp_path, simulated):
    path = tmp_path / "trial1.csv"
    path.write_text("time_s,biceps,angle\n0,1,10\n0.001,2,20\n0.002,3,30\n", encoding="utf-8")
    write_sidecar(path, Sidecar(simulated=simulated))
    assert replay_emg(str(path)).simulated == replay_reference(str(path)).simulated == simulated
