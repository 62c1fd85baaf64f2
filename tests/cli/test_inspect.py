import json
import os
import subprocess
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest

from tests.support.exports import CLEAN, ROWS, A, B, seconds, table
from tests.support.shell import SEMGX


def save(text, name="trial.csv"):
    Path(name).write_text(text, "utf-8")
    return name


def test_json_is_in_the_files_own_units(cli):
    first, _ = json.loads(cli("inspect", save(CLEAN), "--json").out)["channels"]
    expected = {"name": "biceps", "unit": "µV", "rate_hz": 1000, "rate_source": "time"}
    assert first.items() >= {**expected, "samples": ROWS, "first": A[:3].tolist()}.items()
    assert (first["mean"], first["sd"]) == pytest.approx((A.mean(), A.std()))


def test_what_the_file_does_not_say_is_null(cli):
    name = save(table(A, B))
    first, _ = json.loads(cli("inspect", name, "--json").out)["channels"]
    assert [first[key] for key in ("name", "unit", "rate_hz", "key")] == [None, None, None, "ch0"]
    assert "--rate-hz N" in cli("inspect", name).out
    given, _ = json.loads(cli("inspect", name, "--json", "--rate-hz", 460).out)["channels"]
    assert (given["rate_hz"], given["rate_source"]) == (460, "option")


def test_the_table_flags_faults(cli):
    time = np.r_[seconds(1000, 60), seconds(1000, 60)]
    outcome = cli("inspect", save("time_s,a,b,[red]c\n" + table(time, A, A, 0 * B)))
    rows = {line.split()[0]: line for line in outcome.out.splitlines()[3:6]}
    assert outcome.status == 0
    assert rows["b"].endswith("duplicated") and rows["[red]c"].endswith("dead")
    assert "time goes backwards" in outcome.out


def test_a_flag_settles_what_the_error_asks_for(cli):
    name = save("time,emg\n" + table(2 * np.arange(ROWS), A))
    refused = cli("inspect", name)
    assert refused.status == 2 and "--time-unit ms" in refused.err
    assert " 500 " in cli("inspect", name, "--time-unit", "ms").out


def test_the_plot_is_drawn_and_the_file_is_left_alone(cli):
    text = CLEAN.replace("biceps", r"$\frac$ 二头肌")
    outcome = cli("inspect", save(text), "--plot", "--json")
    assert len(json.loads(outcome.out)["channels"]) == 2
    picture = matplotlib.image.imread("trial.png")
    assert (picture[..., 2] - picture[..., 0] > 0.2).mean() > 0.005  # the blue traces
    assert cli("inspect", "trial.csv", "--plot", "trial.csv").status == 2
    assert Path("trial.csv").read_text("utf-8") == text


def test_a_console_that_knows_only_ascii(cli):
    done = subprocess.run(
        [*SEMGX, "inspect", save(CLEAN)],
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        check=True,
    )
    assert rb"\xb5V" in done.stdout
