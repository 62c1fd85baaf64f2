"""Each study's time and memory, and the demo's 40 networks against plain autograd."""

import contextlib
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

import semgx
from benchmarks.tables import print_table, verdict
from semgx.config.composing import compose_job
from semgx.config.library import Library
from semgx.config.request import Request
from semgx.evaluation.validation import CrossValidation
from semgx.protocols.train import prepare
from semgx.protocols.trials import trials_of

STUDIES = ["forearm_15_6_1", "wrist_15_6_1", "elbow_4_3_1", "gesture_12_14_5"]
STUDIES += ["torque_5_3_1", "torque_hill", "torque_linear"]
MEASURE = """import resource, sys; from semgx.cli.main import main; status = main(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss); sys.exit(status)"""


class Timed:
    """A learner that keeps its problems and its time."""

    def __init__(self, learner):
        self.learner = learner

    def fit(self, problems, advance):
        start = time.process_time()
        self.problems, self.fitted = problems, self.learner.fit(problems, advance)
        self.seconds = time.process_time() - start
        return self.fitted


def with_autograd(problem, trainer):
    inputs, targets = (torch.tensor(x, dtype=torch.float32) for x in problem.stacked())
    layers = torch.nn.Linear(inputs.shape[1], 6), torch.nn.Tanh(), torch.nn.Linear(6, 1)
    network = torch.nn.Sequential(*layers)
    optimiser = torch.optim.SGD(network.parameters(), trainer.learning_rate)
    for _ in range(trainer.epochs):
        optimiser.zero_grad()
        loss = torch.nn.functional.mse_loss(network(inputs), targets)
        if loss.item() <= trainer.goal:
            break
        loss.backward()
        optimiser.step()
    return loss.item()


def networks():
    recordings = semgx.run("protocol=acquire").recordings
    experiment = compose_job(Request([f"data.path={recordings}"], Library(Path.cwd()))).experiment
    material, recipe = prepare(experiment, trials_of(experiment))
    folds, ours = experiment.split.folds(material.entries, 0), Timed(recipe.learner)
    CrossValidation(material, folds, replace(recipe, learner=ours), False, 0).run()
    start = time.process_time()
    plain_losses = [with_autograd(problem, recipe.learner.trainer) for problem in ours.problems]
    plain_s = time.process_time() - start
    own_loss = np.mean([fitted.losses[-1, 1] for fitted in ours.fitted])
    yield {
        "Networks": str(len(folds)),
        "One by one, with autograd (s)": f"{plain_s:.1f}",
        "semgx (s)": f"{ours.seconds:.1f}",
        "Mean final loss of each": f"{np.mean(plain_losses):.4f}, {own_loss:.4f}",
        "Times faster": f"{plain_s / ours.seconds:.1f}",
        "Target": verdict(plain_s / ours.seconds, 5),
    }


def whole_runs():
    for study in STUDIES:
        start = time.perf_counter()
        command = [sys.executable, "-c", MEASURE, "run", f"experiment={study}"]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        megabytes = int(printed.split()[-1]) / 1024
        yield {
            "Study, on the simulator": f"`{study}`",
            "Wall time (s)": f"{time.perf_counter() - start:.0f}",
            "Peak memory (MB)": f"{megabytes:.0f}",
        }


if __name__ == "__main__":
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        print_table(whole_runs())
        print_table(networks())
