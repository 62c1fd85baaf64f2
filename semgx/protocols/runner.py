"""One job: run its stages, then write its folder and log it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from semgx.core.errors import SemgxError
from semgx.core.files import safe_name
from semgx.core.notices import collect_notices, notify
from semgx.core.secrets import redact
from semgx.core.version import __version__
from semgx.evaluation.effort import effort_of, fatigue_of
from semgx.evaluation.scores import Outcome
from semgx.evaluation.splits import entries_of
from semgx.live.server import open_view
from semgx.protocols.experiment import Experiment
from semgx.protocols.stages import Stages
from semgx.recordings.loading import checksum
from semgx.reporting.findings import Findings
from semgx.reporting.mlflow_log import LoggedRun
from semgx.reporting.record import RunRecord, flattened
from semgx.reporting.run_folder import RunFolder
from semgx.reporting.store import Store

LONGEST_RUN_NAME = 120
FINGERPRINT = "semgx.fingerprint"


@dataclass(frozen=True)
class Job:
    """An experiment, where its results go, and how it was asked for."""

    experiment: Experiment
    config: Mapping[str, Any]
    """The resolved config from which `experiment` was built."""
    folder: Path
    outputs: Path
    """The folder that holds the stores."""
    overrides: tuple[str, ...] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    """The option chosen in each config group."""
    run_name: str | None = None
    tags: Mapping[str, str] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """The same for jobs that do the same work, wherever they log it."""
        config = {key: value for key, value in self.config.items() if key != "mlflow"}
        text = json.dumps([__version__, redact(config)], default=str)
        return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class RunResult:
    """What `semgx.run` returns."""

    metrics: dict[str, float]
    """The same as `metrics.json`."""
    folder: Path
    report: Path | None
    """`report.html`; None after `protocol=acquire`."""
    models: dict[str, Path]
    """Each subject's model folder."""
    recordings: Path | None
    """Where the acquired recordings are."""
    run_id: str
    """The run in MLflow."""
    findings: Findings | None = field(repr=False)


def run_job(job: Job) -> RunResult:
    """Bad input is refused before anything is written. Any later failure marks the MLflow run."""
    experiment = job.experiment
    # With one thread, parallel jobs do not fight, and results match on any number of cores.
    with collect_notices() as notices, threadpool_limits(1):
        stages = Stages(experiment, job.outputs / safe_name(experiment.name))
        stages.probe()
        store = Store.open(experiment.mlflow.uri, job.outputs)
        folder, record = RunFolder(job.folder), _record(job, stages)
        folder.make_room(keep_recordings=experiment.protocol.name in ("train", "track"))
        folder.write_config(_repeatable(job, stages))
        with LoggedRun(store, record, folder) as logged:
            with open_view(experiment.track.view, experiment.track.port) as view:
                stages.acquire(folder.recordings, view)
                stages.train()
                models = folder.write_models(stages.decoders) if stages.validation.final else {}
                stages.track(folder.live_recordings, view)
            findings = _findings(job, stages, notices)
            record.describe(findings, checksum(stages.trials) if stages.trials else None)
            if findings:
                folder.write_results(findings, record)
            logged.log_results()
            if stages.fault:
                raise SemgxError(
                    f"The robot was stopped: {stages.fault}\nResults so far: {folder.path}"
                )
    report = folder.report if findings else None
    metrics = findings.metrics if findings else {}
    return RunResult(
        metrics, folder.path, report, models, stages.recordings, record.run_id, findings
    )


def _repeatable(job: Job, stages: Stages) -> dict[str, Any]:
    """The config with the data's folder spelled out, so that it repeats the run from anywhere."""
    config: dict[str, Any] = redact(dict(job.config))
    if path := job.experiment.data.path or stages.recordings:
        config["data"]["path"] = str(Path(path).expanduser().absolute())
    return config


def _record(job: Job, stages: Stages) -> RunRecord:
    experiment, overrides = job.experiment, redact(job.overrides)
    differences = [word for word in overrides if not word.startswith(("experiment=", "mlflow."))]
    name = job.run_name or experiment.mlflow.run_name or " ".join(differences) or experiment.name
    params = flattened(redact(dict(job.config))) | dict(job.choices)
    params["overrides"] = " ".join(overrides)
    tags = {FINGERPRINT: job.fingerprint, **job.tags}
    return RunRecord.new(experiment.name, name[:LONGEST_RUN_NAME], params, tags, stages.simulated)


def _findings(job: Job, stages: Stages, notices: list[str]) -> Findings | None:
    experiment, validation = job.experiment, stages.validation
    if not (validation.predictions or stages.traces):
        return None
    analysis, trials = experiment.analysis, stages.trials
    fatigue = [found for trial in trials if (found := fatigue_of(trial, analysis.fatigue_limit))]
    if tired := [f"{each.subject}/{each.trial}" for each in fatigue if each.warned]:
        notify(
            f"Possible fatigue: the median frequency fell by more than "
            f"{analysis.fatigue_limit:.0%} in {len(tired)} of {len(trials)} trials, first in "
            f"{tired[0]}."
        )
    if left_out := sum(each.left_out for each in validation.predictions):
        notify(f"{left_out} held-out windows touch a gap or have no target, and are not scored.")
    return Findings(
        title=experiment.name,
        data=experiment.data.name,
        split=experiment.split.settle(entries_of(trials)) if validation.predictions else None,
        simulated=stages.simulated,
        decoder=next(iter(stages.decoders.values())),
        outcome=Outcome(
            experiment.target, validation.predictions, validation.controls, stages.traces
        ),
        trained=validation.trained,
        fatigue=fatigue,
        effort=effort_of(trials, analysis.condition),
        notices=list(notices),
    )
