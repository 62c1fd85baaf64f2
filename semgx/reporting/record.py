"""`run.json`: what MLflow is told about a run, kept in its folder so that it can be told later."""

import json
import platform
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, Self

from semgx.core.errors import SemgxError, require
from semgx.core.files import write_atomically
from semgx.core.version import __version__
from semgx.reporting.findings import Findings

FORMAT_VERSION = 1
LIBRARIES = ("numpy", "scipy", "torch", "PyWavelets", "hydra-core", "mlflow")


def flattened(config: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """The config under its Hydra keys, with each value as one would type it."""
    flat: dict[str, str] = {}
    for key, value in config.items():
        if isinstance(value, Mapping) and value:
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value if isinstance(value, str) else _typed(value)
    return flat


def _typed(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace('"', "")


@cache
def _versions() -> dict[str, str]:
    found = {"semgx": __version__, "python": platform.python_version()}
    return found | {name.lower(): metadata.version(name) for name in LIBRARIES}


@dataclass
class RunRecord:
    """`subjects` holds each child run's metrics. `losses` is by subject, and "" for all."""

    experiment: str
    name: str
    params: dict[str, str]
    tags: dict[str, str]
    metrics: dict[str, float] = field(default_factory=dict)
    subjects: dict[str, dict[str, float]] = field(default_factory=dict)
    losses: dict[str, list[list[float]]] = field(default_factory=dict)
    status: str = "RUNNING"
    run_id: str = ""
    format_version: int = FORMAT_VERSION

    @classmethod
    def new(
        cls,
        experiment: str,
        name: str,
        params: dict[str, str],
        tags: Mapping[str, str],
        simulated: bool,
    ) -> Self:
        own = {"semgx.kind": "run", "simulated": _typed(simulated)}
        versions = {f"version.{library}": version for library, version in _versions().items()}
        name += " (simulated)" if simulated else ""
        return cls(experiment, name, params | versions, own | dict(tags))

    def describe(self, findings: Findings | None, data_checksum: str | None) -> None:
        """Add what is known only once the stages have run."""
        if data_checksum:
            self.params["data_checksum"] = data_checksum
        if findings is None:
            return
        if findings.topology:
            self.params["topology"] = findings.topology
        self.tags["unit"] = findings.target.unit
        if findings.outcome.traces:
            self.tags["robot"] = findings.robot
        self.tags["mlflow.note.content"] = " ".join([f"On {findings.label}.", *findings.verdicts])
        self.metrics, self.subjects = findings.metrics, findings.scores.subjects
        self.losses = {
            name: findings.loss_curve(name or None).tolist() for name in ("", *self.subjects)
        }

    def write(self, path: Path) -> None:
        write_atomically(path, json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n")

    @classmethod
    def read(cls, path: Path) -> Self:
        require(path.is_file(), f"{path.parent} is no run folder: it has no {path.name}.")
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            require(
                stored["format_version"] <= FORMAT_VERSION,
                f"{path} has format version {stored['format_version']}, which is newer than this "
                "semgx reads. Upgrade semgx.",
            )
            return cls(**stored)
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError) as error:
            raise SemgxError(f"{path} is damaged ({error}). Restore it from a copy.") from error
