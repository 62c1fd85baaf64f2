"""Small made-up trials, and quick runs on them."""

from pathlib import Path

import numpy as np

from semgx.config.composing import compose_job
from semgx.config.library import Library
from semgx.config.request import Request
from semgx.protocols.train import plan_training
from semgx.recordings.trial import Series, Trial

RATE_HZ = 500.0
MUSCLES = ("biceps", "triceps", "brachioradialis")
QUICK = ["subjects.names=[s1]", "acquire.trials=3", "trainer.epochs=10"]


def made_up_trial(subject="s1", name="trial1", seed=0, seconds=6.0, gain=1.0, label=None):
    """Noise whose size follows a wandering angle, or else says which of three classes it is."""
    generator = np.random.default_rng(seed)
    time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    share = 0.5 + 0.5 * np.sin(generator.uniform(1.5, 3.5) * time_s + generator.uniform(0, 6))
    sizes = np.column_stack([0.1 + share, 1.1 - share, 0.2 + share**2])
    targets = {"angle": Series(time_s[::5], 90 * share[::5], "deg")}
    targets["torque"] = Series(time_s[::5], 4 * share[::5] ** 2, "N·m")
    if label is not None:
        sizes = 0.2 + np.eye(3)[label]
        targets = {"labels": Series(time_s, np.full(len(time_s), float(label)))}
        targets["classes"] = ("open", "close", "pinch")
    emg = 2.5 + gain * sizes * generator.standard_normal((len(time_s), 3))
    return Trial(subject, name, emg, RATE_HZ, MUSCLES, ("mV",) * 3, **targets)


def made_up_trials(count=4, subject="s1", first_seed=0, **options):
    return [
        made_up_trial(subject, f"trial{n + 1}", first_seed + n, **options) for n in range(count)
    ]


def made_up_gestures(repetitions=3):
    return [
        made_up_trial(
            name=f"{part}_{n}_{label}",
            seed=hash((len(part), n, label)) % 999,
            seconds=2,
            label=label,
        )
        for part in ("train", "test")
        for n in range(repetitions)
        for label in range(3)
    ]


def experiment_of(*overrides):
    return compose_job(Request(overrides, Library(Path.cwd()))).experiment


def validate(trials, *overrides):
    """Cross-validate in memory, with no folder and no MLflow."""
    return plan_training(experiment_of(*overrides), trials).run()


def write_csv(path, trial, with_angle=True):
    path.parent.mkdir(parents=True, exist_ok=True)
    columns, names = [trial.time_s, *trial.emg.T], ["time_s", *(f"{m} (mV)" for m in trial.muscles)]
    if with_angle:
        columns.append(trial.angle.interpolated(trial.time_s))
        names.append("angle (deg)")
    np.savetxt(path, np.column_stack(columns), "%.6f", ",", header=",".join(names), comments="")
    return path


def write_folder(folder, trials):
    for trial in trials:
        write_csv(folder / trial.subject / f"{trial.name}.csv", trial)
    return ["data=files", f"data.path={folder}", "data.target=angle"]
