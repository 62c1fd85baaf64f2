"""Each cause of a stop, on each actuator, judged by what the device was sent."""

import re
import signal
import sys
import time
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest

from semgx.control import watchdog
from semgx.control.controllers.angle import FollowAngle
from semgx.core.plugins import Plugin
from semgx.live.view import View
from semgx.protocols.session.options import Session
from semgx.protocols.track import track_live
from semgx.protocols.track.options import TrackOptions
from semgx.recordings.reading import read
from semgx.recordings.sidecar import read_sidecar
from semgx_devices import Command, DeviceError
from semgx_devices.actuators.analog_out import AnalogOut
from semgx_devices.actuators.faulhaber import Faulhaber
from semgx_devices.actuators.grbl import Grbl
from semgx_devices.actuators.maestro import Maestro
from semgx_devices.emulators import FaulhaberEmulator, GrblEmulator, MaestroEmulator
from semgx_devices.simulation import SimulatedEmg, SimulatedReference
from semgx_devices.vendor import daqnavi
from tests.support.control import PATIENCE_S, wait_until
from tests.support.tracking import ARMED, decoder_of, rig

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the emulators need a pty")

SESSION = Session(joint="elbow", movement="cycles", end_deg=90, period_s=4, silence_s=PATIENCE_S)
STALE = {"stale_ms": 100}
# The words that name each cause, and the limits that make it show soon.
CAUSES = {
    "silence": ("The EMG is stale", STALE),
    "nan": ("missing or not finite", STALE),
    "lifted": ("biceps carries only mains hum", {"electrode_ms": 200}),
    "saturated": ("biceps is saturated", {"electrode_ms": 200}),
    "unplugged": ("The amplifier is gone", {}),
    "blocked": ("Following error", {"following_error_ms": 50, "following_error_deg": 40}),
    "actuator": ("The actuator failed", {}),
    "exception": ("failed with ZeroDivisionError", {}),
    "infinity": ("unusable command", {}),
    "hang": ("The watchdog found", {}),
    "SIGINT": ("Ctrl-C", {}),
    "SIGTERM": ("SIGTERM", {}),
    "stop": ("Stop was pressed", {}),
}


class SerialBench:
    """A driver on its emulator. `moving` is in a move's bytes, and `safe` ends the stop's."""

    def __init__(self, emulator, driver, mode, moving, safe):
        self.emulator, self.mode, self._moving, self._safe = emulator, mode, moving, safe
        self.actuator = Plugin(driver, {"port": emulator.port, "reply_timeout_s": PATIENCE_S})

    def has_moved(self):
        return self._moving in self.emulator.received

    def is_safe(self):
        return re.search(self._safe + rb"\Z", self.emulator.received, re.DOTALL)

    def fail(self):
        self.emulator.inject("error")


SERIAL = {
    "grbl": (GrblEmulator, Grbl, "angle", b"$J=", rb"\x85"),
    # The last target once more, with no query after it.
    "maestro": (MaestroEmulator, Maestro, "angle", b"\x84", rb"(\x84\x00..)(\x90\x00\xa1)*\1"),
    "faulhaber": (FaulhaberEmulator, Faulhaber, "angle", b"\rM\r", rb"V0\rLPC300\rLCC300\r"),
    "assisting": (FaulhaberEmulator, Faulhaber, "torque", b"\rM\r", rb"V0\rLPC300\rLCC300\r"),
}


class AnalogBench:
    """The analog driver on a stand-in for DAQNavi's output control."""

    def __init__(self, mode, rest_volts, options):
        self.mode, self.actuator = mode, Plugin(AnalogOut, options)
        self._rest_volts, self._volts = rest_volts, {}
        self._moved = self._failing = False

    def writeAny(self, output, count, raw, volts):
        if self._failing:
            self._failing = False
            return SimpleNamespace(value=0xE000001C)
        self._volts[output] = volts[0]
        self._moved |= volts[0] != self._rest_volts[output]
        return SimpleNamespace(value=0)

    def dispose(self):
        pass

    def has_moved(self):
        return self._moved

    def is_safe(self):
        return self._volts == self._rest_volts

    def fail(self):
        self._failing = True


ANALOG = {
    "current": ("torque", {0: 2.5}, {"zero_volts": 2.5, "amps_per_volt": 1.0}),
    "valves": (
        "pressure",
        {0: 0, 1: 0},
        {"drives": "valves", "mpa_per_volt": 0.12, "vent_s": 0.05},
    ),
}


@pytest.fixture
def bench(actuator, monkeypatch):
    if actuator in ANALOG:
        outputs = AnalogBench(*ANALOG[actuator])
        monkeypatch.setattr(daqnavi, "control", lambda *names: outputs)
        yield outputs
    else:
        emulator, *rest = SERIAL[actuator]
        with emulator() as emulating:
            yield SerialBench(emulating, *rest)


class Script:
    """Brings about one cause, once the device has been told to move."""

    def __init__(self, cause, bench):
        self.cause, self.bench, self.view = cause, bench, View()
        self.begun, self.hung_s = False, 0.0

    def perf_counter(self):
        """The watchdog's clock. A hang is a jump of it, so that a busy machine is not one."""
        return time.perf_counter() + self.hung_s

    def strikes(self, *causes):
        return self.begun and self.cause in causes

    def step(self):
        if self.begun or not self.bench.has_moved():
            return
        self.begun = True
        if self.cause.startswith("SIG"):
            signal.raise_signal(getattr(signal, self.cause))
        elif self.cause == "hang":
            self.hung_s = 2 * PATIENCE_S
            wait_until(self.bench.is_safe)
        elif self.cause == "actuator":
            self.bench.fail()
        elif self.cause == "exception":
            raise ZeroDivisionError
        self.view.stop_requested = self.cause == "stop"

    def command(self, seen):
        self.step()
        goal = np.inf if self.strikes("infinity") else 30.0
        return Command(self.bench.mode, goal, 1.0, (0.3, 0.2))

    def controller(self):
        members = {"mode": self.bench.mode, "command": staticmethod(self.command)}
        return Plugin(type("Scripted", (FollowAngle,), members))


@dataclass
class ScriptedEmg(SimulatedEmg):
    script: Script | None = None

    def read(self, timeout_s=0.0):
        samples = super().read(timeout_s)
        if self.script.strikes("unplugged"):
            raise DeviceError("The amplifier is gone.")
        return samples[:0] if self.script.strikes("silence") else samples

    def _measure(self, time_s):
        samples = super()._measure(time_s)
        hum = 3.5 + 1.2 * np.sin(2 * np.pi * 50 * time_s)
        for cause, values in {"nan": np.nan, "lifted": hum, "saturated": 0.0}.items():
            if self.script.strikes(cause):
                samples[:, 0] = values
        return samples


@dataclass
class ScriptedRobotSensor(SimulatedReference):
    """Sees the joint at 0°, and when it is blocked, far from any command."""

    script: Script | None = None

    def _measure(self, time_s):
        return np.full((len(time_s), 1), 100.0 * self.script.strikes("blocked"))


def run(script, folder):
    options = {"script": script}
    sensor = Plugin(lambda: ScriptedRobotSensor(**options)) if script.cause == "blocked" else None
    devices = rig(
        emg=Plugin(ScriptedEmg, options), actuator=script.bench.actuator, robot_reference=sensor
    )
    safety = replace(ARMED, min_deg=-80, max_deg=90, overtravel_deg=20, start_s=0)
    safety = replace(safety, **CAUSES[script.cause][1])
    arguments = (TrackOptions(2, PATIENCE_S), devices, script.controller(), safety, folder)
    return track_live("s1", decoder_of("angle"), SESSION, *arguments, 0, script.view)


@pytest.mark.parametrize(
    ("actuator", "cause"),
    [
        (actuator, cause)
        for actuator in [*SERIAL, *ANALOG]
        for cause in CAUSES
        if cause != "blocked" or actuator not in ("assisting", "current")  # the wearer leads these
    ],
)
def test_a_fault_leaves_the_safe_state_as_the_last_word(bench, cause, tmp_path, monkeypatch):
    script = Script(cause, bench)
    monkeypatch.setattr(watchdog, "time", script)
    handler = signal.getsignal(signal.SIGINT)
    (trace,) = run(script, tmp_path)
    assert CAUSES[cause][0] in trace.stopped
    wait_until(bench.is_safe)
    assert signal.getsignal(signal.SIGINT) is handler
    path = tmp_path / "s1" / "live_trial1.csv"
    assert not read_sidecar(path).complete
    assert len(read(path)["triceps"].values) > 1000 * trace.time_s[-1]
