"""The report, in a real browser, and names from the data in every output."""

from dataclasses import replace

import pandas as pd
import pytest

import semgx
from tests.support.runs import made_up_trials, write_folder

MARKUP = "<b onclick=x>&amp;$\\frac"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    home = tmp_path_factory.mktemp("report")
    trials = made_up_trials(2, "=SUM(A1) & Co") + made_up_trials(2, "Müller, 2", 10)
    words = write_folder(home / "data", [replace(t, muscles=(MARKUP, "b", "c")) for t in trials])
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        return semgx.run([*words, "trainer=levenberg_marquardt", "name=../../up"])


@pytest.mark.system
def test_the_report_shows_its_figures_and_names_as_text(result):
    from tests.support.browser import chromium

    with chromium() as browser:
        browser.get(result.report.as_uri())
        text = browser.execute_script("return document.body.innerText")
        widths = browser.execute_script("return [...document.images].map(i => i.naturalWidth)")
        loaded = browser.execute_script("return performance.getEntriesByType('resource').length")
    assert MARKUP in text
    assert "=SUM(A1) & Co" in text
    assert f"{result.metrics['rmse']:.2f}°" in text
    assert len(widths) == 4
    assert min(widths) > 300
    assert loaded == 0


def test_figures_have_units(result):
    for name in ("over_time", "errors", "agreement"):
        assert "(°)" in (result.folder / f"figures/{name}.svg").read_text(encoding="utf-8")


def test_names_stay_inside_the_run_folder_and_are_no_formulas(result):
    assert result.folder.resolve().parents[1].name == "outputs"
    assert all(path.parent == result.folder / "models" for path in result.models.values())
    subjects = set(pd.read_csv(result.folder / "predictions.csv").subject)
    assert subjects == {"'=SUM(A1) & Co", "Müller, 2"}
