import csv
import io
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.core.files import csv_text, safe_name
from semgx.core.secrets import redact


@given(st.text() | st.sampled_from(["..", "../x", "CON", "nul.txt", "a:b", "a."]))
def test_a_safe_name_is_one_path_part_that_windows_allows(name):
    path = PureWindowsPath(safe_name(name))
    assert len(path.parts) == 1
    assert not path.is_reserved()
    assert not set(path.name) & set('<>:"/\\|?*\0') and not path.name.endswith((".", " "))


def test_plain_names_stay_and_others_do_not_collide():
    assert safe_name("Subject 1-ü") == "Subject 1-ü"
    assert len({safe_name(name) for name in ("a/b", "a_b", "a:b")}) == 3


def test_names_stay_text_in_a_csv():
    text = csv_text(["name"], [["=SUM(A1)"], ["-1"], ['a,"b"'], [-0.5]])
    assert list(csv.reader(io.StringIO(text)))[1:] == [["'=SUM(A1)"], ["-1"], ['a,"b"'], ["-0.5"]]


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@127.0.0.1:5432/db",
        "http://me:hun@te/r2@127.0.0.1",
        "postgresql://127.0.0.1/db?user=me&password=hunter2",
    ],
)
def test_passwords_are_hidden(url):
    (hidden,) = redact({"words": [f"mlflow.uri={url}"]})["words"]
    assert "hun" not in hidden and "r2" not in hidden
    assert "127.0.0.1" in hidden
