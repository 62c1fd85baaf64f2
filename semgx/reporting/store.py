"""The connection to MLflow: embedded SQLite, or any server. Only this module imports it first."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Self

from filelock import FileLock

from semgx.core.errors import SemgxError, import_extra, require
from semgx.core.files import safe_name
from semgx.core.secrets import HIDDEN, redact

if TYPE_CHECKING:
    from mlflow import MlflowClient

OUTPUTS = "outputs"
SQLITE = "sqlite:///"
LONGEST_NAME = 240
DATABASE_SERVERS = ("postgresql", "mysql", "mssql")
CONNECT_TIMEOUT_S = 15
# MLflow's own retries would wait minutes for a server that is not there.
DEFAULTS = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_LOGGING_LEVEL": "WARNING",
}


@dataclass(frozen=True)
class MlflowOptions:
    """Where runs are logged."""

    uri: str | None = None
    """A server or database URL. Null is MLFLOW_TRACKING_URI, or else `outputs/mlflow.db`."""
    run_name: str | None = None
    """The run's name. Null names it by its overrides."""


def import_mlflow() -> ModuleType:
    """MLflow with its telemetry off: these are health data, and nothing may leave unasked."""
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    for name, value in DEFAULTS.items():
        os.environ.setdefault(name, value)
    import mlflow

    logging.getLogger("alembic").setLevel(logging.WARNING)
    return mlflow


def mlflow_name(name: str) -> str:
    """`name` as MLflow allows it for a metric, a parameter or a tag."""
    return re.sub(r"[^\w\-. ]|\.\.|^\.", "_", name)[:LONGEST_NAME]


def tracking_uri(uri: str | None, outputs: Path) -> str:
    """The store to use."""
    uri = uri or os.environ.get("MLFLOW_TRACKING_URI") or SQLITE + str(outputs / "mlflow.db")
    require(
        "://" in uri and not uri.startswith("file:"),
        f"mlflow.uri={redact(uri)} is not a server or a database. Use a URL such as "
        "sqlite:///mlflow.db or http://127.0.0.1:5000.",
    )
    return database_url(uri, "mlflow.uri")


def database_url(url: str, key: str) -> str:
    """The URL that the config's `key` gives, checked and ready for use.

    A SQLite file's path is made absolute. A PostgreSQL URL that names no driver gets the one that
    `semgx[cluster]` brings.
    """
    if url.startswith(SQLITE):
        return SQLITE + Path(url.removeprefix(SQLITE)).expanduser().absolute().as_posix()
    require(
        HIDDEN not in url,
        f"The password in {redact(url)} was not saved. Give it again with {key}=URL.",
    )
    require(
        url.count("@") < 2,
        f"In {redact(url)}, write the @ of a user name or password as %40.",
    )
    if not (plain := re.match(r"postgres(ql)?://", url)):
        return url
    import_extra("psycopg2", "cluster")
    return "postgresql+psycopg2://" + url[plain.end() :]


def connect_options(url: str) -> dict[str, int]:
    """For the driver: a host that never answers would keep it waiting for minutes."""
    return {"connect_timeout": CONNECT_TIMEOUT_S} if url.startswith("postgresql+psyc") else {}


def _knock(url: str) -> None:
    """Connect to a database once. MLflow would try for minutes."""
    import sqlalchemy

    options = connect_options(url)
    engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, connect_args=options)
    engine.connect().close()


@dataclass(frozen=True)
class Store:
    """An MLflow store that answered. `artifacts` is None where a server keeps them."""

    uri: str
    client: "MlflowClient"
    artifacts: Path | None

    @classmethod
    def open(cls, uri: str | None, outputs: Path, create: bool = True) -> Self:
        """Connect, or say at once why not. Parallel jobs take turns to create a new store."""
        uri = tracking_uri(uri, outputs)
        database = Path(uri.removeprefix(SQLITE)) if uri.startswith(SQLITE) else None
        require(
            create or database is None or database.exists(),
            f"There is no MLflow store at {database}. Go to the folder in which you typed "
            "`semgx run`, or set MLFLOW_TRACKING_URI.",
        )
        mlflow = import_mlflow()
        home = database.parent if database else outputs
        with reaching(uri):
            if database:
                home.mkdir(parents=True, exist_ok=True)
            elif uri.startswith(DATABASE_SERVERS):
                _knock(uri)
            with FileLock(f"{database}.lock") if database else nullcontext():
                client = mlflow.MlflowClient(uri, uri)
                client.search_experiments(max_results=1)
        return cls(uri, client, None if uri.startswith("http") else home / "mlflow-artifacts")

    def experiment_id(self, name: str) -> str:
        """The MLflow experiment of this name, which is created or restored if need be."""
        found = self.client.get_experiment_by_name(name)
        if found is None:
            location = (self.artifacts / safe_name(name)).as_uri() if self.artifacts else None
            tags = {"mlflow.experimentKind": "custom_model_development"}
            try:
                return str(self.client.create_experiment(name, location, tags))
            except import_mlflow().MlflowException:  # another job may have been quicker
                if (found := self.client.get_experiment_by_name(name)) is None:
                    raise
        if found.lifecycle_stage == "deleted":
            self.client.restore_experiment(found.experiment_id)
        return str(found.experiment_id)


@contextmanager
def reaching(
    uri: str, advice: str = "Check that it is running, and check mlflow.uri."
) -> Iterator[None]:
    """Turn the many errors of MLflow, its HTTP client and its database drivers into one."""
    try:
        yield
    except SemgxError:
        raise
    except Exception as error:
        cause = str(error).strip().splitlines()[0][:300] if str(error).strip() else repr(error)
        raise SemgxError(
            redact(f"MLflow at {uri} cannot be reached or refused: {cause}\n{advice}")
        ) from None
