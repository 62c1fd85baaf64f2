"""Keep what this version offers and stores: `python -m tests.release.freeze`."""

import contextlib
import shutil
import tempfile
from pathlib import Path

import semgx
from semgx.config.library import BUILT_IN_EXPERIMENTS
from tests.release.surface import surface
from tests.support.shell import run_semgx

KEPT = Path(__file__).parent / semgx.__version__
SMALL = "subjects=one acquire.trials=2 acquire.period_s=0.7 acquire.hold_s=0.05 acquire.cycles=1"
QUICK = "analysis.controls=false trainer.epochs=40"
NARROW = {"angle": "model.hidden=6", "gesture": "model.hidden=6", "torque": "model.hidden=6"}


def keep_model(name):
    result = semgx.run(f"experiment={name} {SMALL} {QUICK} {NARROW.get(name, '')}")
    folder = KEPT / "models" / name
    shutil.copytree(result.models["s1"], folder / "model")
    trial = min(result.recordings.glob("s1/*.csv"))
    for path in (trial, trial.with_suffix(".json")):
        shutil.copy(path, folder / f"trial{path.suffix}")
    outcome = run_semgx("predict", folder / "model", folder / "trial.csv")
    (folder / "estimates.csv").write_text(outcome.out, encoding="utf-8")


def keep_run():
    """With its data's path made relative, so that it repeats from inside its folder."""
    folder = semgx.run(f"experiment=elbow_4_3_1 {SMALL} hydra.run.dir=run").folder
    for name in ("config.yaml", "run.json", "report.html"):
        text = (folder / name).read_text(encoding="utf-8")
        (folder / name).write_text(text.replace(f"{folder}/", ""), encoding="utf-8")
    shutil.copytree(folder, KEPT / "run")


if __name__ == "__main__":
    KEPT.mkdir()  # a release is never frozen again
    (KEPT / "surface.txt").write_text("\n".join(sorted(surface())) + "\n", encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        keep_run()
        for path in sorted(BUILT_IN_EXPERIMENTS.glob("*.yaml")):
            if path.stem not in ("wrist_15_6_1", "elbow_assistance"):  # the same steps as others
                keep_model(path.stem)
