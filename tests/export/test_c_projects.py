"""The folder as part of someone's project: C++, Arduino, only libm, and a self-test that bites."""

import re
import subprocess
from pathlib import Path

import pytest

from semgx.export.features import WRITERS
from semgx.export.folder import export_decoder
from tests.support.c_builds import CORTEX_M4, output_of
from tests.support.exported import assert_runs_like_python, bare, on_made_up_data
from tests.support.needs import ROOT, need_tool

pytestmark = pytest.mark.system

BETWEEN_THEM_EVERY_PART = ["forearm_15_6_1", "torque_hill", "angle", "gesture"]
ALLOWED_CALLS = {"expf", "logf", "sqrtf", "tanhf", "memcpy", "memmove", "memset"}


@pytest.mark.parametrize("name", BETWEEN_THEM_EVERY_PART)
def test_it_compiles_and_runs_as_cpp(name, build):
    decoder, samples = on_made_up_data(name)
    assert_runs_like_python(build(decoder, "c++"), samples)


@pytest.mark.parametrize("name", BETWEEN_THEM_EVERY_PART)
def test_firmware_gets_no_main_no_heap_no_doubles_and_no_hidden_state(name, tmp_path):
    export_decoder(on_made_up_data(name)[0], tmp_path)
    compiler = [need_tool("arm-none-eabi-gcc"), *CORTEX_M4.split(), "-Os", "-Wall", "-Werror", "-r"]
    output_of([*compiler, *tmp_path.glob("*.c"), "-nostdlib", "-o", "all.o"], tmp_path)
    lines = output_of(["arm-none-eabi-nm", "all.o"], tmp_path).splitlines()
    kinds = {line.split()[-1]: line.split()[-2] for line in lines}
    assert {symbol for symbol, kind in kinds.items() if kind == "U"} <= ALLOWED_CALLS
    public = {symbol for symbol, kind in kinds.items() if kind not in "Urt"}
    assert public == {"semgx_reset", "semgx_push", "semgx_self_test"}


def test_unused_parts_cost_nothing(build):
    small = build(bare("MAV"), "cortex-m4")
    flash = small.size()[0]
    assert not (small.folder / "semgx_spectrum.h").exists()
    assert flash < 1500 < build(bare(list(WRITERS)), "cortex-m4").size()[0] / 4


@pytest.mark.parametrize("name", ["torque_hill", "gesture_12_14_5"])
def test_the_readme_example_builds_as_an_arduino_sketch(name, tmp_path):
    sketch, built = tmp_path / "arm/arm.ino", tmp_path / "built"
    folder = sketch.parent / "src/decoder"
    export_decoder(on_made_up_data(name)[0], folder)
    readme = (folder / "README.md").read_text(encoding="utf-8")
    sketch.write_text(re.search(r"```cpp\n(.*?)```", readme, re.DOTALL)[1], encoding="utf-8")
    built.mkdir()
    options = [
        "-hardware=/usr/share/arduino/hardware",
        "-hardware=/usr/share/arduino-builder",
        f"-tools={Path(need_tool('avr-g++')).parent}",
        "-fqbn=arduino:avr:mega:cpu=atmega2560",
        f"-build-path={built}",
        "-prefs=compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__",
    ]
    output_of([need_tool("arduino-builder"), "-compile", *options, sketch], tmp_path)
    assert "semgx_input_means" in output_of(["avr-nm", built / "arm.ino.elf"], tmp_path)


@pytest.mark.parametrize("name", BETWEEN_THEM_EVERY_PART)
def test_the_self_test_notices_a_changed_constant(name, tmp_path):
    need_tool("make")
    export_decoder(on_made_up_data(name)[0], tmp_path)
    model = tmp_path / "semgx_model.h"
    text, count = re.subn(r"(input_scales\[\d+\] = \{\s+)", r"\g<1>2 * ", model.read_text("utf-8"))
    assert count == 1
    model.write_text(text, encoding="utf-8")
    with pytest.raises(RuntimeError, match="self-test FAILED"):
        output_of(["make", "test", "CFLAGS=-O0"], tmp_path)


def test_fast_math_is_refused_since_it_removes_the_checks_for_nan(tmp_path):
    export_decoder(bare(), tmp_path)
    with pytest.raises(RuntimeError, match="without -ffast-math"):
        output_of([need_tool("gcc"), "-Ofast", "-c", "semgx_decoder.c"], tmp_path)


def test_every_c_part_passes_cppcheck(tmp_path):
    checked = set()
    for name in BETWEEN_THEM_EVERY_PART:
        narrow = ["model.hidden=3"] * (name != "torque_hill")  # long constants take cppcheck long
        export_decoder(on_made_up_data(name, *narrow)[0], tmp_path / name)
        checks = ["--enable=warning,performance,portability", "--std=c99", "--error-exitcode=1"]
        lint = [need_tool("cppcheck"), "-q", *checks, "-DSEMGX_REPLAY", tmp_path / name]
        subprocess.run(lint, check=True)
        checked |= {path.name for path in (tmp_path / name).iterdir()}
    assert {path.name for path in (ROOT / "semgx/export/c").glob("*.[ch]")} <= checked
