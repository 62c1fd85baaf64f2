import pytest

from tests.support.c_builds import COMPILERS, Build
from tests.support.needs import need_tool


@pytest.fixture
def build(tmp_path):
    """Export a decoder and compile it, by default with the sanitizers."""

    def built(decoder, target="sanitized"):
        need_tool("make")
        need_tool(COMPILERS[target].split()[0])
        if target == "cortex-m4":
            need_tool("qemu-system-arm")
        return Build(decoder, tmp_path / "decoder", target)

    return built
