"""The small JSON file beside a recorded trial, with what its CSV cannot say."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from semgx.core.errors import SemgxError, require
from semgx.core.files import write_atomically
from semgx.recordings.subjects import Measures

FORMAT_VERSION = 1
LARGEST_BYTES = 1_000_000


@dataclass(frozen=True)
class Sidecar:
    """`<trial>.json`. Write it with `complete=False` before the first sample, and again after."""

    rate_hz: float | None = None
    """The EMG's rate, free of the time column's rounding."""
    muscles: tuple[str, ...] = ()
    """The EMG columns, in order."""
    conditions: dict[str, float | str] = field(default_factory=dict)
    """What held throughout the trial, such as `load_kg`."""
    label: str | None = None
    """The class of the whole trial."""
    simulated: bool = False
    """Whether a simulator made the EMG."""
    complete: bool = True
    """False while recording, and after an interruption. Such a trial is left out."""
    measures: Measures | None = None
    """The subject's body measures."""
    details: dict[str, Any] = field(default_factory=dict)
    """Anything else worth keeping, such as the devices and lost samples. Loading ignores it."""
    format_version: int = FORMAT_VERSION
    """The version of this layout. A JSON file without it is not a sidecar."""


def sidecar_path(csv_path: Path) -> Path:
    return csv_path.with_suffix(".json")


def write_sidecar(csv_path: Path, sidecar: Sidecar) -> None:
    """Write, or replace in one move, the sidecar of `csv_path`."""
    text = json.dumps(asdict(sidecar), indent=2, ensure_ascii=False)
    write_atomically(sidecar_path(csv_path), text + "\n")


def read_sidecar(csv_path: Path) -> Sidecar | None:
    """The sidecar of `csv_path`. None if there is none, or if the JSON is another program's."""
    path = sidecar_path(csv_path)
    if not path.is_file() or path.stat().st_size > LARGEST_BYTES:
        return None
    try:
        content = json.loads(path.read_bytes())
        if not isinstance(content, dict) or "format_version" not in content:
            return None
        version = content["format_version"]
        if version <= FORMAT_VERSION:
            return _parse(content)
    except (OSError, ValueError, TypeError, RecursionError) as error:
        raise SemgxError(
            f"The sidecar {path} cannot be read: {error}\nMend it, or delete it to load the "
            "trial without its conditions."
        ) from error
    raise SemgxError(
        f"The sidecar {path} has format version {version}, and this semgx reads up to "
        f"{FORMAT_VERSION}. Upgrade semgx."
    )


def _parse(content: dict[str, Any]) -> Sidecar:
    keys = [entry.name for entry in fields(Sidecar)]
    given = {key: content[key] for key in keys if content.get(key) is not None}
    checks: dict[str, Callable[[Any], bool]] = {
        "rate_hz": lambda rate: isinstance(rate, int | float) and 0 < rate < math.inf,
        "muscles": lambda names: isinstance(names, list) and _all_are(names, str),
        "conditions": lambda by_name: (
            isinstance(by_name, dict) and _all_are(by_name.values(), int, float, str)
        ),
        "label": lambda label: isinstance(label, str | int),
        "simulated": lambda flag: isinstance(flag, bool),
        "complete": lambda flag: isinstance(flag, bool),
    }
    for key, is_valid in checks.items():
        require(key not in given or is_valid(given[key]), f"'{key}' cannot be {given.get(key)!r}.")
    given["muscles"] = tuple(given.get("muscles", ()))
    if "label" in given:
        given["label"] = str(given["label"])
    if "measures" in given:
        given["measures"] = Measures(**given["measures"])
    return Sidecar(**given)


def _all_are(values: Any, *kinds: type) -> bool:
    return all(isinstance(value, kinds) for value in values)
