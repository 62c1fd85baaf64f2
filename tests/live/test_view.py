import http.client
import json
import socket
from contextlib import closing
from urllib.parse import urlsplit

import numpy as np
import pytest
from selenium.webdriver.common.keys import Keys

from semgx.core.errors import SemgxError
from semgx.live.frames import KEPT_UPDATES, BrowserView, FrameReader
from semgx.live.server import open_view
from tests.support.browser import chromium
from tests.support.control import PATIENCE_S, wait_until

PAINTED = """
const canvas = document.querySelector(arguments[0]);
return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
"""


@pytest.fixture
def view():
    with open_view(True) as served:
        yield served


def connect(view):
    return closing(http.client.HTTPConnection(urlsplit(view.url).netloc, timeout=PATIENCE_S))


def status(view, method, path, **headers):
    with connect(view) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


def test_a_frame_holds_what_is_new_and_no_nan():
    view = BrowserView()
    reader = FrameReader(view)
    view.begin("s1", ["biceps"], 200)
    view.show(cue="Bend", emg=np.array([[1], [5], [np.nan], [np.inf]]), robot=np.nan, measured=3)
    frame = json.loads(json.dumps(reader.next_frame(), allow_nan=False))
    assert frame["emg"] == [[0, [1], [5]], [0.01, [None], [None]]]
    assert frame["curves"]["measured"] == [[0.02, 3]] and frame["curves"]["robot"] == [[0.02, None]]
    again = reader.next_frame()
    assert (again["emg"], again["cue"], again["fresh"], frame["fresh"]) == ([], "Bend", False, True)


def test_a_page_that_falls_behind_loses_points_but_not_the_fault():
    view = BrowserView()
    view.show(stopped="A fault.")
    for number in range(3 * KEPT_UPDATES):
        view.show(estimated=number)
    frame = FrameReader(view).next_frame()
    values = [value for _, value in frame["curves"]["estimated"]]
    assert values == list(range(2 * KEPT_UPDATES, 3 * KEPT_UPDATES))
    assert frame["stopped"] == "A fault."


def test_a_page_that_never_reads_blocks_neither_show_nor_stop(view):
    view.begin("s1", list("abcdefgh"), 100)
    with connect(view) as stuck:
        stuck.request("GET", "/frames")
        for _ in range(5000):
            view.show(emg=np.ones((2, 8)))
        assert status(view, "POST", "/stop") == 204
    assert view.stop_requested


@pytest.mark.parametrize("request_", [("GET", "/"), ("GET", "/frames"), ("POST", "/stop")])
@pytest.mark.parametrize(
    "headers",
    [{"Host": "other.test"}, {"Origin": "http://other.test"}, {"Origin": "null"}],
    ids=str,
)
def test_other_hosts_and_origins_are_refused(view, request_, headers):
    assert status(view, *request_, **headers) == 403
    assert not view.stop_requested


def test_stop_is_the_only_action(view):
    refused = [("GET", "/stop"), ("POST", "/arm"), ("POST", "/"), ("GET", "/../server.py")]
    assert [status(view, *request) for request in refused] == [404] * 4
    assert not view.stop_requested


def test_it_listens_on_loopback_and_says_where(capsys):
    with open_view(True) as view:
        assert view.url.startswith("http://127.0.0.1:") and view.url in capsys.readouterr().err


def test_a_busy_port_names_the_fix():
    with (
        socket.create_server(("127.0.0.1", 0)) as busy,
        pytest.raises(SemgxError, match=r"track.port=0"),
        open_view(True, busy.getsockname()[1]),
    ):
        pass


@pytest.mark.system
def test_the_page_in_chromium():
    with chromium() as browser:

        def text(name):
            return browser.find_element("id", name).text

        with open_view(True) as view:
            view.begin("s1 <b>trial</b>", ["biceps", "triceps"], 1000)
            view.show(cue="Bend the elbow", quality={"triceps": "lifted"})
            for step, emg in enumerate(np.random.default_rng(0).standard_normal((41, 50, 2))):
                view.show(emg=emg, measured=step, estimated=step + 2, robot=step - 3)
            browser.get(view.url)
            wait_until(lambda: text("cue") == "Bend the elbow")
            assert text("title") == "s1 <b>trial</b>"
            assert list(map(text, ["measured", "estimated", "robot"])) == ["40°", "42°", "37°"]
            assert text("muscles").split() == ["biceps", "good", "triceps", "lifted"]
            for canvas in ("#curves", ".muscle canvas"):
                wait_until(lambda canvas=canvas: browser.execute_script(PAINTED, canvas))
            loaded = browser.execute_script("return performance.getEntriesByType('resource')")
            assert loaded and all(entry["name"].startswith(view.url) for entry in loaded)
            assert not [line for line in browser.get_log("browser") if line["level"] == "SEVERE"]

            browser.find_element("id", "stop").click()
            wait_until(lambda: view.stop_requested)
            view.show(stopped="The fault.")
        wait_until(lambda: text("link") == "Session ended")
        assert text("alert") == "Stopped. The fault."

        with open_view(True) as view:
            browser.get(view.url)
            wait_until(lambda: "Live" in text("link"))
            browser.find_element("tag name", "body").send_keys(Keys.ESCAPE)
            wait_until(lambda: view.stop_requested)
