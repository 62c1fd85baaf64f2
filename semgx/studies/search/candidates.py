"""From a point of the space to the job that it stands for."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from semgx.config.composing import SEARCH, compose, config_errors, job_of
from semgx.config.library import Library
from semgx.config.request import Request
from semgx.protocols.runner import Job
from semgx.studies.search.space import typed, words_of

NOT_THE_EXPERIMENTS = (f"{SEARCH}=", f"{SEARCH}.", "hydra.", "hydra/")


@dataclass(eq=False)
class Candidates:
    """`words` are the command's. `pins` are keys that the search sets in every job."""

    words: Sequence[str]
    library: Library
    pins: dict[str, Any] = field(default_factory=dict)
    _composed: dict[tuple[str, ...], DictConfig] = field(default_factory=dict, init=False)

    def composed(self, *choices: str) -> DictConfig:
        """Composing is slow, so it is done once for each set of `group=option` words."""
        if choices not in self._composed:
            self._composed[choices] = compose(Request([*self.words, *choices], self.library))
        return self._composed[choices]

    def job(self, point: Mapping[str, Any]) -> Job:
        """The checked job, still without a folder."""
        groups = [key for key in point if key in self.library.groups]
        config = copy.deepcopy(self.composed(*(f"{key}={typed(point[key])}" for key in groups)))
        values = {key: value for key, value in point.items() if key not in groups}
        with config_errors():
            for key, value in (values | self.pins).items():
                OmegaConf.update(config, key, value, merge=False, force_add=True)
        job = job_of(config, config.hydra, Path(), self.library.home)
        own = [word for word in job.overrides if not word.startswith(NOT_THE_EXPERIMENTS)]
        pinned = {name: job.config[name]["name"] for name in ("protocol", "split")}
        return replace(job, overrides=(*own, *words_of(values)), choices={**job.choices, **pinned})
