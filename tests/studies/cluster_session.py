"""What `test_cluster.py` runs inside its network namespace: a day on a cluster."""

import json
import signal
import sys
from pathlib import Path

import optuna

from semgx.reporting.store import database_url
from tests.support.cluster import output_of, postgres, slurm
from tests.support.mlflow_server import mlflow_server
from tests.support.sweeps import (
    PASSWORD,
    files_with_password,
    logged_runs,
    make_study,
    running_semgx,
    wait_until,
)

PORT = 5000
SERVER = f"http://ann:{PASSWORD}@127.0.0.1:{PORT}"
ON_CLUSTER = ["hydra/launcher=slurm", f"mlflow.uri={SERVER}"]


def ended(command):
    out, err = command.communicate()
    return {"status": command.returncode, "said": out + err}


def slurm_jobs():
    return len(output_of("squeue", "--states=all", "--array", "--noheader").splitlines())


def sweep(study):
    with running_semgx(study, "run", "-m", "model.act=note,raise", *ON_CLUSTER) as command:
        return ended(command) | {"slurm_jobs": slurm_jobs()}


def search(study, storage):
    words = ["search.space.model.ridge=[0,1,2,3]", "model.act=meet"]  # each job waits for the other
    words += ["search.workers=2", "search.name=wide", f"search.storage={storage}"]
    before = slurm_jobs()
    with running_semgx(study, "search", *words, *ON_CLUSTER) as command:
        found = ended(command) | {"slurm_jobs": slurm_jobs() - before}
    if found["status"] == 0:
        trials = optuna.load_study(study_name="wide", storage=database_url(storage, "")).trials
        found["processes"] = len(list(study.glob("met-*")))
        found["states"] = [trial.state.name for trial in trials]
    return found


def interrupted_sweep(study):
    """Ctrl-C while one job trains and two wait in the queue."""
    words = ["model.act=wait", "seed=1,2,3", "hydra.launcher.array_parallelism=1"]
    with running_semgx(study, "run", "-m", *words, *ON_CLUSTER) as command:
        wait_until(lambda: any(study.glob("waiting-*")), command)
        leaks = files_with_password(study / "outputs")
        command.send_signal(signal.SIGINT)
        found = ended(command)
    wait_until(lambda: not output_of("squeue", "--noheader"))
    return found | {"leaks": leaks}


def main(folder):
    study = make_study(folder / "study")
    with (
        postgres(folder, ["mlflow", "optuna"]) as url,
        slurm(folder),
        mlflow_server(folder, database_url(f"{url}/mlflow", ""), PORT),
    ):
        found = {
            "sweep": sweep(study),
            "search": search(study, f"{url}/optuna"),
            "interrupted": interrupted_sweep(study),
            "runs": [
                [run.data.tags["semgx.kind"], run.info.run_name, run.info.status]
                for run in logged_runs(study, SERVER)
            ],
            "leaks": [
                *files_with_password(study / "outputs"),
                *files_with_password(folder / "artifacts"),
            ],
            "reports": len(list(folder.glob("artifacts/**/report.html"))),
            "sqlite_files": [path.name for path in study.rglob("*.db")],
        }
    print(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
