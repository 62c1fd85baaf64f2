"""Help, start-up, `list`, `init` and completion."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

import semgx
from semgx.cli.main import COMMANDS
from tests.support.needs import ROOT
from tests.support.runs import made_up_trials, write_folder
from tests.support.shell import SEMGX

POSIX_ONLY = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}


def imported_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "semgx", *map(str, words)]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    outcome = cli(command, "--help")
    assert outcome.status == 0
    assert outcome.out.startswith(f"usage: semgx {command}")


def test_version_and_a_mistyped_command(cli):
    assert cli("--version").out == f"semgx {semgx.__version__}\n"
    outcome = cli("predikt")
    assert outcome.status == 2
    assert "predict" in outcome.err


def test_help_and_predict_import_neither_torch_nor_mlflow():
    run = ROOT / "tests/release/0.1.0/run"
    trial = run / "recordings/s1/trial1.csv"
    for words in (["--help"], ["predict", run / "models/s1", trial]):
        modules = imported_by(*words)
        assert "semgx.cli.main" in modules
        assert not modules & {"torch", "mlflow", "hydra"}


def test_no_module_needs_a_posix_one_to_be_imported():
    users = set()
    for path in [*ROOT.glob("semgx/**/*.py"), *ROOT.glob("devices/**/*.py")]:
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            names = [a.name for a in node.names] if isinstance(node, ast.Import) else []
            if POSIX_ONLY & {*names, getattr(node, "module", None)}:
                users.add(path.name)
    assert users == set()


def test_list_describes_every_option(cli):
    lines = [line.split(None, 1) for line in cli("list").out.splitlines() if line]
    assert ["experiment=angle"] in [line[:1] for line in lines]
    assert [line for line in lines if len(line) < 2] == []
    assert "device/emg" in cli("list", "device/emgg").err


def test_a_new_study_runs_at_once_and_then_on_its_own_data(cli, monkeypatch):
    assert cli("init", "study").status == 0
    assert "already has" in cli("init", "study").err
    monkeypatch.chdir("study")
    assert "simulated" in cli("run", "analysis.controls=false").out
    write_folder(Path("data"), made_up_trials(3, "anna"))
    text = Path("experiment.yaml").read_text().replace("/data: acquired", "/data: files")
    for line in ("data:", "  path:", "  target:"):
        text = text.replace(f"# {line}", line)
    Path("experiment.yaml").write_text(text)
    assert cli("run", "hydra.run.dir=own").status == 0
    assert Path("own/models/anna/manifest.json").is_file()
    assert len(list(Path("outputs/study").iterdir())) == 1


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("semgx pre", "predict"),
        ("semgx run exp", "experiment="),
        ("semgx run experiment=elbow_4", "elbow_4_3_1"),
        ("semgx run window.len", "window.length_ms="),
        ("semgx export --fo", "--force"),
    ],
)
def test_tab_completes(line, offered, tmp_path):
    shell = {"_ARGCOMPLETE": "1", "COMP_LINE": line, "COMP_POINT": str(len(line))}
    shell["_ARGCOMPLETE_STDOUT_FILENAME"] = str(tmp_path / "offers")
    subprocess.run(SEMGX, env=os.environ | shell, cwd=tmp_path, check=True)
    assert (tmp_path / "offers").read_text().strip().endswith(offered)
