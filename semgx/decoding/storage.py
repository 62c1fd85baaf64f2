"""A decoder on disk: a JSON manifest and NumPy arrays. Loading runs no code from either."""

import dataclasses
import hashlib
import importlib
import io
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from semgx.core.errors import SemgxError, require
from semgx.core.files import atomic_folder
from semgx.core.plugins import locate
from semgx.core.steps import STORED_CLASSES, Step
from semgx.core.version import __version__
from semgx.decoding.decoder import Decoder
from semgx.models.catalogue import STEP_MODULES
from semgx.signal.features import Feature

FORMAT_VERSION = 1
MANIFEST, ARRAYS = "manifest.json", "arrays.npz"
RESTORE = "Restore it from a copy, or train it again."

for _module in ("semgx.signal.filters", *STEP_MODULES):
    importlib.import_module(_module)


def save_decoder(decoder: Decoder, folder: Path) -> None:
    """Write the decoder as `folder`, all at once or not at all."""
    arrays: dict[str, Any] = {}
    tree = _encode(decoder, arrays)
    packed = io.BytesIO()
    with zipfile.ZipFile(
        packed, "w"
    ) as archive:  # without dates, so equal decoders are equal files
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as entry:
                np.save(entry, array, allow_pickle=False)
    manifest = {
        "format_version": FORMAT_VERSION,
        "semgx_version": __version__,
        "sha256": _checksum(tree, packed.getvalue()),
        "decoder": tree,
    }
    with atomic_folder(folder) as scratch:
        (scratch / ARRAYS).write_bytes(packed.getvalue())
        (scratch / MANIFEST).write_text(json.dumps(manifest, indent=1) + "\n", encoding="utf-8")


def load_decoder(folder: Path, trust: bool = False) -> Decoder:
    """Read a decoder. Classes from outside semgx are imported only with `trust`."""
    manifest = _read_manifest(folder)
    try:
        packed = (folder / ARRAYS).read_bytes()
        if _checksum(manifest["decoder"], packed) != manifest["sha256"]:
            raise ValueError("its files do not match their checksum")
        with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
            decoder = _decode(manifest["decoder"], arrays, trust)
        if not isinstance(decoder, Decoder):
            raise TypeError("it holds no decoder")
    except SemgxError as error:
        raise SemgxError(f"Cannot load the model {folder}. {error}") from error
    except (
        OSError,
        LookupError,
        ValueError,
        TypeError,
        AttributeError,
        zipfile.BadZipFile,
    ) as error:
        raise SemgxError(f"The model {folder} is damaged: {error}. {RESTORE}") from error
    return decoder


def _read_manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        state = f"has no {MANIFEST}" if folder.exists() else "does not exist"
        raise SemgxError(f"{folder} is no model folder: it {state}. A run has them in models/.")
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_text(encoding="utf-8-sig"))
        newer = manifest["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise SemgxError(
            f"The model {folder} is damaged: {MANIFEST} is unreadable. {RESTORE}"
        ) from error
    require(
        not newer,
        f"The model {folder} has format version {manifest['format_version']}, which is newer than "
        f"the version {FORMAT_VERSION} that this semgx reads. Upgrade semgx.",
    )
    return manifest


def _checksum(tree: object, packed: bytes) -> str:
    return hashlib.sha256(json.dumps(tree, sort_keys=True).encode() + packed).hexdigest()


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        name = f"a{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if isinstance(value, list | tuple):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, dict):
        return {"items": [[key, _encode(item, arrays)] for key, item in value.items()]}
    cls = type(value)
    names = [name for name, known in STORED_CLASSES.items() if known is cls]
    has_fields = dataclasses.is_dataclass(cls)
    require(
        (names or isinstance(value, Step | Feature)) and (has_fields or not vars(value)),
        f"A {cls.__name__} cannot be saved in a decoder. A Step or Feature of your own must be a "
        "dataclass whose fields are numbers, text, arrays, steps, or lists of these.",
    )
    fields = [field.name for field in dataclasses.fields(cls) if field.init] if has_fields else []
    return {
        "type": names[0] if names else f"{cls.__module__}:{cls.__qualname__}",
        "fields": {name: _encode(getattr(value, name), arrays) for name in fields},
    }


def _decode(node: Any, arrays: Any, trust: bool) -> Any:
    if isinstance(node, list):
        return tuple(_decode(item, arrays, trust) for item in node)
    if not isinstance(node, dict):
        return node
    if "array" in node:
        return arrays[node["array"]]
    if "items" in node:
        return {key: _decode(item, arrays, trust) for key, item in node["items"]}
    cls = STORED_CLASSES.get(node["type"]) or _outside_class(node["type"], trust)
    return cls(**{name: _decode(item, arrays, trust) for name, item in node["fields"].items()})


def _outside_class(name: str, trust: bool) -> type:
    require(":" in name, f"It has a step '{name}' that this semgx does not know. Upgrade semgx.")
    require(
        trust,
        f"It uses the class {name} from outside semgx, and importing that runs its code. If you "
        "trust it, say so: --trust, protocol.trust=true, or trust=True in Python.",
    )
    cls = locate(name.replace(":", "."))
    if not (isinstance(cls, type) and issubclass(cls, Step | Feature)):
        raise SemgxError(f"{name} is neither a Step nor a Feature.")
    return cls
