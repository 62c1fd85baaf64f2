"""Finding decoders by a folder or an MLflow URI."""

import tempfile
from pathlib import Path

from semgx.core.errors import SemgxError, listed
from semgx.decoding import storage
from semgx.decoding.decoder import Decoder
from semgx.recordings.names import naturally
from semgx.reporting.store import OUTPUTS, Store, import_mlflow, reaching

MLFLOW_SCHEMES = ("runs:/", "models:/", "mlflow-artifacts:/", "file:/")
UNNAMED_SUBJECT = "s1"


def load_decoders(
    model: str | Path, trust: bool = False, tracking_uri: str | None = None
) -> dict[str, Decoder]:
    """By subject: the decoder in a model folder, or all those of a run."""
    if not str(model).startswith(MLFLOW_SCHEMES):
        return _from_folder(Path(model).expanduser(), trust)
    store = Store.open(tracking_uri, Path.cwd() / OUTPUTS, create=False)
    with tempfile.TemporaryDirectory() as scratch:
        with reaching(store.uri, f"Check that the model {model} exists there."):
            found = import_mlflow().artifacts.download_artifacts(
                str(model), dst_path=scratch, tracking_uri=store.uri, registry_uri=store.uri
            )
        try:
            decoders = _from_folder(Path(found), trust)
        except SemgxError as error:
            raise SemgxError(str(error).replace(str(Path(found)), str(model))) from error
    if len(decoders) == 1 and "/models/" not in str(model):
        return {UNNAMED_SUBJECT: decoders.popitem()[1]}
    return decoders


def load_decoder(
    model: str | Path, trust: bool = False, tracking_uri: str | None = None
) -> Decoder:
    """A trained decoder, from a model folder or an MLflow URI such as `models:/NAME/1`.

    Only its manifest and arrays are read. Classes from outside semgx are imported only with `trust`.
    """
    decoders = load_decoders(model, trust, tracking_uri)
    if len(decoders) > 1:
        raise SemgxError(
            f"{model} holds decoders for {listed(decoders)}. Name one, as in …/models/{min(decoders)}."
        )
    return decoders.popitem()[1]


def _from_folder(folder: Path, trust: bool) -> dict[str, Decoder]:
    parent = folder / "models" if (folder / "models").is_dir() else folder
    subjects = naturally(path.parent.name for path in parent.glob(f"[!.]*/{storage.MANIFEST}"))
    if (folder / storage.MANIFEST).exists() or not subjects:
        return {folder.resolve().name: storage.load_decoder(folder, trust)}
    return {subject: storage.load_decoder(parent / subject, trust) for subject in subjects}
