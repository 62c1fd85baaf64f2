"""The live view's web server. It listens on loopback, and its only action is Stop."""

import json
import os
import socketserver
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from typing import Any

from semgx.core.errors import SemgxError
from semgx.live.frames import BrowserView, FrameReader
from semgx.live.view import View

FRAME_S, LONGEST_WAIT_S = 0.03, 0.15
SOCKET_TIMEOUT_S = 2.0
PAGES = {
    "/": ("index.html", "text/html"),
    "/view.css": ("view.css", "text/css"),
    "/view.js": ("view.js", "text/javascript"),
}
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class ViewServer(socketserver.ThreadingTCPServer):
    """Serves one view. Closing it waits for each page's last frame."""

    allow_reuse_address = os.name != "nt"  # On Windows it would let two servers share the port.

    def __init__(self, port: int, view: BrowserView) -> None:
        self.view = view
        self.closing = threading.Event()
        super().__init__(("127.0.0.1", port), Handler)
        self.port = self.server_address[1]


class Handler(BaseHTTPRequestHandler):
    """The page's three files, its stream of frames, and Stop."""

    server: ViewServer
    timeout = SOCKET_TIMEOUT_S

    def handle(self) -> None:
        with suppress(OSError):  # The page was closed, or has stopped reading.
            super().handle()

    def do_GET(self) -> None:
        if not self._from_own_page():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path == "/frames":
            self._stream_frames()
        elif self.path in PAGES:
            name, kind = PAGES[self.path]
            self._answer(HTTPStatus.OK, kind)
            self.wfile.write((files("semgx.live") / "page" / name).read_bytes())
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        if not self._from_own_page():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path == "/stop":
            self.server.view.stop_requested = True
            self._answer(HTTPStatus.NO_CONTENT, "text/plain")
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def log_message(self, format: str, *args: Any) -> None:
        """Requests are not logged: the terminal belongs to the session."""

    def _from_own_page(self) -> bool:
        """Another host name means DNS rebinding, and another origin means another site."""
        host = self.headers.get("Host", "")
        own_hosts = [f"{name}:{self.server.port}" for name in ("127.0.0.1", "localhost")]
        return host in own_hosts and self.headers.get("Origin") in (None, f"http://{host}")

    def _answer(self, status: HTTPStatus, kind: str) -> None:
        self.send_response(status)
        for name, value in {**HEADERS, "Content-Type": f"{kind}; charset=utf-8"}.items():
            self.send_header(name, value)
        self.end_headers()

    def _stream_frames(self) -> None:
        self._answer(HTTPStatus.OK, "text/event-stream")
        self.wfile.write(b"retry: 500\n\n")
        reader, ended = FrameReader(self.server.view), False
        while not ended:
            ended = self.server.closing.wait(FRAME_S)
            reader.await_update(LONGEST_WAIT_S)
            frame = json.dumps({**reader.next_frame(), "ended": ended})
            self.wfile.write(f"data: {frame}\n\n".encode())


@contextmanager
def open_view(enabled: bool, port: int = 0) -> Iterator[View]:
    """Serve the live view from other threads and print its address, or yield a blank view."""
    if not enabled:
        yield View()
        return
    view = BrowserView()
    try:
        server = ViewServer(port, view)
    except OSError as error:
        raise SemgxError(
            f"The live view cannot use port {port}: {error.strerror}. "
            "Choose another with track.port=N, or a free one with track.port=0."
        ) from error
    view.url = f"http://127.0.0.1:{server.port}/"
    print(f"Live view: {view.url}", file=sys.stderr, flush=True)
    with server:
        threading.Thread(target=server.serve_forever, args=(LONGEST_WAIT_S,), daemon=True).start()
        try:
            yield view
        finally:
            server.closing.set()
            server.shutdown()
