import pytest

from semgx.recordings.reading import read


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as a file whose name says nothing about its format."""

    def load(content, **options):
        path = tmp_path / "recording.bin"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return load
