"""The sketch, compiled for real, and run on a simulated ATmega328P against the driver."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from semgx_devices import Arduino
from tests.support.needs import ROOT, need, need_tool
from tests.support.wires import Scripted, take

pytestmark = pytest.mark.system

SKETCH = ROOT / "devices/firmware/semgx_emg/semgx_emg.ino"
MILLIVOLTS = [1500, 1000, 2000, 0, 3000, 4000]
FRAME_BYTES = 18


def compile_sketch(board, folder):
    options = {
        "-fqbn": f"arduino:avr:{board}",
        "-build-path": folder,
        "-tools": Path(need_tool("avr-g++")).parent,
        # Debian's avr-gcc lacks a constant that the Arduino core's String class uses.
        "-prefs": "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__",
    }
    hardware = [
        "-hardware",
        "/usr/share/arduino/hardware",
        "-hardware",
        "/usr/share/arduino-builder",
    ]
    words = [word for option in options.items() for word in option]
    subprocess.run(
        [need_tool("arduino-builder"), "-compile", *hardware, *words, SKETCH], check=True
    )
    return folder / f"{SKETCH.name}.elf"


def test_the_sketch_compiles_for_the_mega(tmp_path):
    assert compile_sketch("mega:cpu=atmega2560", tmp_path).stat().st_size


def test_the_driver_reads_the_sketch_under_simavr(tmp_path):
    need(Path("/usr/include/simavr").is_dir(), "libsimavr-dev is not installed")
    program, bench = compile_sketch("uno", tmp_path), tmp_path / "bench"
    source = Path(__file__).with_name("avr_bench.c")
    build = [need_tool("gcc"), "-I/usr/include/simavr", source, "-o", bench, "-lsimavr", "-lelf"]
    subprocess.run(build, check=True)
    two_seconds = [bench, program, "2", *map(str, MILLIVOLTS)]
    run = subprocess.run(two_seconds, capture_output=True, check=True)
    assert len(run.stdout) / FRAME_BYTES == pytest.approx(2000, abs=2)
    assert f"baud={Arduino.baud}" in run.stderr.decode()

    with Scripted(pieces=[run.stdout[:2000]]) as board, Arduino(port=board.port) as driver:
        driver.open()
        board.say(run.stdout[2000:])
        emg_mv = take(driver, 1880)
    assert driver.lost_samples == 0
    expected_mv = np.array(MILLIVOLTS) / 1000 - 1.5
    np.testing.assert_allclose(emg_mv, np.tile(expected_mv, (len(emg_mv), 1)), atol=0.01)
