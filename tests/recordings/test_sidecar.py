import pytest

from semgx.core.errors import SemgxError
from semgx.recordings.sidecar import Sidecar, read_sidecar, write_sidecar
from semgx.recordings.subjects import Measures


def test_a_sidecar_comes_back_as_written(tmp_path):
    sidecar = Sidecar(1024.0, ("bíceps",), {"load_kg": 1.0}, "0", True, False, Measures(70.0))
    write_sidecar(tmp_path / "t.1.csv", sidecar)
    assert read_sidecar(tmp_path / "t.1.csv") == sidecar
    assert [path.name for path in tmp_path.iterdir()] == ["t.1.json"]


def test_another_programs_json_is_no_sidecar(tmp_path):
    assert read_sidecar(tmp_path / "t.csv") is None
    (tmp_path / "t.json").write_text('{"SamplingFrequency": 2000}')
    assert read_sidecar(tmp_path / "t.csv") is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 2}', "version 2.*Upgrade"),
        ('{"format_version": 1, "rate_hz', "cannot be read"),
        ('{"format_version": "one"}', "cannot be read"),
        ('{"format_version": 1, "rate_hz": -1}', "'rate_hz' cannot be -1"),
        ('{"format_version": 1, "muscles": "biceps"}', "'muscles' cannot be"),
        ('{"format_version": 1, "complete": "no"}', "'complete' cannot be"),
        ('{"format_version": 1, "measures": {"height_m": 175}}', "height_m"),
    ],
)
def test_a_bad_sidecar_is_refused(tmp_path, text, message):
    (tmp_path / "t.json").write_text(text)
    with pytest.raises(SemgxError, match=message):
        read_sidecar(tmp_path / "t.csv")
