"""The host program that `make replay` builds."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from semgx.decoding.storage import save_decoder
from semgx.export.folder import export_decoder
from semgx.signal.design import butterworth
from tests.support.c_builds import SANITIZERS, WARNINGS, in_python, make_replay, replay, replayed
from tests.support.exported import assert_agree, bare, noise, on_made_up_data
from tests.support.needs import need_tool
from tests.support.runs import made_up_trial, write_csv

pytestmark = pytest.mark.system

AWKWARD = ('say "hi", */ #error', "=1+1 ??/ %s\\", "Öffnen\n// 手 | <b>")


def built(decoder, folder):
    need_tool("make")
    export_decoder(decoder, folder, force=True)
    make_replay(folder, f"CFLAGS=-std=c99 {WARNINGS} {SANITIZERS}")
    return folder


@pytest.fixture(scope="module")
def mean_of_two(tmp_path_factory):
    """Prints the mean magnitude of each row."""
    return built(bare(length=1, step=1, max_gap=1), tmp_path_factory.mktemp("two"))


def predicted_and_replayed(cli, decoder, tmp_path):
    """The text of predict's `estimated` column, and of replay's output, for one file."""
    save_decoder(decoder, tmp_path / "model")
    file = write_csv(tmp_path / "trial.csv", made_up_trial(seed=9))
    table = list(csv.reader(io.StringIO(cli("predict", "model", file).out)))
    column = io.StringIO()
    csv.writer(column, lineterminator="\n").writerows(row[1:] for row in table[1:])
    lines = file.read_text(encoding="utf-8").splitlines()[1:]
    rows = "".join(",".join(line.split(",")[1:][: len(decoder.channels)]) + "\n" for line in lines)
    return column.getvalue(), replay(built(decoder, tmp_path / "c"), rows).stdout


def test_it_prints_the_torques_of_predict(cli, tmp_path):
    decoder = on_made_up_data("torque_5_3_1")[0]
    texts = predicted_and_replayed(cli, decoder, tmp_path)
    assert_agree(decoder, *(np.array(text.split(), dtype=float) for text in texts))


@pytest.mark.parametrize("labels", [("2", "10", "7"), AWKWARD])
def test_it_prints_the_labels_and_rejections_of_predict(labels, cli, tmp_path):
    decoder = on_made_up_data("gesture_12_14_5")[0]
    decoder = replace(decoder, target=replace(decoder.target, classes=labels))
    predicted, printed = predicted_and_replayed(cli, decoder, tmp_path)
    assert printed == predicted
    assert len(set(printed.splitlines()) - {"nan"}) > 1 and "nan\n" in printed


def test_names_from_the_data_stay_harmless(tmp_path):
    decoder = replace(bare(muscles=3), muscles=AWKWARD, units=AWKWARD)
    decoder.target = replace(decoder.target, unit='*/ "\\')
    folder = built(decoder, tmp_path)
    assert ", ".join(AWKWARD) in replay(folder, "header\n").stderr
    readme = (folder / "README.md").read_text(encoding="utf-8")
    assert "| 2 | Öffnen // 手 \\| \\<b\\> |" in readme


def test_empty_and_nan_cells_are_missing_samples(mean_of_two):
    rows = "2,4\n,6\n4,nan\nNaN,inf\n1e999,-1\n8,8\n"
    assert replay(mean_of_two, rows, "--status").stdout.split() == [
        *("3,0", "4,1", "5,1", "5,5", "5,5", "8,0")
    ]
    assert "4 of 6 windows had missing samples" in replay(mean_of_two, rows).stderr


def test_it_reads_what_spreadsheets_and_boards_write(mean_of_two):
    done = replay(mean_of_two, "\ufeff2,4\r\n\r\n 1e1 ,\t-2,\r\n+.5,1.5")
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, ["3", "6", "1"], "")


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("m0,m1", "not a number"),
        ("1;2", "not a number"),
        ("1 2,3", "not a number"),
        ("1", "too few"),
        ("0.001,1,2", "too many"),
        ("1,2,,", "too many"),
        ("1," + "9" * 5000, "not text of numbers"),
        ("1\0,2", "not text of numbers"),
    ],
    ids=lambda text: ascii(text[:10]),
)
def test_a_bad_row_is_refused_with_its_line(row, problem, mean_of_two):
    done = replay(mean_of_two, f"1,2\n{row}\n3,4\n")
    assert (done.returncode, done.stdout) == (2, "1.5\n")
    assert "line 2" in done.stderr and problem in done.stderr and "m0, m1" in done.stderr


def test_it_says_when_there_is_no_window_and_how_it_is_used(mean_of_two):
    assert "shorter than a window" in replay(mean_of_two, "").stderr
    assert "Usage" in replay(mean_of_two, "", "samples.csv").stderr
    assert "passed" in replay(mean_of_two, "", "--self-test").stdout


def test_a_blank_line_is_a_missing_sample_of_a_single_channel(tmp_path):
    folder = built(bare(length=1, step=1, muscles=1), tmp_path)
    assert replay(folder, "1\n\n3\n").stdout.split() == ["1", "1", "3"]


def test_a_spike_at_the_start_is_not_taken_for_the_offset(tmp_path):
    decoder = bare(filters=[butterworth(1000, 100)])
    samples = 100 * noise(3000) + 1e9
    samples[:2, 0] = np.nan, 1e13
    printed = replayed(decoder, built(decoder, tmp_path), samples)
    assert_agree(decoder, printed[10:], in_python(decoder, samples).values[10:])
