"""The MLflow UI on loopback, in this process: one worker, no job runner, nothing left behind."""

import errno
import os
import socket
from collections.abc import Callable

from semgx.core.errors import SemgxError, require
from semgx.core.secrets import redact
from semgx.reporting.store import Store

HOST = "127.0.0.1"
LAST_PORT = 65535
QUIET = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",  # else MLflow may fetch a list of language models
}


def listen(port: int) -> socket.socket:
    """Take the port before the slow imports, so that a clash is reported at once."""
    require(0 <= port <= LAST_PORT, f"--port must be 0 to {LAST_PORT}, not {port}.")
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else "is not allowed"
        other = port + 1 if 1024 <= port < LAST_PORT else 5001
        raise SemgxError(
            f"Port {port} {cause}. If `semgx ui` is running, open http://{HOST}:{port}. "
            f"Else choose another port: semgx ui --port {other}"
        ) from None


def serve(store: Store, listener: socket.socket, say: Callable[[str], None]) -> None:
    """Answer on `listener` until Ctrl-C."""
    import uvicorn
    from mlflow.server import constants

    os.environ.update(QUIET)
    os.environ[constants.BACKEND_STORE_URI_ENV_VAR] = store.uri
    os.environ[constants.REGISTRY_STORE_URI_ENV_VAR] = store.uri
    # Runs that log to this server's address keep their files beside those of the others.
    os.environ[constants.SERVE_ARTIFACTS_ENV_VAR] = "true"
    os.environ[constants.ARTIFACT_ROOT_ENV_VAR] = "mlflow-artifacts:/"
    if store.artifacts:
        os.environ[constants.ARTIFACTS_DESTINATION_ENV_VAR] = store.artifacts.as_uri()
    from mlflow.server.fastapi_app import app

    say(f"MLflow UI: http://{HOST}:{listener.getsockname()[1]}")
    say(f"It shows {redact(store.uri)}. Ctrl-C stops it.")
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2)
    uvicorn.Server(config).run([listener])
