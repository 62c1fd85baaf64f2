import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import PurePosixPath

import pytest

from semgx.recordings.datasets import DATA_SETS, dataset

FILES = {"trial1.txt": b"0\t1\t2\n", "trial2.txt": b"3\t4\t5\n"}


@pytest.fixture(autouse=True)
def origin(tmp_path, monkeypatch):
    """A loopback server in place of the origin, with two made-up files as the `force` set."""
    force = DATA_SETS["force"]
    folder = f"/{force.repository}/{force.commit}"
    served = {f"{folder}/{name.replace('trial', 'EMGforce')}": body for name, body in FILES.items()}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(200 if self.path in served else 404)
            self.end_headers()
            self.wfile.write(served.get(self.path, b""))

        def log_message(self, *arguments):
            pass

    digests = {
        PurePosixPath(name): hashlib.sha256(body).hexdigest() for name, body in FILES.items()
    }
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.served, server.second = [], served, f"{folder}/EMGforce2.txt"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(dataset, "RAW_FILES_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(dataset.DataSet, "checksums", lambda self: digests)
        monkeypatch.setenv("SEMGX_DATA", str(tmp_path / "home"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def fetched(tmp_path):
    return {path.name: path.read_bytes() for path in (tmp_path / "home" / "force").iterdir()}


def state(cli):
    (line,) = [line for line in cli("data", "list").out.splitlines() if line.startswith("force")]
    return line[10:22].strip()


def test_list_names_every_set_and_downloads_nothing(cli, origin):
    outcome = cli("data", "list")
    assert all(f"\n{name} " in f"\n{outcome.out}" for name in DATA_SETS)
    assert state(cli) == "not fetched"
    assert not origin.asked


def test_fetch_downloads_credits_and_then_only_mends(cli, origin, tmp_path):
    outcome = cli("data", "fetch", "force")
    assert outcome.status == 0
    assert "Credit: nathalinechanentia" in outcome.out
    assert state(cli) == "ready"
    origin.asked.clear()
    (tmp_path / "home/force/trial2.txt").write_bytes(b"damaged")
    assert cli("data", "fetch", "force").status == 0
    assert origin.asked == [origin.second]
    assert fetched(tmp_path) == FILES


@pytest.mark.parametrize(("body", "message"), [(b"changed", "checksum"), (None, "404")])
def test_a_bad_download_is_not_kept(cli, origin, tmp_path, body, message):
    del origin.served[origin.second]
    if body:
        origin.served[origin.second] = body
    outcome = cli("data", "fetch", "force")
    assert outcome.status == 2
    assert message in outcome.err
    assert list(fetched(tmp_path)) == ["trial1.txt"]
    assert state(cli) == "incomplete"


def test_an_unknown_name_is_refused_before_any_download(cli, origin):
    outcome = cli("data", "fetch", "force", "elbo")
    assert outcome.status == 2
    assert "Did you mean 'elbow'" in outcome.err
    assert not origin.asked
