"""Whatever a release offered is still there, and whatever it stored still opens."""

import io
import json
import shutil
from pathlib import Path

import mlflow
import pandas as pd
import pytest

import semgx
import semgx_devices
from semgx.cli.main import COMMANDS
from tests.release.surface import surface
from tests.support.needs import ROOT

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
MODELS = [folder for release in RELEASES for folder in sorted(release.glob("models/*"))]
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_this_version_is_frozen():
    assert semgx.__version__ in [release.name for release in RELEASES]


def test_the_manual_lists_the_surface():
    page = (ROOT / "docs/compatibility.md").read_text(encoding="utf-8")
    names = [*COMMANDS, *semgx.__all__, *semgx_devices.__all__]
    assert [name for name in names if f"`{name}`" not in page] == []


@every_release
def test_nothing_public_has_gone(release):
    offered = set((release / "surface.txt").read_text(encoding="utf-8").splitlines())
    assert sorted(offered - surface()) == []


@pytest.mark.parametrize("folder", MODELS, ids=lambda path: f"{path.parents[1].name}-{path.name}")
def test_a_stored_model_gives_the_same_estimates(cli, folder):
    outcome = cli("predict", folder / "model", folder / "trial.csv")
    expected = pd.read_csv(folder / "estimates.csv")
    assert len(expected) > 3
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(outcome.out)), expected, rtol=1e-6)


@every_release
def test_a_stored_run_is_logged_whole_and_repeats(cli, release, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release / "run", "run"))
    stored = json.loads(Path("metrics.json").read_text())
    assert cli("log", ".").status == 0
    run_id = json.loads(Path("run.json").read_text(encoding="utf-8"))["run_id"]
    run = mlflow.MlflowClient(f"sqlite:///{Path.cwd()}/outputs/mlflow.db").get_run(run_id)
    assert stored.items() <= run.data.metrics.items()
    again = semgx.run(["config.yaml"])
    assert again.metrics["windows"] == stored["windows"]
    # Training in float32 rounds differently on another processor.
    assert again.metrics["rmse"] == pytest.approx(stored["rmse"], rel=0.1)
