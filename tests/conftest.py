import os
import signal

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ.pop("MLFLOW_TRACKING_URI", None)
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from semgx.core.pauses import collect_rarely
from tests.support.needs import SHARED, need
from tests.support.shell import run_semgx

# A shell's background job ignores Ctrl-C, and so would every process that a test interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)
collect_rarely()

settings.register_profile("semgx", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("semgx")


def pytest_collection_modifyitems(items):
    """The slow files first, so that parallel workers end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(("tests/studies", "tests/test_manual")))


@pytest.fixture(scope="session")
def shared():
    """The folder of real recordings and vendors' files beside the checkout."""
    need((SHARED / "data").is_dir(), f"the real recordings are not at {SHARED}")
    return SHARED


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run `semgx WORDS…` inside this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return run_semgx
