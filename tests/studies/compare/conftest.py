import contextlib
import shutil

import pytest

from tests.support.runs import made_up_trials, write_folder
from tests.support.shell import run_semgx

EXPERIMENT = """\
name: tiny
defaults:
  - override /protocol: train
  - override /data: files
  - override /preprocess: none
  - override /features: mav
  - override /model: linear
data: {path: trials, target: angle}
"""
SUBJECTS = ("=ann <b>&", "bob")


@pytest.fixture(scope="session")
def swept(tmp_path_factory):
    """A study of two subjects, with a sweep over three windows. Tests work on a copy."""
    folder = tmp_path_factory.mktemp("swept")
    for number, subject in enumerate(SUBJECTS):
        write_folder(folder / "trials", made_up_trials(3, subject, 10 * number, seconds=3))
    (folder / "experiment.yaml").write_text(EXPERIMENT, encoding="utf-8")
    with contextlib.chdir(folder):
        done = run_semgx("run", "-m", "window.length_ms=60,120,240")
    assert done.status == 0, done.err
    return folder


@pytest.fixture
def study(swept, tmp_path, cli):
    """The run folders of a copy of `swept`, in the order of their windows."""
    shutil.copytree(swept, tmp_path, dirs_exist_ok=True)
    return sorted(path.parent for path in tmp_path.glob("outputs/tiny/*/metrics.json"))
