"""Hydra at work: from a request to a composed config, and from that to a job."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar
from unittest import mock

import hydra
import yaml
from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from semgx.config.building import TARGET, build, defaults_of
from semgx.config.library import BUILT_IN_CONF, EXPERIMENT, built_in_yaml
from semgx.config.request import FROM_FILE, Request
from semgx.core.errors import SemgxError, import_extra
from semgx.core.files import safe_name
from semgx.core.secrets import redact
from semgx.protocols.experiment import Experiment
from semgx.protocols.runner import Job
from semgx.reporting.store import OUTPUTS

PRIMARY, PACKAGE, HYDRA_VERSION = "semgx", "semgx.conf", "1.3"
SEARCH = "search"
SEVERAL_VALUES = re.compile(r"(?:Ambiguous value for argument|Sweep parameters) '(.+)'")

OmegaConf.register_new_resolver("safe_name", lambda name: safe_name(str(name)), replace=True)


class OwnFoldersFirst(SearchPathPlugin):
    """Hydra would let a built-in option hide the user's file of the same name."""

    folders: ClassVar[list[Path]] = []

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for folder in reversed(self.folders):
            search_path.prepend(PRIMARY, f"file://{folder.absolute()}")
        if self.folders:  # the experiments, as `Request` read them, come before their own files
            search_path.prepend("schema", "structured://")


@contextmanager
def config_errors() -> Iterator[None]:
    """Hydra's and OmegaConf's complaints are about the user's config."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, UnicodeError) as error:
        lines = str(error).split("Config search path")[0].strip().splitlines()
        cause = str(error.__cause__ or "").splitlines()[:1]
        said = dict.fromkeys(line for line in [*lines[:5], *cause] if "object_type" not in line)
        message = as_typed("The config cannot be composed: " + "\n".join(said))
        if several := SEVERAL_VALUES.search(message):
            message = (
                f"{several[1]} gives several values. Add -m to run each in turn. A list is "
                "written [a,b], and text with a comma needs two pairs of quotes: \"key='a,b'\"."
            )
        raise SemgxError(message) from None


def as_typed(text: str) -> str:
    """Hydra's words about overrides, without passwords or the `++` that `Request` put in."""
    return str(redact(re.sub(r"(?<![\w+])\+\+(?=\w)", "", text)))


@contextmanager
def _serving(request: Request) -> Iterator[None]:
    """Show Hydra this request's configs, and leave a caller's own Hydra app as it was."""
    store, running = ConfigStore.instance(), GlobalHydra.instance().hydra
    earlier = store.repo.pop(EXPERIMENT, None)
    GlobalHydra.instance().clear()
    Plugins.instance().register(OwnFoldersFirst)
    OwnFoldersFirst.folders = request.library.own_folders
    try:
        with config_errors():
            if f"{PRIMARY}.yaml" not in store.repo:
                store.store(
                    PRIMARY, defaults_of(Experiment) | built_in_yaml(BUILT_IN_CONF / "config.yaml")
                )
            for name, node in request.experiments.items():
                store.store(name, node, group=EXPERIMENT, package="_global_")
            yield
    finally:
        OwnFoldersFirst.folders = []
        GlobalHydra.instance().hydra = running
        store.repo.pop(EXPERIMENT, None)
        store.repo.update({EXPERIMENT: earlier} if earlier else {})


def compose(request: Request, overrides: Sequence[str] | None = None) -> DictConfig:
    """One job's config, with Hydra's own under `hydra`. `overrides` picks one job of a sweep."""
    words = list(request.overrides if overrides is None else overrides)
    if any(re.match(r"hydra/launcher=(slurm|submitit)", word) for word in words):
        import_extra("hydra_plugins.hydra_submitit_launcher", "cluster")
    with _serving(request), hydra.initialize_config_module(PACKAGE, "semgx", HYDRA_VERSION):
        return hydra.compose(PRIMARY, words, return_hydra_config=True)


def run_hydra_app(
    request: Request, flags: Sequence[str], task: Callable[[DictConfig], Any]
) -> None:
    """Let Hydra's own command line do the work: `--multirun`, `--cfg`, `--info`, launchers."""
    arguments = ["semgx", *request.overrides, *flags]
    with (
        _serving(request),
        mock.patch.object(sys, "argv", arguments),
        mock.patch.dict(os.environ, HYDRA_FULL_ERROR="1"),  # raise errors, instead of printing them
    ):
        hydra.main(f"pkg://{PACKAGE}", PRIMARY, HYDRA_VERSION)(task)()


@contextmanager
def resolving(config: DictConfig) -> Iterator[None]:
    """Let `${hydra:…}` in this config work, as it does inside a Hydra app."""
    current = HydraConfig.instance()
    earlier = current.cfg
    if "hydra" in config:
        current.cfg = config  # type: ignore[assignment]
    try:
        with config_errors():
            yield
    finally:
        current.cfg = earlier


def plain_config(config: DictConfig) -> dict[str, Any]:
    """The resolved config as plain data, without Hydra's own keys or the search."""
    with resolving(config):
        keys = [key for key in config if key not in ("hydra", SEARCH)]
        values = {str(key): config[key] for key in keys}
        return {
            key: OmegaConf.to_container(value, resolve=True, throw_on_missing=True)
            if OmegaConf.is_config(value)
            else value
            for key, value in values.items()
        }


def build_experiment(config: dict[str, Any]) -> Experiment:
    """Check a plain config. A scikit-learn estimator may stand directly in `model._target_`."""
    model = config.get("model")
    if isinstance(model, dict) and str(model.get(TARGET)).startswith("sklearn."):
        learner = {TARGET: "semgx.models.sklearn_model.SklearnLearner", "estimator": model}
        config = config | {"model": learner | {"name": model.get("name", "sklearn")}}
    return build(Experiment, config)


def job_of(config: DictConfig, hydra_config: Any, folder: Path, home: Path) -> Job:
    """The checked job. `hydra_config` is Hydra's own part of it, and `home` holds `outputs/`."""
    plain = plain_config(config)
    choices = {
        group.replace("/", "."): option
        for group, option in hydra_config.runtime.choices.items()
        if option not in (None, FROM_FILE)
        and not group.startswith(("hydra/", SEARCH))
        and "@" not in group
    }
    words = [word.removeprefix("++") for word in hydra_config.overrides.task]
    overrides = tuple(word for word in words if word != f"{EXPERIMENT}={FROM_FILE}")
    return Job(build_experiment(plain), plain, home / folder, home / OUTPUTS, overrides, choices)


def compose_job(request: Request) -> Job:
    """The job of a single run."""
    return single_job(compose(request), request.library.home)


def single_job(config: DictConfig, home: Path) -> Job:
    """The job that writes to `hydra.run.dir`."""
    with resolving(config):
        folder = Path(config.hydra.run.dir).expanduser()
        config.hydra.runtime.output_dir = str(home / folder)
    return job_of(config, config.hydra, folder, home)
