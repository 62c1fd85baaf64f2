"""From words and YAML files to a checked experiment."""

import codecs
from pathlib import Path

import pytest
import yaml

from semgx.config.library import Library
from tests.support.runs import experiment_of

OWN = """# Mon étude
defaults:
  - elbow_4_3_1
  - override /kalman: extended
model:
  hidden: 7
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("experiment=elbow_431", "elbow_4_3_1"),
        ("model.hiden=4", "model.hidden"),
        ("windw.length_ms=100", "'window'"),
        ("kalman=extnded", "extended"),
        ("device/emgg=arduino", "device/emg"),
        ("features.names=[MAVV]", "MAV"),
        ("muscles.names=[bicepz]", "biceps"),
        ("window.length_ms=long", "window.length_ms must be a number"),
        ("window.length_ms=-5", "window.length_ms"),
        ("trainer.epochs=2.5", "trainer.epochs must be a whole number"),
        ("model.hidden=0", "model.hidden"),
        ("preprocess.mains_hz=55", "preprocess.mains_hz"),
        ("model.hidden=4,6", "Add -m"),
        ("acquire.trials=1", "two trials or more"),
        ("data=files", "data.path"),
        ("data=files data.path=nowhere", "nowhere"),
        ("protocol=train", "protocol=acquire"),
        ("protocol=track", "protocol.model"),
        ("subjects.names=[s1] split=leave_one_subject_out", "two subjects or more"),
        ("experiment=torque_5_3_1 inputs.components=9", "8 features"),
        ("experiment=torque_5_3_1 controller.ratio=1.5", "ratio"),
        ("experiment=torque_5_3_1 subjects.names=[nobody]", "mass_kg"),
        ("experiment=gesture kalman=extended", "kalman=none"),
        ("model._target_=no_such.Model", "Cannot import no_such.Model"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(cli, words, said):
    outcome = cli("run", *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert said in outcome.err
    assert "Traceback" not in outcome.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "group",
    ["experiment", "preprocess", "window", "features", "model", "trainer", "controller", "acquire"],
)
def test_every_option_composes(group):
    options = Library(Path.cwd()).options(group)
    experiments = [experiment_of(f"{group}={option}") for option in options]
    assert len({repr(experiment) for experiment in experiments}) == len(options) > 1


@pytest.mark.parametrize(
    "saved",
    [
        OWN.encode(),
        codecs.BOM_UTF8 + OWN.replace("\n", "\r\n").encode(),
        OWN.encode("utf-16"),
        ("# @package _global_\n---\n" + OWN.rstrip()).encode(),
        OWN.replace("override /kalman", "kalman").encode(),
        OWN.encode("cp1252"),
    ],
    ids=["plain", "notepad", "utf-16", "hydra style", "no override", "code page"],
)
def test_an_own_experiment_reads_as_editors_save_it(saved):
    write("experiments/mine.yaml", saved)
    experiment = experiment_of("experiment=mine")
    assert (experiment.name, experiment.kalman.name) == ("mine", "extended")
    assert (experiment.model.name, experiment.model.options["hidden"]) == ("4-3-1", (7,))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (OWN.replace("  hidden", "\thidden"), "not tabs"),
        (OWN + "model:\n  hidden: 8\n", "duplicate key"),
        (OWN.replace("/kalman", "/kalmann"), "kalman"),
        (OWN.replace("elbow_4_3_1", "mine"), "builds on itself"),
        ("- a list\n", "not a list"),
        ("", "is empty"),
        ("name: étude".encode("cp1252"), "Line 1"),
    ],
)
def test_a_broken_experiment_file_is_explained(cli, text, said):
    write("experiments/mine.yaml", text)
    outcome = cli("run", "experiment=mine")
    assert outcome.status == 2
    assert said in outcome.err


def test_the_command_wins_over_the_experiment():
    write("mine.YML", OWN)
    experiment = experiment_of("mine.YML", "model.hidden=[5,2]", "kalman=none")
    assert (experiment.model.options["hidden"], experiment.kalman.name) == ((5, 2), "none")


def test_an_own_option_hides_the_built_in_one_and_says_so(cli):
    write("elsewhere/window/250-50.yaml", "length_ms: 123\nstep_ms: 45\n")
    outcome = cli("run", "--config-dir", "elsewhere", "--cfg", "job")
    assert yaml.safe_load(outcome.out)["window"] == {"length_ms": 123, "step_ms": 45}
    assert "is your own" in outcome.err


def test_a_password_is_not_printed_with_the_config(cli):
    outcome = cli("run", "--cfg", "job", "mlflow.uri=postgresql://me:hunter2@127.0.0.1/db")
    assert "127.0.0.1/db" in outcome.out
    assert "hunter2" not in outcome.out + outcome.err
