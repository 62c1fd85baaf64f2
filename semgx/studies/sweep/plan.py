"""From a command's overrides to the checked jobs of its sweep. Nothing is written yet."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import product
from pathlib import Path

from omegaconf import DictConfig, OmegaConf

from semgx.config.composing import as_typed, compose, config_errors, job_of, resolving
from semgx.config.library import BUILT_IN_CONF, built_in_yaml
from semgx.config.request import Request, parse_override
from semgx.core.errors import SemgxError, listed, require
from semgx.core.files import safe_name
from semgx.reporting.store import OUTPUTS
from semgx.studies.launching import runs_here
from semgx.studies.sweep.jobs import FAILED, Entry, JobResult, Ticket, real_devices
from semgx_devices import DeviceError

SWEEP_TAG = "sweep"
MOST_JOBS = 10_000


@dataclass
class Plan:
    """`name` is the runs' tag `sweep`, and `config` the first job's, which names the launcher."""

    name: str
    folder: Path
    config: DictConfig
    tickets: list[Ticket] = field(default_factory=list)
    refused: list[JobResult] = field(default_factory=list)
    """The jobs with a bad value."""

    @property
    def size(self) -> int:
        return len(self.tickets) + len(self.refused)


def plan_sweep(request: Request) -> Plan:
    """An unknown key or option refuses the whole sweep, and a bad value only its own jobs."""
    composer = _Composer(request)
    first = composer.config([axis[0] for axis in _axes(request.overrides)])
    if params := first.hydra.sweeper.get("params"):
        of_file = [f"{key}={values}" for key, values in params.items()]
        composer = _Composer(request := Request([*of_file, *request.words], request.library))
    axes = _axes(request.overrides)
    with resolving(first):
        folder = request.library.home / Path(first.hydra.sweep.dir).expanduser()
    plan = Plan(f"{datetime.now():%Y-%m-%d_%H-%M-%S-%f}", folder, first)
    if _has_usual_folders(first):
        plan.name = folder.name
    for number, words in enumerate(product(*axes)):
        swept = (as_typed(word) for word, axis in zip(words, axes, strict=True) if len(axis) > 1)
        entry = Entry(number, {word.partition("=")[0]: word.partition("=")[2] for word in swept})
        try:
            plan.tickets.append(_ticket(plan, entry, composer.config(words), request.library.home))
        except (SemgxError, DeviceError) as error:
            if str(error).startswith("Unknown key"):
                raise
            plan.refused.append(JobResult(entry, FAILED, cause=as_typed(str(error))))
    _check(plan)
    return plan


def _axes(overrides: Sequence[str]) -> list[list[str]]:
    """Each key's overrides. As in Hydra, the last mention of a key counts."""
    axes, size = {}, 1
    for word in overrides:
        override = parse_override(word)
        key, words = override.get_key_element(), [word]
        if override.is_sweep_override():
            require(
                override.is_discrete_sweep() and not override.is_hydra_override(),
                f"Cannot sweep {as_typed(word)}. Give an experiment's key a list, as in 4,6,8 or "
                "range(4,9,2). `semgx search` samples from an interval.",
            )
            values = zip(range(MOST_JOBS + 1), override.sweep_string_iterator(), strict=False)
            words = list(dict.fromkeys(f"{key}={value}" for _, value in values))
            require(words, f"{as_typed(word)} gives no value.")
        axes[key], size = words, size * len(words)
    require(size <= MOST_JOBS, f"That is over {MOST_JOBS} jobs. Split it, or use `semgx search`.")
    return list(axes.values())


@dataclass
class _Composer:
    """Composing is slow, so each choice of options is composed once, and values set on a copy."""

    request: Request
    _bases: dict[tuple[str, ...], DictConfig] = field(default_factory=dict)

    def config(self, words: Sequence[str]) -> DictConfig:
        values = [word for word in words if word.startswith("++") and not _is_hydras(word)]
        choices = tuple(word for word in words if word not in values)
        if choices not in self._bases:
            self._bases[choices] = compose(self.request, choices)
        config = copy.deepcopy(self._bases[choices])
        with config_errors():
            for override in map(parse_override, values):
                OmegaConf.update(config, override.key_or_group, override.value(), force_add=True)
        config.hydra.overrides.task = [word for word in words if not _is_hydras(word)]
        return config


def _is_hydras(word: str) -> bool:
    return word.lstrip("+~").startswith(("hydra.", "hydra/"))


def _has_usual_folders(config: DictConfig) -> bool:
    usual = built_in_yaml(BUILT_IN_CONF / "config.yaml")["hydra"]["sweep"]
    return bool(OmegaConf.to_container(config.hydra.sweep) == usual)


def _ticket(plan: Plan, entry: Entry, config: DictConfig, home: Path) -> Ticket:
    hydra = config.hydra
    hydra.job.num, hydra.job.id = entry.number, str(entry.number)
    hydra.job.override_dirname = ",".join(
        f"{key}={safe_name(value)}" for key, value in entry.differences.items()
    )
    with resolving(config):
        if _has_usual_folders(config):
            folder = home / OUTPUTS / safe_name(str(config.name)) / f"{plan.name}_{entry.number}"
        else:
            folder = plan.folder / str(hydra.sweep.subdir)
    hydra.runtime.output_dir = str(folder)
    job = job_of(config, hydra, folder, home)
    name = " ".join(filter(None, [job.experiment.mlflow.run_name, entry.name]))
    job = replace(job, run_name=name or None, tags={SWEEP_TAG: plan.name})
    return Ticket(entry, job, plan.folder / f"error-{entry.number}.txt")


def _check(plan: Plan) -> None:
    if not plan.tickets:
        raise SemgxError(plan.refused[0].cause)
    require(
        len({ticket.job.folder for ticket in plan.tickets}) == len(plan.tickets),
        "hydra.sweep.subdir gives several jobs the same folder. Put ${hydra.job.num} in it.",
    )
    real = {name: None for t in plan.tickets for name in real_devices(t.job.experiment)}
    require(
        not real or runs_here(plan.config),
        f"Jobs that use {listed(real)} must run one at a time, in front of you. Leave out "
        "hydra/launcher, or record first and sweep with protocol=train.",
    )
