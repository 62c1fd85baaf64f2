"""`semgx ui`, in a real browser."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from selenium.common import WebDriverException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from semgx.studies.compare.server import ASSISTANT, listen
from tests.support.browser import chromium, requested_urls
from tests.support.sweeps import running

PATIENCE_S = 180
# semgx, with every outgoing connection and name lookup reported and refused.
WATCHED_SEMGX = """
import sys
def refuse(event, details):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        print("OUTGOING", event, details, file=sys.stderr, flush=True)
        raise OSError("refused by the test")
sys.addaudithook(refuse)
from semgx.cli.main import main
sys.exit(main())
"""
QUIETS_MLFLOW = ("MLFLOW_", "PYTEST_", "CI", "DO_NOT_TRACK")


def test_a_taken_port_is_named_before_anything_is_made(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = cli("ui", "--port", port)
    assert done.status == 2
    assert f"Port {port} is already in use" in done.err
    assert "semgx ui --port" in done.err
    assert not Path("outputs").exists()
    assert "must be 0 to 65535" in cli("ui", "--port", 70000).err


def test_it_listens_on_loopback_only():
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


class Page:
    """Every step is tried until it works, because the UI draws itself again at any time."""

    def __init__(self, browser):
        self.browser = browser

    def until(self, step):
        wait = WebDriverWait(self.browser, PATIENCE_S, 0.3, [WebDriverException, IndexError])
        return wait.until(lambda _: step())

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def click(self, text, tag="*"):
        path = f"//{tag}[normalize-space(.)='{text}']"
        self.until(lambda: self.browser.find_elements(By.XPATH, path)[-1].click() is None)

    def tick(self, number):
        def ticked():
            box = self.all(".ag-pinned-left-cols-container .ag-checkbox-input")[number]
            return box.is_selected() or box.click()

        self.until(ticked)


def browse(page, scores):
    names = [f"window.length_ms={length}" for length in (240, 120, 60)]
    page.until(lambda: page.texts(".ag-row a") == names)  # and no subject's run among them
    page.until(lambda: "3 matching runs" in page.texts("body")[0])
    cells = '.ag-row [col-id*="rmse"]'
    page.until(lambda: sorted(map(float, page.texts(cells))) == pytest.approx(sorted(scores)))
    run_page = page.until(lambda: page.all(".ag-row a")[0].get_attribute("href"))

    for number in range(3):
        page.tick(number)
    page.click("Compare", "button")
    page.until(lambda: "Comparing 3 Runs" in page.texts("body")[0])
    page.until(lambda: "window.length_ms" in page.texts(".js-plotly-plot .axis-title"))

    page.browser.get(f"{run_page}/artifacts")
    page.click("figures")
    page.click("over_time.svg")
    widths = "return [...document.querySelectorAll('img[src^=blob]')].map(e => e.naturalWidth)"
    page.until(lambda: any(width > 500 for width in page.browser.execute_script(widths)))


@pytest.mark.system
def test_open_a_sweep_compare_its_runs_and_see_a_figure(study):
    scores = [json.loads((folder / "metrics.json").read_text())["rmse"] for folder in study]
    environment = {k: v for k, v in os.environ.items() if not k.startswith(QUIETS_MLFLOW)}
    command = [sys.executable, "-c", WATCHED_SEMGX, "ui", "--port", 0]
    with (
        chromium(log_requests=True) as browser,
        Path("errors.txt").open("wb") as errors,
        running(command, env=environment, stdout=subprocess.PIPE, stderr=errors) as server,
    ):
        address = re.fullmatch(r"MLflow UI: (\S+)\s+", server.stdout.readline().decode())[1]
        browser.get(address)
        browse(Page(browser), scores)
        own = (f"{address}/", f"blob:{address}/", "data:")
        assert [url for url in requested_urls(browser) if not url.startswith(own)] == []
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(address) as answer:
            assert answer.headers["Content-Security-Policy"].startswith("default-src 'self'")
        with pytest.raises(urllib.error.HTTPError, match="404"):
            direct.open(f"{address}{ASSISTANT}/providers")
        server.send_signal(signal.SIGTERM)
        assert server.wait(PATIENCE_S) == 130
    assert "OUTGOING" not in Path("errors.txt").read_text(encoding="utf-8")
    assert not Path("mlflow.db").exists()
