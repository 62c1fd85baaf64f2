"""All that is settled before the first trial. Whatever is wrong is refused here."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from semgx.config.building import build
from semgx.config.composing import SEARCH, config_errors
from semgx.config.request import FROM_FILE, Request, parse_override
from semgx.core.errors import SemgxError, require
from semgx.core.files import safe_name
from semgx.core.notices import notify
from semgx.core.secrets import redact
from semgx.evaluation.examples import frames_of
from semgx.evaluation.splits import Entry, entries_of
from semgx.live.server import open_view
from semgx.protocols.acquire import acquire, check_acquire
from semgx.protocols.experiment import Experiment
from semgx.protocols.runner import Job
from semgx.protocols.session.plan import planned_trials
from semgx.protocols.train import check_before_recording, prepare
from semgx.protocols.trials import trials_of
from semgx.recordings.loading import checksum
from semgx.recordings.trial import Trial
from semgx.reporting.record import flattened
from semgx.studies.search.candidates import Candidates
from semgx.studies.search.options import SearchOptions
from semgx.studies.search.partition import Partition, partition, testing_split
from semgx.studies.search.space import Point, Space, words_of

DEFAULT_SPACE, DEFAULT_TRIALS = "hidden_nodes", 40
LARGEST_AUTO_GRID = 100
SPACE = f"{SEARCH}.space."
QUICK_TRAINER = "trainer=levenberg_marquardt"
CHECKSUM = "data_checksum"
NO_EFFECT = ("name", "protocol", "mlflow", "controller", "safety", "track", "analysis")
SETS_THE_TEST = ("experiment", "target", "seed", "data", "subjects", "subsets", "split")
RECORDING = ("acquire", "device")


@dataclass(frozen=True)
class Plan:
    """What every worker needs to know. It holds no password, so that it may be stored."""

    name: str
    folder: Path
    options: SearchOptions
    space: Space
    metric: str
    seed: int
    total: int
    partition: Partition
    simulated: bool


class Planner:
    """Making one checks the config and the space. `plan` records the data if need be."""

    def __init__(self, request: Request) -> None:
        _refuse_sweeps(request)
        self.candidates = Candidates(_words_for_hydra(request), request.library)
        with config_errors():
            node = self.candidates.composed().get(SEARCH)
            section = OmegaConf.to_container(node, resolve=True) if node else {}
        self.options = build(SearchOptions, section, SEARCH)
        self.space = _space_of(self.options, request)
        if _leaves_training_open(request, self.space):
            notify(
                f"No experiment or trainer is named, so the search uses {QUICK_TRAINER}, which is "
                "far quicker than the default experiment's own."
            )
            self.candidates = Candidates([*self.candidates.words, QUICK_TRAINER], request.library)
        if self.options.sampler == "auto":
            is_small = self.space.size <= LARGEST_AUTO_GRID
            self.options = replace(self.options, sampler="grid" if is_small else "tpe")
        self.base = self._base_job()
        self._config = self.base.config  # before the search sets the split and the data's folder
        experiment = self.base.experiment
        self._metric = self.options.metric_for(experiment.target)
        self.grid = self.space.grid(experiment.seed) if self.options.sampler == "grid" else []
        self._records = experiment.needs_recordings
        self.trials: list[Trial] = [] if self._records else trials_of(experiment)
        if self._records:
            self._check_session(experiment)
        else:
            self._partition(entries_of(self.trials))
        for point in self.space.examples():
            self._check(point)
        self._digest = hashlib.sha256(json.dumps(self.identity()).encode()).hexdigest()[:8]
        self.name = self.options.name or f"{experiment.name}-{self._digest}"
        self.home = self.base.outputs / "searches" / safe_name(self.name)

    def identity(self) -> dict[str, str]:
        """All that a score depends on. A study resumes only where this is the same."""
        ignored = (*NO_EFFECT, *(() if self._records else RECORDING))
        config = flattened(redact({k: v for k, v in self._config.items() if k not in ignored}))
        found = {f"search.space.{each.key}": str(each) for each in self.space.dimensions}
        free = ("data.path", "acquire.redo", *self.space.keys)
        found |= {key: value for key, value in config.items() if key not in free}
        found["search.metric"] = self._metric
        found["search.folds"] = str(self.options.folds)
        found["search.objective"] = self.options.objective
        return found | ({CHECKSUM: checksum(self.trials)} if self.trials else {})

    def plan(self) -> Plan:
        if self._records:
            self._record(self.base.experiment)
        division = self._partition(entries_of(self.trials))
        self.base = self.candidates.job({})
        total = self.options.trials or len(self.grid) or DEFAULT_TRIALS
        if self.grid and total > len(self.grid):
            notify(f"The grid has {len(self.grid)} points, so that is the number of trials.")
            total = len(self.grid)
        options = replace(self.options, storage=redact(self.options.storage))
        seed, simulated = self.base.experiment.seed, any(t.simulated for t in self.trials)
        return Plan(
            self.name,
            self.home,
            options,
            self.space,
            self._metric,
            seed,
            total,
            division,
            simulated,
        )

    def _base_job(self) -> Job:
        protocol = self.candidates.job({}).experiment.protocol.name
        require(
            protocol in ("full", "train"),
            f"A search trains decoders, so it cannot run protocol={protocol}. Leave that out.",
        )
        self.candidates.pins["protocol.name"] = "train"  # no robot moves
        job = self.candidates.job({})
        require(
            protocol == "full" or not job.experiment.needs_recordings,
            "With protocol=train, say which recordings to search on: data.path=DIR.",
        )
        return job

    def _partition(self, entries: Sequence[Entry]) -> Partition:
        experiment = self.base.experiment
        split = testing_split(experiment.split, entries)
        self.candidates.pins["split.name"] = split.name
        return partition(split, entries, self.options.folds, experiment.seed)

    def _check_session(self, e: Experiment) -> None:
        check_acquire(e.acquire, e.device, e.recorded_subjects, e.recorded_muscles, e.target)
        if e.acquire.path is None:
            names, trials = e.recorded_subjects.names or (), planned_trials(e.acquire)
            self._partition([Entry(subject, trial) for subject in names for trial in trials])

    def _check(self, point: Point) -> None:
        try:
            experiment = self.candidates.job(point).experiment
            if self._records:
                check_before_recording(experiment)
            else:
                trials = trials_of(experiment)
                recipe = prepare(experiment, trials)[1]
                front_end = recipe.extraction.front_end(trials[0].rate_hz, len(trials[0].muscles))
                recipe.inputs.components_of(len(front_end.columns))
                frames_of(min(trials, key=lambda trial: trial.duration_s), recipe.extraction)
        except SemgxError as error:
            raise SemgxError(
                f"The search space holds {' '.join(words_of(point))}, which cannot run: {error}"
            ) from None

    def _record(self, e: Experiment) -> None:
        """Once for the study: a resumed search finds the recordings, and keeps them."""
        session = e.acquire, e.device, e.recorded_subjects, e.recorded_muscles, e.target
        with open_view(e.track.view, e.track.port) as view:
            folder = acquire(*session, self.home / f"recordings-{self._digest}", e.seed, view)
        self.candidates.pins["data.path"] = str(folder)
        self.trials = trials_of(e.reading(str(folder)))


def _refuse_sweeps(request: Request) -> None:
    for override in map(parse_override, request.overrides):
        key = override.key_or_group.removeprefix(SPACE)
        require(
            not override.is_sweep_override(),
            f"{key} has several values, but a search is no sweep. To search them, list them in "
            f"its space: search.space.{key}=[A,B]",
        )


def _typed_space(request: Request) -> dict[str, Any]:
    """The command's `search.space.…` by key. Hydra could not put a list in place of a range."""
    overrides = map(parse_override, filter(_is_of_space, request.overrides))
    return {
        each.key_or_group.removeprefix(SPACE): None if each.is_delete() else each.value()
        for each in overrides
    }


def _is_of_space(word: str) -> bool:
    return word.lstrip("+~").startswith(SPACE)


def _words_for_hydra(request: Request) -> list[str]:
    """With the default space, unless the command or its experiment brings one."""
    typed = _typed_space(request)
    named = any(word.lstrip("+").startswith(f"{SEARCH}=") for word in request.words) or any(
        "space" in (node.get(SEARCH) or ())
        or any(f"override /{SEARCH}" in entry for entry in node["defaults"])
        for node in request.experiments.values()
    )
    adjusts_default = any(key.startswith("model.hidden.") for key in typed)
    default = [] if named or (typed and not adjusts_default) else [f"{SEARCH}={DEFAULT_SPACE}"]
    return [*(word for word in request.words if not _is_of_space(word)), *default]


def _leaves_training_open(request: Request, space: Space) -> bool:
    """Whether the user has chosen no experiment, no model and nothing about the trainer."""
    by_default = len(request.overrides) > len(request.words)
    keys = [*space.keys, *(word.partition("=")[0].lstrip("+") for word in request.words)]
    chosen = any(key in ("model", "model._target_") or key.startswith("trainer") for key in keys)
    return by_default and FROM_FILE not in request.experiments and not chosen


def _space_of(options: SearchOptions, request: Request) -> Space:
    """A key that the command sets stays at that value."""
    whole = Space.parse(options.space, _typed_space(request))
    fixed = {word.partition("=")[0].lstrip("+") for word in request.words}
    for key in whole.keys:
        top = key.replace("/", ".").partition(".")[0]
        require(
            top not in (*SETS_THE_TEST, *RECORDING),
            f"{key} cannot be searched: it decides which data are scored, so the errors would "
            f"not be comparable. Sweep it instead: semgx run -m {key}=A,B",
        )
        require(
            top not in (*NO_EFFECT, SEARCH, "hydra"),
            f"{key} cannot be searched: it has no effect on a decoder's validation error.",
        )
        if key in fixed:
            notify(f"The command sets {key}, so that is not searched.")
    space = Space(tuple(each for each in whole.dimensions if each.key not in fixed))
    require(
        space.dimensions,
        "There is nothing to search. Choose a space from `semgx list search`, or add a key: "
        "search.space.model.hidden=[2,4,8].",
    )
    return space
