"""A real MLflow server on loopback, started as the manual says."""

import os
import socket
import sys
from contextlib import contextmanager

from tests.support.sweeps import running, wait_until

LIGHT = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def mlflow_server(folder, database, port):
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--port", port]
    command += ["--workers", 1, "--backend-store-uri", database]
    command += ["--artifacts-destination", folder / "artifacts"]
    environment = os.environ | LIGHT | OFFLINE
    with (
        (folder / "mlflow.log").open("ab") as log,
        running(command, cwd=folder, env=environment, stdout=log, stderr=log) as server,
    ):
        wait_until(lambda: answers(port), server)
        yield
    wait_until(lambda: not answers(port))
