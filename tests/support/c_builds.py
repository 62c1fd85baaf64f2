"""Building and running an exported decoder, on the host and on an emulated Cortex-M4F."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from semgx.decoding.decoder import Decoder
from semgx.decoding.readout import REJECTED
from semgx.export.folder import export_decoder

FIRMWARE = Path(__file__).with_name("firmware")
MOST_DISAGREEMENT = {"angle": 0.05, "torque": 0.001, "class": 0.001}
MISSING, FLAT, INVALID = 1, 2, 4
WARNINGS = "-Wall -Wextra -Werror -pedantic -Wshadow -Wconversion -Wdouble-promotion"
SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
CORTEX_M4 = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"
COMPILERS = {
    "host": "gcc -std=c99 -O2",
    "sanitized": f"gcc -std=c99 -O1 {SANITIZERS}",
    "c++": "g++ -x c++ -std=c++11 -O1",
    "cortex-m4": f"arm-none-eabi-gcc -std=gnu99 -O2 {CORTEX_M4} --specs=rdimon.specs "
    "-Wl,--section-start=.vectors=0x08000000,--section-start=.init=0x08000100,-Tdata=0x20000000",
}
EMULATOR = (
    "qemu-system-arm -M netduinoplus2 -icount shift=0 -display none -monitor none -serial none "
    "-semihosting-config enable=on,target=native -kernel"
)
SHARED_FIELDS = [("activity", "f4"), ("status", "u4"), ("step_cost", "u4"), ("call_cost", "u4")]
REGRESSION = [("values", "f4"), ("raw", "f4"), *SHARED_FIELDS]
CLASSIFICATION = [("values", "i4"), ("steady", "i4"), ("confidence", "f4"), *SHARED_FIELDS]


def output_of(words, folder):
    """What a command prints. If it fails, the error holds its complaints."""
    done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
    if done.returncode:
        raise RuntimeError(f"{words[0]} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


@dataclass
class Results:
    """`windows` has a record for each estimate. Costs are instructions, on the emulator only."""

    stack_bytes: int
    state_bytes: int
    self_test_failures: int
    windows: np.ndarray

    def __getitem__(self, field):
        """A field of the estimates, with NaN for a rejection as in Python."""
        column = self.windows[field]
        return np.where(column == REJECTED, np.nan, column) if column.dtype == "i4" else column


class Build:
    """A decoder exported to `folder`, and every C file there linked into a firmware of ours."""

    def __init__(self, decoder: Decoder, folder: Path, target: str = "host"):
        self.decoder, self.folder, self._target = decoder, folder, target
        self.footprint = export_decoder(decoder, folder, force=True)
        sources = [*sorted(folder.glob("*.c")), FIRMWARE / "stream.c"]
        compiler = f"{COMPILERS[target]} {WARNINGS} -I.".split()
        output_of([*compiler, *sources, "-lm", "-o", target], folder)

    def run(self, samples) -> Results:
        with np.errstate(over="ignore"):
            np.asarray(samples, dtype=np.float32).tofile(self.folder / "samples.bin")
        launcher = EMULATOR.split() if self._target == "cortex-m4" else []
        output_of([*launcher, self.folder / self._target], self.folder)
        (self.folder / "samples.bin").unlink()
        summary = np.fromfile(self.folder / "results.bin", np.uint32, count=3)
        fields = CLASSIFICATION if self.decoder.target.classes else REGRESSION
        record = np.dtype([*fields, ("inputs", "f4", (len(self.decoder.front_end.columns),))])
        windows = np.fromfile(self.folder / "results.bin", record, offset=summary.nbytes)
        return Results(*summary.tolist(), windows)

    def size(self) -> tuple[int, int]:
        """The bytes of flash, and of RAM for the C library's own data, from `make size`."""
        text, data, bss = output_of(["make", "-s", "size"], self.folder).splitlines()[1].split()[:3]
        return int(text) + int(data), int(data) + int(bss)


def in_python(decoder: Decoder, samples):
    """The decoder's own estimates, from a fresh start."""
    decoder.reset()
    return decoder.process(samples)


def disagreement(decoder: Decoder, ours, theirs) -> float:
    """The share of decisions that differ, or the largest difference in degrees or in ranges."""
    if len(ours) != len(theirs) or not len(ours):
        raise RuntimeError(f"The C gave {len(ours)} estimates and Python {len(theirs)}.")
    target = decoder.target
    if target.kind == "class":
        return float(np.mean(~np.isclose(ours, theirs, equal_nan=True)))
    return np.abs(ours - theirs).max() / (
        target.high - target.low if target.kind == "torque" else 1
    )


def make_replay(folder: Path, *settings: str) -> None:
    output_of(["make", "replay", *settings], folder)


def replay(folder: Path, text: str, *options: str) -> subprocess.CompletedProcess:
    return subprocess.run(
        [folder / "replay", *options], input=text, capture_output=True, encoding="utf-8"
    )


def replayed(decoder: Decoder, folder: Path, samples) -> np.ndarray:
    """What `replay` prints for the samples, as `Estimates.values`."""
    lines = replay(folder, as_rows(samples)).stdout.splitlines()
    indices = {name: index for index, name in enumerate(decoder.target.classes)}
    return np.array([float(indices.get(line, line)) for line in lines])


def as_rows(samples) -> str:
    """Samples as `replay` reads them, with all their digits."""
    return "".join(",".join(map(repr, row)) + "\n" for row in samples.tolist())
