"""Files that are too big, that claim too much, or that are damaged at random."""

import json
import random

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.recordings import limits
from semgx.recordings.reading import read
from semgx.recordings.summary import summarise
from tests.support import binary_files as make
from tests.support.exports import CLEAN, EXPORTS, A, B, clock, seconds, table

MUTANTS = 25
INSERTS = [
    *(b"\n", b"\r", b",", b";", b"\t", b" ", b'"', b"\0", b"\xff", b"-", b".", b":", b"#", b"("),
    *(b"nan", b"1e308", b"-1e308", b"1e-320", b"0", b"9" * 30, "²٣µ".encode(), b"\n\n1\n", b"time"),
]


def cycle(file):
    file["a/loop"] = file["a"] if "a" in file else file.create_group("a")


def unwritten(file):
    file.create_dataset("emg", (10**6, 10**6), "f8", chunks=(10, 10), compression="gzip")


def nested(depth):
    return {"inner": nested(depth - 1)} if depth else {"emg": A}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"", "is empty"),
        (lambda: "time,emg\n", "no rows of numbers"),
        (lambda: random.Random(0).randbytes(2000), "neither text nor"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as .xlsx"),
        (lambda: "1," * limits.LONGEST_LINE_BYTES, "line longer than the limit"),
        (lambda: ("1," * 5000 + "\n") * 3, "limit is 4,096"),
        (lambda: make.mat(**nested(40)), "nested deeper"),
        (lambda: make.hdf5(cycle), "nested deeper"),
        (lambda: make.hdf5(unwritten), "claims 1,000,000,000,000 values"),
        (lambda: make.npy(A).replace(b"(120,), }      ", b"(120000000,), }"), "claims 960,000,000"),
        (lambda: make.edf()[:-100], "claims 2 records, but it holds 1"),
        (lambda: make.c3d()[:-1024], "claims 12 frames"),
        (lambda: make.mat(emg=A)[:-100], "damaged or cut short"),
        (lambda: make.parquet(emg=A)[:-100], "damaged or cut short"),
    ],
)
def test_it_is_refused_with_the_reason(load, content, message):
    with pytest.raises(SemgxError, match=message):
        load(content())


def test_the_size_limit_also_holds_for_what_an_archive_unpacks_to(load, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 1000)
    for content in (CLEAN, make.npz(emg=np.zeros(10_000))):
        with pytest.raises(SemgxError, match="shorter parts"):
            load(content)


def test_256_channels_are_within_the_limits(load):
    recording = load(table(*np.random.default_rng(0).normal(size=(256, 300)).round(3)))
    assert [channel.role for channel in recording.channels] == ["signal"] * 256


def test_mistakes_in_the_call(tmp_path):
    for path, options, message in (
        (tmp_path / "absent.csv", {}, "no such file"),
        (tmp_path, {}, "is a folder"),
        (tmp_path, {"rate_hz": 0}, "rate_hz must be above 0"),
        (tmp_path, {"encoding": "klingon"}, "not known"),
        (tmp_path, {"seperator": ";"}, "Did you mean 'separator'"),
    ):
        with pytest.raises(SemgxError, match=message):
            read(path, **options)


def mutated(content, rng):
    """Up to four edits, half of them near the start, where the headers are."""
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(min(len(content), rng.choice([400, len(content)])) + 1)
        edit = rng.choice(["insert", "replace", "delete", "repeat", "cut", "drop line"])
        end = at + rng.choice([1, 1, 3, 40])
        if edit in ("insert", "replace"):
            content[at : at if edit == "insert" else end] = rng.choice(INSERTS)
        elif edit == "repeat":
            content[at:at] = content[at:end] * rng.choice([1, 30])
        elif edit == "drop line":
            del content[content.rfind(b"\n", 0, at) + 1 : content.find(b"\n", at) + 1]
        else:
            del content[at : None if edit == "cut" else end]
    return bytes(content)


SEEDS = {
    **{name: export.text.encode() for name, export in EXPORTS.items()},
    "no header": table(seconds(1500, decimals=4), A, B, separator=" ").encode(),
    "labels": ("Time;emg;label\n" + table(clock(500), A, ["a"] * 50, separator=";")).encode(
        "utf-16"
    ),
    "npy": make.npy(np.column_stack([seconds(1000), A])),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_gives_a_recording_or_our_own_error(load, name):
    for seed in range(MUTANTS):
        try:
            recording = load(mutated(SEEDS[name], random.Random(f"{name} {seed}")))
        except SemgxError:
            continue
        assert len(set(recording.names)) == len(recording.names) > 0
        for channel in recording.channels:
            assert channel.rate_hz is None or len(channel.time_s) == len(channel.values)
        json.dumps(summarise(recording), allow_nan=False, ensure_ascii=False).encode()
