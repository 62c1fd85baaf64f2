"""Guided sessions with stand-in sensors. The host's clock is virtual, so nothing waits."""

from dataclasses import replace

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.core.notices import collect_notices
from semgx.core.plugins import Plugin
from semgx.live.view import View
from semgx.protocols.acquire import acquire, guide
from semgx.protocols.sensors import rig
from semgx.protocols.session.cues import target_line
from semgx.protocols.session.terminal import Terminal
from semgx.recordings.sidecar import read_sidecar
from semgx.recordings.subjects import Measures, Subjects
from semgx_devices import DeviceError, StreamInfo
from semgx_devices.simulation import Movement, VirtualClock
from tests.support.sessions import (
    MUSCLES,
    SHORT,
    SIMULATED,
    Sensor,
    columns,
    contents,
    imu,
    noise,
    plugged,
    record,
)


@pytest.fixture
def host(monkeypatch):
    clock = VirtualClock()
    monkeypatch.setattr(rig, "RealClock", lambda: clock)
    return clock


@pytest.fixture
def notices():
    with collect_notices() as said:
        yield said


@pytest.fixture
def operator(monkeypatch):
    """A list of (words on the screen, what is then typed), used up in order."""
    script = []

    class Attended(Terminal):
        def __init__(self):
            super().__init__()
            self.attended, self.last_line = True, ""

        def say(self, text):
            super().say(text)
            self.last_line = text

        def typed(self):
            return script.pop(0)[1] if script and script[0][0] in self.last_line else None

    monkeypatch.setattr(guide, "Terminal", Attended)
    yield script
    assert not script


def timed_noise(time_s):
    return np.column_stack([time_s, noise(time_s, 1)])


def one_dead(time_s):
    return noise(time_s) * [1, 0]


def test_the_order_and_timing_of_a_session(tmp_path, host, capsys):
    devices = plugged(Sensor(host, timed_noise), imu(host))
    study = Subjects(measures={"s1": Measures(mass_kg=70)})
    session = replace(SHORT, subjects=study, rest_s=120, countdown_s=3, check_s=2, load_kg=1)
    acquire(session, devices, Subjects(("s1",)), MUSCLES, "angle", tmp_path, seed=0)
    first, second = (columns(tmp_path / "s1" / f"trial{n}.csv")["biceps (mV)"] for n in (1, 2))
    assert len(first) == len(second) == 750
    assert float(first[0]) == pytest.approx(2 + 3, abs=0.1)
    assert float(second[0]) - float(first[-1]) == pytest.approx(120 + 3, abs=0.1)
    assert host.now() - float(second[-1]) < 0.1
    lines = capsys.readouterr().err
    cues = [
        f"acquire.path='{tmp_path.as_posix()}'",
        "s1. Signal check",
        "s1 trial1 (1 of 2). Get ready: Bend the elbow from 0° to 90° in 1 s (load_kg 1).",
        "Rest for 120 s.",
        "Saved s1/trial2.",
    ]
    assert sorted(cues, key=lines.index) == cues
    assert "\r" not in lines
    sidecar = read_sidecar(tmp_path / "s1" / "trial1.csv")
    assert not sidecar.simulated
    assert sidecar.measures is None  # the study's are a simulated subject's


def test_drifting_streams_stay_on_one_clock(tmp_path, host):
    """Both sensors record the true time. By count alone they would end 1.2 s apart."""
    emg = Sensor(host, timed_noise, crystal=1.005, burst=8, jitter_s=0.01)
    reference = imu(host, crystal=0.985, burst=3, jitter_s=0.03)
    record(tmp_path, plugged(emg, reference), trials=1, period_s=60)
    table = columns(tmp_path / "s1" / "trial1.csv")
    pairs = zip(table["biceps (mV)"], table["angle (deg)"], strict=True)
    errors_s = [float(emg_s) - float(angle_s) for emg_s, angle_s in pairs if angle_s]
    assert len(errors_s) == pytest.approx(60.5 / 1.005 * 98.5, abs=5)
    assert np.abs(errors_s).max() < 0.01
    measured_hz = read_sidecar(tmp_path / "s1" / "trial1.csv").details["measured_rate_hz"]
    assert measured_hz == pytest.approx({"emg": 502.5, "reference": 98.5}, rel=5e-4)


@pytest.mark.parametrize(
    ("silent", "name"), [(0, "EMG source 'amplifier'"), (1, "reference 'imu'")]
)
def test_a_pulled_cable_stops_the_session_and_it_resumes(tmp_path, host, silent, name):
    sensors = [Sensor(host), imu(host)]
    sensors[silent].silent_from_s = 8.5  # a second into the second trial
    with pytest.raises(DeviceError, match=f"{name} has sent nothing for 2"):
        record(tmp_path, plugged(*sensors))
    assert host.now() < 10.6
    assert not any(sensor.is_open for sensor in sensors)
    cut = tmp_path / "s1" / "trial2.csv"
    assert not read_sidecar(cut).complete
    assert len(columns(cut)["time_s"]) > 400
    before = contents(tmp_path)

    record(tmp_path, plugged(Sensor(host), imu(host)))
    assert read_sidecar(cut).complete
    assert set(before.values()) < set(contents(tmp_path).values())


def test_a_device_that_never_speaks_is_reported_before_any_cue(tmp_path, host, capsys):
    with pytest.raises(DeviceError, match="has sent nothing"):
        record(tmp_path, plugged(Sensor(host, silent_from_s=-1), imu(host)))
    assert host.now() < 2.2
    assert not capsys.readouterr().err


def test_a_device_at_another_rate_than_it_claims_is_refused(tmp_path, host):
    with pytest.raises(SemgxError, match="should give 500 samples a second, but gives 250"):
        record(tmp_path, plugged(Sensor(host, crystal=0.5), imu(host)))
    assert not contents(tmp_path)


def test_samples_that_vanish_uncounted_are_reported(tmp_path, host, notices):
    class Lossy(Sensor):
        def read(self, timeout_s=0.0):
            samples = super().read(timeout_s)
            return samples[:0] if 12 < host.now() < 12.3 else samples

    record(tmp_path, plugged(Lossy(host), imu(host)), trials=1, period_s=15)
    assert any("s1/trial1" in notice and "missing unmarked" in notice for notice in notices)


def test_lost_samples_keep_their_rows_and_are_reported(tmp_path, host, notices):
    def with_gap(time_s):
        return np.where((np.abs(time_s - 4.501) < 0.05)[:, None], np.nan, noise(time_s))

    record(tmp_path, plugged(Sensor(host, with_gap), imu(host)), trials=1)
    assert columns(tmp_path / "s1" / "trial1.csv")["biceps (mV)"].count("nan") == 50
    assert any("lacks 50 of 750 samples" in notice for notice in notices)


def test_unattended_a_dead_channel_stops_the_session_unless_the_check_is_off(
    tmp_path, host, notices
):
    devices = plugged(Sensor(host, one_dead), imu(host))
    with pytest.raises(SemgxError, match=r"'triceps' is dead.*acquire\.check_s=0"):
        record(tmp_path, devices)
    assert not contents(tmp_path)
    record(tmp_path, devices, check_s=0)
    assert "In s1/trial2, 'triceps' is dead: every value is 0." in notices


def test_an_operator_can_check_again_redo_and_cut_the_rest_short(tmp_path, host, operator, capsys):
    emg = Sensor(host, lambda time_s: one_dead(time_s) if time_s[0] < 3.05 else noise(time_s))
    operator += [("checks again", "r"), ("Rest for 500", "r"), ("Rest for 500", "")]
    record(tmp_path, plugged(emg, imu(host)), rest_s=500)
    assert "The signals are good." in capsys.readouterr().err
    assert [name for name in contents(tmp_path) if name.endswith("csv")] == [
        "s1/_earlier_takes/trial1_take1.csv",
        "s1/trial1.csv",
        "s1/trial2.csv",
    ]
    assert host.now() < 30


def test_new_conditions_and_subjects_wait_for_the_operator(tmp_path, host, operator):
    operator += [("exoskeleton powered).", ""), ("Next is s2", "q")]
    conditions = {"exoskeleton": ("none", "powered")}
    devices = plugged(Sensor(host), imu(host))
    with pytest.raises(KeyboardInterrupt):
        record(tmp_path, devices, ("s1", "s2"), trials=1, conditions=conditions)
    assert {name.partition("/")[0] for name in contents(tmp_path)} == {"s1"}


def test_the_view_is_fed_and_can_stop_the_session(tmp_path, host):
    shown = []

    class Watching(View):
        def show(self, **items):
            shown.append(items)
            self.stop_requested |= items.get("target", 0) > 45

    with pytest.raises(KeyboardInterrupt):
        record(tmp_path, plugged(Sensor(host), imu(host)), view=Watching())
    assert {key for items in shown for key in items} == {
        "cue",
        "emg",
        "quality",
        "target",
        "measured",
    }
    assert not read_sidecar(tmp_path / "s1" / "trial1.csv").complete


def test_a_simulated_reference_beside_real_emg_marks_the_recording(tmp_path, host, notices):
    record(tmp_path, replace(plugged(Sensor(host)), reference=SIMULATED.reference), trials=1)
    assert host.now() > 5
    assert read_sidecar(tmp_path / "s1" / "trial1.csv").simulated
    assert any("marked as simulated" in notice for notice in notices)
    angles = [float(cell) for cell in columns(tmp_path / "s1/trial1.csv")["angle (deg)"] if cell]
    assert (angles[0], angles[-1]) == pytest.approx((0, 90), abs=12)


def test_resuming_real_recordings_with_the_simulator_is_refused(tmp_path, host):
    record(tmp_path, plugged(Sensor(host), imu(host)), trials=1)
    with pytest.raises(SemgxError, match="simulated=False"):
        record(tmp_path, rate_hz=500)


def test_a_real_source_is_offered_the_muscles_but_not_the_simulators_rate(tmp_path, host):
    offered = {}

    def amplifier(muscles, channels, rate_hz=None):
        offered.update(muscles=muscles, channels=channels, rate_hz=rate_hz)
        return Sensor(host)

    record(tmp_path, replace(plugged(None, imu(host)), emg=Plugin(amplifier)), muscles=("a", "b"))
    assert offered == {"muscles": ("a", "b"), "channels": 2, "rate_hz": None}


@pytest.mark.parametrize(
    ("emg_channels", "channels", "units", "changes", "message"),
    [
        (("a", "b", "c"), ("angle",), ("deg",), {}, "3 channels .* 2 muscles"),
        (("triceps", "biceps"), ("angle",), ("deg",), {}, "in the order triceps, biceps"),
        (("a", "b"), ("pitch",), ("rad",), {}, "angle in rad"),
        (("a", "b"), ("roll", "pitch"), ("deg", "°"), {}, "more than one angle"),
        (("a", "b"), ("x", "y"), (None, None), {}, "no channel for an angle"),
        (("a", "b"), ("shaft",), ("N·m",), {}, "measures only torque"),
        (
            ("a", "b"),
            ("angle",),
            ("deg",),
            {"target": "torque", "torque_sensor": True},
            "expects a torque sensor",
        ),
    ],
)
def test_channels_that_do_not_fit_are_refused(
    tmp_path, host, emg_channels, channels, units, changes, message
):
    emg = Sensor(host, info=StreamInfo(emg_channels, 500, (None,) * len(emg_channels)))
    reference = imu(host, channels=channels, units=units)
    with pytest.raises(SemgxError, match=message):
        record(tmp_path, plugged(emg, reference), **changes)
    assert not (emg.is_open or reference.is_open or contents(tmp_path))


def test_the_target_and_the_person_move_along_one_track():
    ramp = Movement(shape="ramp", start_deg=0, end_deg=80, period_s=4)
    track = "-" * 5 + "x" + "-" * 14 + "O" + "-" * 20
    assert target_line(ramp, 2, 10) == f"[{track}] target   40°  you   10°   2.0 s"
    assert target_line(ramp, 9, 500).startswith("[" + "-" * 40 + "@]")
