"""Reading single files that a run or a model logged."""

import tempfile
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

from semgx.reporting.store import Store

SERVED = "mlflow-artifacts:/"


class Artifacts:
    """The files under one artifact URI. Paths are relative to it, with forward slashes."""

    def __init__(self, store: Store, location: str) -> None:
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        self._repository = get_artifact_repository(
            _as_found_here(location, store.artifacts), tracking_uri=store.uri
        )

    def names(self, folder: str = "") -> list[str]:
        """What lies directly in `folder`; nothing if there is no such folder."""
        entries = self._repository.list_artifacts(folder or None)
        return [entry.path.rpartition("/")[2] for entry in entries]

    def read(self, path: str) -> bytes:
        with tempfile.TemporaryDirectory() as scratch:
            copy = self._repository.download_artifacts(path, scratch)  # type: ignore[no-untyped-call]
            return Path(copy).read_bytes()


def _as_found_here(location: str, root: Path | None) -> str:
    """A database's own files are under `root`, also if they came through `semgx ui`, or moved."""
    if root is None:
        return location
    path = urlparse(location).path
    if location.startswith(SERVED):
        return (root / unquote(path).lstrip("/")).as_uri()
    _, inside, rest = location.rpartition(f"/{root.name}/")
    moved = inside and location.startswith("file:") and not Path(url2pathname(path)).exists()
    return f"{root.as_uri()}/{rest}" if moved else location
