"""Finding decoders by a folder or an MLflow URI."""

import posixpath
import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from semgx.core.errors import SemgxError, listed, require, unknown
from semgx.decoding import storage
from semgx.decoding.decoder import Decoder
from semgx.recordings.names import naturally
from semgx.reporting.artifacts import SERVED, Artifacts
from semgx.reporting.run_folder import MODELS
from semgx.reporting.store import OUTPUTS, Store, reaching

if TYPE_CHECKING:
    from mlflow.entities.model_registry import ModelVersion

MLFLOW_SCHEMES = ("runs:/", "models:/", SERVED, "file:/")
REGISTERED = re.compile(r"models:/(?P<name>[^/]+)(?:/(?P<version>\d+|latest)|@(?P<alias>[^/@]+))")
LOGGED = re.compile(r"models:/(?P<id>m-[0-9a-f]{32})")
UNNAMED_SUBJECT = "s1"


def load_decoders(
    model: str | Path, trust: bool = False, tracking_uri: str | None = None
) -> dict[str, Decoder]:
    """By subject: the decoder in a model folder, or all those of a run."""
    if not str(model).startswith(MLFLOW_SCHEMES):
        return _from_folder(Path(model).expanduser(), trust)
    store = Store.open(tracking_uri, Path.cwd() / OUTPUTS, create=False)
    with reaching(store.uri, f"Check that the model {model} exists there."):
        found = _fetch(store, str(model).rstrip("/"))
    return {subject: _from_files(files, str(model), trust) for subject, files in found.items()}


def load_decoder(
    model: str | Path, trust: bool = False, tracking_uri: str | None = None
) -> Decoder:
    """A trained decoder, from a model folder or an MLflow URI such as `models:/NAME/1`.

    Only its manifest and arrays are read. Classes from outside semgx need `trust`.
    """
    decoders = load_decoders(model, trust, tracking_uri)
    require(
        len(decoders) == 1,
        f"{model} holds decoders for {listed(decoders)}. Name one, as in …/models/{min(decoders)}.",
    )
    return decoders.popitem()[1]


def _from_folder(folder: Path, trust: bool) -> dict[str, Decoder]:
    parent = folder / MODELS if (folder / MODELS).is_dir() else folder
    subjects = naturally(path.parent.name for path in parent.glob(f"[!.]*/{storage.MANIFEST}"))
    if (folder / storage.MANIFEST).exists() or not subjects:
        return {folder.resolve().name: storage.load_decoder(folder, trust)}
    return {subject: storage.load_decoder(parent / subject, trust) for subject in subjects}


def _from_files(files: dict[str, bytes], uri: str, trust: bool) -> Decoder:
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            Path(scratch, name).write_bytes(content)
        try:
            return storage.load_decoder(Path(scratch), trust)
        except SemgxError as error:
            raise SemgxError(str(error).replace(scratch, uri)) from error


def _fetch(store: Store, uri: str) -> dict[str, dict[str, bytes]]:
    """Each subject's manifest and arrays. No other file of the model or the run is fetched."""
    location, path, subject = _locate(store, uri)
    artifacts = Artifacts(store, location)
    if MODELS in artifacts.names(path):
        path = posixpath.join(path, MODELS)
    names = naturally(artifacts.names(path))
    if storage.MANIFEST in names:
        folders = {subject or posixpath.basename(path) or UNNAMED_SUBJECT: path}
    else:
        below = {name: posixpath.join(path, name) for name in names}
        folders = {
            n: each for n, each in below.items() if storage.MANIFEST in artifacts.names(each)
        }
    require(folders, f"{uri} holds no semgx decoder. A run has them as runs:/ID/models/SUBJECT.")
    files = storage.MANIFEST, storage.ARRAYS
    return {
        owner: {name: artifacts.read(posixpath.join(folder, name)) for name in files}
        for owner, folder in folders.items()
    }


def _locate(store: Store, uri: str) -> tuple[str, str, str | None]:
    """An artifact URI, a path under it, and the subject if MLflow knows it.

    MLflow's own lookup of `models:/` would ask its global store, not this one.
    """
    client = store.client
    if uri.startswith("runs:/"):
        run_id, _, path = uri.removeprefix("runs:/").partition("/")
        run = client.get_run(run_id)
        for output in run.outputs.model_outputs if run.outputs else ():
            if path in ("", client.get_logged_model(output.model_id).name):
                return _locate(store, f"models:/{output.model_id}")
        return run.info.artifact_uri, path, None
    if logged := LOGGED.fullmatch(uri):
        model = client.get_logged_model(logged["id"])
        return model.artifact_location, "", model.params.get("subject")
    if uri.startswith("models:/"):
        version = _version(store, uri)
        source = client.get_model_version_download_uri(version.name, version.version)
        location, path, subject = _locate(store, source)
        return location, path, version.tags.get("subject", subject)
    return uri, "", None


def _version(store: Store, uri: str) -> "ModelVersion":
    from mlflow import MlflowException

    if not (parts := REGISTERED.fullmatch(uri)):
        raise SemgxError(
            f"{uri} names no version. Write models:/NAME/1, models:/NAME/latest or "
            "models:/NAME@ALIAS."
        )
    client, name, wanted = store.client, parts["name"], parts["version"]
    try:
        registered = client.get_registered_model(name)
    except MlflowException as error:
        if error.error_code != "RESOURCE_DOES_NOT_EXIST":
            raise
        known = [each.name for each in client.search_registered_models()]
        cause = unknown("registered model", name, known)
        raise SemgxError(f"{cause}\nName a run's decoder with: semgx register RUN NAME") from None
    if parts["alias"]:
        return client.get_model_version_by_alias(name, parts["alias"])
    newest = max((int(each.version) for each in registered.latest_versions), default=0)
    number = newest if wanted == "latest" else int(wanted)
    require(0 < number <= newest, f"{name} has no version {wanted}. Its newest is {newest}.")
    return client.get_model_version(name, str(number))
