"""The MLflow UI on loopback, in this process: one worker, no job runner, nothing left behind."""

import errno
import json
import logging
import os
import socket
import warnings
from collections.abc import Callable
from importlib import resources
from typing import TYPE_CHECKING, cast

from semgx.core.errors import SemgxError, require
from semgx.core.secrets import redact
from semgx.reporting.store import Store
from semgx.studies.compare.views import save_views

if TYPE_CHECKING:
    from fastapi import FastAPI

HOST = "127.0.0.1"
LAST_PORT = 65535
QUIET = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_ENABLE_AI_GATEWAY": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",  # else MLflow may fetch a list of language models
}
# The browser may load from this server alone, whatever MLflow's pages ask for.
OWN_HOST_ONLY = (
    "Content-Security-Policy",
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:",
)
ASSISTANT = "/ajax-api/3.0/mlflow/assistant"
# Open on the newest runs, with the menus for model training and no assistant's panel.
FIRST_VISIT = """<script>
localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] = "true";
if (!location.hash) history.replaceState(null, "", ROUTE);
</script><style>[data-assistant-ui] { display: none !important; }</style>"""


def listen(port: int) -> socket.socket:
    """Take the port before the slow imports, so that a clash is reported at once."""
    require(0 <= port <= LAST_PORT, f"--port must be 0 to {LAST_PORT}, not {port}.")
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        other = port + 1 if 1024 <= port < LAST_PORT else 5001
        cause = f"cannot be opened ({os.strerror(error.errno or 0)}). Choose"
        if error.errno == errno.EADDRINUSE:
            cause = f"is already in use. If by `semgx ui`, open http://{HOST}:{port}. Else choose"
        raise SemgxError(f"Port {port} {cause} another port: semgx ui --port {other}") from None


def serve(store: Store, listener: socket.socket, say: Callable[[str], None]) -> None:
    """Answer on `listener` until Ctrl-C."""
    import uvicorn

    config = uvicorn.Config(
        _app(store),
        log_level="warning",
        timeout_graceful_shutdown=2,
        headers=[OWN_HOST_ONLY],
        lifespan="off",  # it only tidies up after the assistant, which may call Docker
    )
    if save_views(store) is None:
        say("There are no runs here yet. Start this in the folder in which you type `semgx run`.")
    say(f"MLflow UI: http://{HOST}:{listener.getsockname()[1]}")
    say(f"It shows {redact(store.uri)}. Ctrl-C stops it.")
    uvicorn.Server(config).run([listener])


def _app(store: Store) -> "FastAPI":
    """MLflow's app with our first page, and without its assistant, which talks to chat services."""
    from mlflow.server import constants
    from starlette.responses import HTMLResponse, JSONResponse
    from starlette.routing import Mount, Route

    os.environ.update(QUIET)
    os.environ[constants.BACKEND_STORE_URI_ENV_VAR] = store.uri
    os.environ[constants.REGISTRY_STORE_URI_ENV_VAR] = store.uri
    # Runs that log to this server's address keep their files beside those of the others.
    os.environ[constants.SERVE_ARTIFACTS_ENV_VAR] = "true"
    os.environ[constants.ARTIFACT_ROOT_ENV_VAR] = "mlflow-artifacts:/"
    if store.artifacts:
        os.environ[constants.ARTIFACTS_DESTINATION_ENV_VAR] = store.artifacts.as_uri()
    with warnings.catch_warnings(action="ignore"):  # deprecations among its own libraries
        from mlflow.server.fastapi_app import app
    # The page asks for a cloud link to every figure first, and MLflow calls the refusal an error.
    logging.getLogger("mlflow.server.handlers").addFilter(
        lambda record: "Presigned download is not supported" not in record.getMessage()
    )

    def first_page(_: object) -> HTMLResponse:
        index = resources.files("mlflow.server").joinpath("js/build/index.html")
        script = FIRST_VISIT.replace("ROUTE", json.dumps(save_views(store) or "#/"))
        return HTMLResponse(index.read_text("utf-8").replace("</head>", f"{script}</head>"))

    off = JSONResponse({"detail": "semgx ui leaves the assistant off."}, status_code=404)
    app.router.routes[:0] = [Route("/", first_page), Mount(ASSISTANT, off)]
    return cast("FastAPI", app)
