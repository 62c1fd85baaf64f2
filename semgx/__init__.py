"""Repeatable surface EMG experiments: acquire, train a causal decoder, drive a robot, report.

The names in `__all__` are the public Python interface. Each is imported on first use, so that
a saved decoder runs without torch, MLflow or Hydra.
"""

import importlib
from typing import TYPE_CHECKING, Any

from semgx.core.version import __version__ as __version__

_HOMES = {
    "run": "config.api",
    "RunResult": "protocols.runner",
    "read": "recordings.reading",
    "Recording": "recordings.recording",
    "Channel": "recordings.recording",
    "load_decoder": "reporting.model_uri",
    "Decoder": "decoding.decoder",
    "Estimates": "decoding.estimates",
    "extract_features": "signal.features",
    "Feature": "signal.features",
    "Windows": "signal.features",
    "Step": "core.steps",
    "Learner": "models.learner",
    "Problem": "models.learner",
    "Fitted": "models.learner",
    "Controller": "control.controller",
    "Observation": "control.controller",
    "Situation": "control.controller",
    "SemgxError": "core.errors",
}
__all__ = [
    "Channel",
    "Controller",
    "Decoder",
    "Estimates",
    "Feature",
    "Fitted",
    "Learner",
    "Observation",
    "Problem",
    "Recording",
    "RunResult",
    "SemgxError",
    "Situation",
    "Step",
    "Windows",
    "extract_features",
    "load_decoder",
    "read",
    "run",
]

if TYPE_CHECKING:
    from semgx.config.api import run
    from semgx.control.controller import Controller, Observation, Situation
    from semgx.core.errors import SemgxError
    from semgx.core.steps import Step
    from semgx.decoding.decoder import Decoder
    from semgx.decoding.estimates import Estimates
    from semgx.models.learner import Fitted, Learner, Problem
    from semgx.protocols.runner import RunResult
    from semgx.recordings.reading import read
    from semgx.recordings.recording import Channel, Recording
    from semgx.reporting.model_uri import load_decoder
    from semgx.signal.features import Feature, Windows, extract_features


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'semgx' has no attribute '{name}'")
    return getattr(importlib.import_module(f"semgx.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
