"""The manual's commands run, its links lead somewhere, and its reference is up to date."""

import os
import re
import shlex
import sys
from pathlib import Path

import mlflow
import pytest

from tests.support.needs import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(sh|python|yaml)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\S+\.(?:py|yaml))\n")


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def forget_what_a_page_set(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    mlflow.set_tracking_uri(None)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_commands(script, cli):
    for line in filter(None, script.replace("\\\n", "").splitlines()):
        program, *words = shlex.split(line, comments=True)
        if program == "cd":
            os.chdir(*words)
        else:
            assert program == "semgx", f"Only semgx and cd may stand in an sh block: {line}"
            outcome = cli(*words)
            assert outcome.status == 0, f"{line}\n{outcome.err}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_a_pages_examples_run(page, cli):
    names = {"__name__": "__main__"}
    for language, code in BLOCK.findall(text_of(page)):
        if named := FILE_NAME.match(code):
            Path(named[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(named[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            run_commands(code, cli)


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)]+)\)", text_of(page)):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_the_readme_names_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of(PAGES[0])] == []


def test_the_config_reference_is_up_to_date(cli):
    assert text_of(ROOT / "docs/config-reference.md") == cli("list", "--keys").out, (
        "Run: semgx list --keys > docs/config-reference.md"
    )
