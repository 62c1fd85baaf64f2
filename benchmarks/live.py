"""The live loop, on Linux: `python -m benchmarks.live [--minutes 10]`.

The decoder has a band-pass, a notch, the HTD features of 8 channels over 250 ms every 25 ms, a
linear model and a Kalman filter. The session reads 2 kHz as text from one pty and drives a Maestro
on another, while it records to disk and serves the live view. Another process times the bytes.
"""

import argparse
import itertools
import mmap
import multiprocessing
import tempfile
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import live_bench
from benchmarks.live_bench import CHANNELS, RATE_HZ
from benchmarks.peer import cpu_seconds, run_with_libemg
from benchmarks.tables import print_table
from semgx.control.controller import Situation
from semgx.control.controllers.angle import FollowAngle
from semgx.control.guard import Guard
from semgx.control.loop import Batch, ControlLoop
from semgx.control.safety import Safety
from semgx.control.trace import Trace
from semgx.core.plugins import Plugin
from semgx.core.progress import ignore_progress
from semgx.decoding.decoder import Decoder
from semgx.decoding.fitting import Example, Lesson, fit_decoders
from semgx.decoding.readout import Decision
from semgx.decoding.recipe import Extraction, Features, Inputs, Recipe
from semgx.live.server import open_view
from semgx.live.view import View
from semgx.models.kalman import KalmanDesign
from semgx.models.linear import LeastSquares
from semgx.protocols.sensors.devices import Devices
from semgx.protocols.session.options import Session
from semgx.protocols.track import track_live
from semgx.protocols.track.options import TrackOptions
from semgx.recordings.trial import Trial
from semgx.signal.design import Preprocess, butterworth, notch
from semgx.signal.windows import Window
from semgx_devices import Playback, StreamInfo
from semgx_devices.actuators.faulhaber import Faulhaber
from semgx_devices.actuators.grbl import Grbl
from semgx_devices.actuators.maestro import Maestro
from semgx_devices.emg.serial_text import SerialText
from semgx_devices.emulators import FaulhaberEmulator, GrblEmulator, MaestroEmulator
from semgx_devices.plants.robot import SimulatedRobot

WINDOW = Window(250, 25)
MUSCLES = tuple(f"emg{number}" for number in range(CHANNELS))
SAFETY = Safety(armed=True, min_deg=-10, max_deg=80)
STOPS = {
    "GRBL": (GrblEmulator, Grbl, b"\x85"),
    "Maestro": (MaestroEmulator, Maestro, b"\x84\x00\x00\x00"),
    "FAULHABER": (FaulhaberEmulator, Faulhaber, b"V0\r"),
}
STOP_ROUNDS = 5
MOST_GROWTH_MB = 5


def row(what: str, value: str, target: str = "", met: bool = True) -> dict[str, str]:
    verdict = target and f"{target} ({'met' if met else 'MISSED'})"
    return {"Live loop": what, "Measured": value, "Target": verdict}


def trained(rate_hz: float) -> Decoder:
    filters = {"band": Plugin(butterworth, {"low_hz": 20, "high_hz": 450}), "hum": Plugin(notch)}
    extraction = Extraction(Preprocess(60, filters), WINDOW, Features(("HTD",)), mains_hz=60)
    front_end = extraction.front_end(rate_hz, CHANNELS)
    trial = Trial("s1", "noise", live_bench.signal(), rate_hz, MUSCLES, ("mV",) * CHANNELS)
    frames = front_end.process(trial.emg)
    lesson = Lesson([Example(trial, frames, 40 + 30 * np.sin(frames.time_s))], front_end, 0)
    kalman = KalmanDesign("constant_velocity")
    recipe = Recipe("angle", extraction, Inputs(), LeastSquares(), kalman, Decision())
    return fit_decoders([lesson], recipe, ignore_progress)[0].decoder


def step_rows(rate_hz: int) -> list[dict[str, str]]:
    """The decoder's step, model included, against LibEMG's filter and features."""
    decoder, (length, step) = trained(rate_hz), WINDOW.samples(rate_hz)
    chunks = itertools.cycle(np.split(live_bench.signal()[: 1000 * step], 1000))
    theirs = run_with_libemg("benchmarks.libemg_live", rate_hz, length, CHANNELS)
    decoding = cpu_seconds(lambda: decoder.process(next(chunks)), rounds=150, calls=80)
    envelope = Safety().for_simulation(-10, 80, 1)
    with Guard(SimulatedRobot(), "angle", envelope, decoder.step_s) as guard:
        situation = Situation(decoder.target, envelope, decoder.step_s, guard.start_deg)
        loop = ControlLoop(decoder, FollowAngle(), guard, situation)
        whole = cpu_seconds(lambda: loop.feed(Batch(next(chunks))), rounds=150, calls=40)
    assert guard.fault is None

    def versus(ours: float) -> str:
        return (
            f"{ours * 1e6:.0f} µs against {theirs * 1e6:.0f} µs: {theirs / ours:.1f} times faster"
        )

    what = f"Decoder step at {rate_hz} Hz, against LibEMG's filters and features"
    return [
        row(what, versus(decoding), "3 times", theirs >= 3 * decoding),
        row("The same with electrode check, controller, guard and robot", versus(whole)),
    ]


def track(
    decoder: Decoder, emg: Plugin, actuator: Plugin, seconds: float, folder: Path, view: View
) -> Trace:
    devices, options = Devices(emg=emg, actuator=actuator), TrackOptions(seconds=seconds)
    settings = (Session(countdown_s=0), options, devices, Plugin(FollowAngle), SAFETY)
    return track_live("s1", decoder, *settings, folder, 0, view)[0]


def stop_rows(decoder: Decoder, folder: Path) -> list[dict[str, str]]:
    """Stop is the slowest way, as a thread polls for it; a fault in the data trips at once."""
    info = StreamInfo(MUSCLES, RATE_HZ, decoder.units)
    emg, rows = Plugin(Playback, {"samples": live_bench.signal(), "info": info}), []
    for name, (emulator, driver, stop) in STOPS.items():
        delays_ms = []
        for number in range(STOP_ROUNDS):
            view, pressed_s = View(), []

            def press(view: View = view, pressed_s: list[float] = pressed_s) -> None:
                pressed_s.append(time.perf_counter())
                view.stop_requested = True

            with emulator() as device:
                threading.Timer(1 + 0.005 * number, press).start()
                actuator = Plugin(driver, {"port": device.port, "safe_state": "release"})
                assert "Stop" in track(decoder, emg, actuator, 30, folder, view).stopped
                time.sleep(0.05)
            stops_s = (at for at, data in device.arrivals if stop in data and at > pressed_s[0])
            delays_ms.append(1e3 * (next(stops_s) - pressed_s[0]))
        worst, target = max(delays_ms), 2 * WINDOW.step_ms
        what = f"From Stop to the {name}'s stop bytes, worst of {STOP_ROUNDS}"
        rows.append(row(what, f"{worst:.1f} ms", f"{target:g} ms", worst <= target))
    return rows


def note_memory(megabytes: list[float], done: threading.Event) -> None:
    while not done.wait(1):
        pages = int(Path("/proc/self/statm").read_text(encoding="ascii").split()[1])
        megabytes.append(pages * mmap.PAGESIZE / 1e6)


def latencies_ms(
    trace: Trace, path: Path, writes: np.ndarray, commands_s: np.ndarray
) -> np.ndarray:
    """From the write that held each window's last byte to the next command's arrival."""
    first = np.loadtxt(path, delimiter=",", skiprows=1, max_rows=1)[1:]
    offset = np.flatnonzero((live_bench.signal() == first).all(axis=1))[0]
    last_samples = offset + np.round(trace.time_s * RATE_HZ)
    written_s = writes[np.searchsorted(writes[:, 0], last_samples, side="right"), 1]
    return 1e3 * (commands_s[np.searchsorted(commands_s, written_s)] - written_s)


def started(function: Callable[..., None], *arguments: float) -> Connection:
    """A pipe to `function`, which runs in a process of its own."""
    pipe, far_end = multiprocessing.Pipe()
    context = multiprocessing.get_context("spawn")
    context.Process(target=function, args=(far_end, *arguments), daemon=True).start()
    return pipe


def session_rows(decoder: Decoder, minutes: float, folder: Path) -> list[dict[str, str]]:
    pipe = started(live_bench.serve)
    idler = started(live_bench.time_idle_steps, decoder.step_s)
    board, servo = pipe.recv()
    text = {"port": board, "rate_hz": RATE_HZ, "counter_modulus": live_bench.MODULUS, "unit": "mV"}
    megabytes, done = [], threading.Event()
    threading.Thread(target=note_memory, args=(megabytes, done), daemon=True).start()
    emg, actuator = Plugin(SerialText, text), Plugin(Maestro, {"port": servo})
    with open_view(True) as view:
        pipe.send(view.url)
        trace = track(decoder, emg, actuator, 60 * minutes, folder, view)
    done.set()
    idler.send("stop")
    floor_p99, floor_worst = np.percentile(idler.recv(), [99, 100])
    if trace.stopped:
        raise SystemExit(f"The session was stopped. {trace.stopped}")
    latencies = latencies_ms(trace, folder / "s1" / "live_trial1.csv", *pipe.recv())
    median, p99, worst = np.percentile(latencies, [50, 99, 100])
    stats, target = trace.stats, WINDOW.step_ms / 5
    lost, growth = stats["lost_samples"], max(megabytes) - megabytes[len(megabytes) // 10 + 2]
    return [
        row("Last byte to command, median and worst", f"{median:.2f} ms and {worst:.1f} ms"),
        row(
            "Last byte to command, 99th percentile", f"{p99:.2f} ms", f"{target:g} ms", p99 < target
        ),
        row("The loop's own 99th percentile", f"{stats['latency_total_p99_ms']:.2f} ms"),
        row(
            "Floor: how late an idle process wakes, 99th percentile and worst",
            f"{floor_p99:.2f} ms and {floor_worst:.1f} ms",
        ),
        row("Missed deadlines", f"{stats['missed_deadlines']:.0f} of {len(trace.time_s)}"),
        row(f"Lost samples in {minutes:g} min", f"{lost:.0f}", "0", lost == 0),
        row(
            "Growth in memory", f"{growth:.1f} MB", f"{MOST_GROWTH_MB} MB", growth < MOST_GROWTH_MB
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=0.5, help="length of the session")
    minutes, decoder = parser.parse_args().minutes, trained(RATE_HZ)
    rows = step_rows(1000) + step_rows(RATE_HZ)
    with tempfile.TemporaryDirectory() as scratch:
        rows += stop_rows(decoder, Path(scratch, "stops"))
        rows += session_rows(decoder, minutes, Path(scratch, "session"))
    print_table(rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
