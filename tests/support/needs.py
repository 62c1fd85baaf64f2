"""What a test needs from the machine. Without it the test skips, but in CI it fails."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def need(available, reason):
    if not available:
        (pytest.fail if os.environ.get("SEMGX_TESTS_NEED_ALL") else pytest.skip)(reason)


def need_tool(name):
    path = shutil.which(name)
    need(path, f"{name} is not installed")
    return path
