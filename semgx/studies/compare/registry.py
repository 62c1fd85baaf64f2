"""Giving a run's decoder a name and a version in MLflow's model registry."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from semgx.core.errors import listed, require, unknown
from semgx.core.files import safe_name
from semgx.core.secrets import redact
from semgx.recordings.names import naturally
from semgx.reporting.record import RunRecord
from semgx.reporting.run_folder import MODELS, RunFolder
from semgx.reporting.store import Store, reaching
from semgx.studies.compare.runs import PARENT, SHORT_ID, search_all

if TYPE_CHECKING:
    from mlflow.entities import Run

NAME = re.compile(r"\w[\w\-.]{0,199}")
RUN_ID = re.compile(rf"[0-9a-f]{{{SHORT_ID},32}}")


def register(store: Store, source: str, name: str, subject: str | None = None) -> tuple[str, str]:
    """Register a decoder of `source`, a folder or a run's id. Returns its URI and its subject."""
    require(
        NAME.fullmatch(name),
        f"'{name}' cannot be part of a URI. Name the model with letters, digits, _, - and . only.",
    )
    client = store.client
    with reaching(store.uri):
        run, in_folder = _run_of(store, source)
        child = _subject_run(store, run, subject or in_folder)
        owner = child.data.params["subject"]
        assert child.outputs is not None
        model = client.get_logged_model(child.outputs.model_outputs[0].model_id)
        if not client.search_registered_models(f"name = '{name}'"):
            client.create_registered_model(name)
        version = client.create_model_version(
            name,
            model.artifact_location,
            child.info.run_id,
            tags={"subject": owner, "simulated": child.data.tags["simulated"]},
            description=f"The decoder for {owner} of the run {run.info.run_name}.",
            model_id=model.model_id,
        )
    return f"models:/{name}/{version.version}", owner


def _run_of(store: Store, source: str) -> tuple["Run", str | None]:
    """The run, and the subject's folder if `source` is one."""
    folder, subject = Path(source).expanduser().absolute(), None
    if folder.is_dir():
        if folder.parent.name == MODELS and RunFolder(folder.parents[1]).record.is_file():
            folder, subject = folder.parents[1], folder.name
        run_id = RunRecord.read(RunFolder(folder).record).run_id
        advice = f'Name its store with --uri, or log it here with: semgx log "{folder}"'
    else:
        run_id = source.removeprefix("runs:/")
        advice = "`semgx compare` lists the runs."
    require(
        RUN_ID.fullmatch(run_id),
        f"{source} is neither a logged run's folder nor a run's id. {advice}",
    )
    experiments = [each.experiment_id for each in store.client.search_experiments()]
    runs = search_all(store, experiments, f"attributes.run_id LIKE '{run_id}%'")
    require(runs, f"{redact(store.uri)} has no run {run_id}. {advice}")
    require(len(runs) == 1, f"Several ids start with {run_id}. Give the whole id.")
    return runs[0], subject


def _subject_run(store: Store, run: "Run", subject: str | None) -> "Run":
    """The child run that logged this subject's decoder."""
    info = run.info
    children = search_all(store, [info.experiment_id], f"tags.`{PARENT}` = '{info.run_id}'")
    whole = (store.client.get_run(each.info.run_id) for each in (run, *children))
    owners = {
        each.data.params["subject"]: each
        for each in whole
        if each.outputs and each.outputs.model_outputs and "subject" in each.data.params
    }
    require(
        owners,
        f"The run '{info.run_name}' ({info.status}) has no decoder. Name a run that trained one.",
    )
    names = naturally(owners)
    require(
        subject or len(names) == 1,
        f"The run has decoders for {listed(names)}. Choose one, as in --subject {names[0]}.",
    )
    for name in names:
        if subject in (None, name, safe_name(name)):
            return owners[name]
    raise unknown("subject", subject, names)
