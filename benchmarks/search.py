"""A search over 2 to 20 hidden nodes on `data=elbow`: `python -m benchmarks.search [KEY=VALUE…]`.

Run `semgx data fetch elbow` first, or set SEMGX_DATA.

The plain loop gets semgx's features, folds and test trials. For each width it fits a
scaled `MLPRegressor` on each fold, then refits the best width and scores it on the test trials.
It logs and draws nothing. The target is set against scikit-learn's defaults, Adam and ReLU.
The other loops have the experiment's own sigmoid.

Times are CPU seconds on one thread. The search is timed twice: as a whole command in an empty
folder, which imports torch and MLflow and creates both stores, and as a new study after that.
Both include reading and filtering the recordings, MLflow, the winner's run and the reports.
"""

import contextlib
import json
import os
import statistics
import sys
import tempfile
import time
import warnings
from pathlib import Path

from benchmarks.peer import run_module
from benchmarks.tables import print_table, verdict

SEARCH = ["search=hidden_nodes", "data=elbow", "experiment=elbow_4_3_1"]
LOOPS = ["adam, relu", "adam, logistic", "lbfgs, logistic"]
LEAST_SPEED_UP = 5


def with_semgx(*words):
    from semgx.cli.main import main

    def search(name):
        sys.argv[1:] = ["search", *words, f"search.name={name}"]
        assert main() == 0

    search("first")
    whole_s = time.process_time()

    from semgx.recordings import loading

    loading._cache.clear()
    search("second")
    found = json.loads(Path("outputs/searches/second/metrics.json").read_text(encoding="utf-8"))
    scores = {"validation": found["validation_rmse"], "test": found["rmse"]}
    return {"whole_s": whole_s, "work_s": time.process_time() - whole_s, **scores}


def with_plain_loop(solver, activation, *words):
    import numpy as np
    from sklearn.compose import TransformedTargetRegressor
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.metrics import root_mean_squared_error
    from sklearn.neural_network import MLPRegressor
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    from semgx.config.library import Library
    from semgx.config.request import Request
    from semgx.evaluation.splits import Fold
    from semgx.protocols.train import prepare
    from semgx.studies.search.plan import Planner

    start = time.process_time()
    planner = Planner(Request(words, Library(Path.cwd())))
    parts, material = planner.plan().partition, prepare(planner.base.experiment, planner.trials)[0]

    def table(examples):
        inputs = np.concatenate([each.frames.inputs[each.usable] for each in examples])
        return inputs, np.concatenate([each.measured[each.usable] for each in examples])

    def tables(train, test):
        return [table(each) for each in material.examples(Fold("s1", tuple(train), tuple(test)))]

    def rmse(hidden, train, test):
        network = MLPRegressor(hidden_layer_sizes=[hidden], **options)
        scaled = make_pipeline(StandardScaler(), network)
        model = TransformedTargetRegressor(scaled, transformer=StandardScaler()).fit(*train)
        return root_mean_squared_error(test[1], model.predict(test[0]))

    options = {"activation": activation, "solver": solver, "random_state": 0}
    warnings.simplefilter("ignore", ConvergenceWarning)
    seen = np.array(parts.seen)
    folds = [tables(seen[list(each.train)], seen[list(each.test)]) for (each,) in parts.rounds]
    widths = sorted(point["model.hidden"] for point in planner.grid)
    errors = {hidden: statistics.fmean(rmse(hidden, *fold) for fold in folds) for hidden in widths}
    best = min(errors, key=errors.get)
    scores = {"validation": errors[best], "test": rmse(best, *tables(parts.seen, parts.unseen))}
    return {"whole_s": time.process_time(), "work_s": time.process_time() - start, **scores}


def in_new_process(function, *words):
    return run_module(sys.executable, "benchmarks.search", "--child", function.__name__, *words)


def compare(words):
    ours = in_new_process(with_semgx, *words)
    loops = {name: in_new_process(with_plain_loop, *name.split(", "), *words) for name in LOOPS}
    ways = {"`semgx search`": ours} | {f"`MLPRegressor`, {s}": each for s, each in loops.items()}
    print_table(
        {
            " ".join(words): name,
            "Whole process (s)": f"{found['whole_s']:.1f}",
            "After start-up (s)": f"{found['work_s']:.1f}",
            "Winner's validation RMSE (°)": f"{found['validation']:.2f}",
            "Test RMSE (°)": f"{found['test']:.2f}",
        }
        for name, found in ways.items()
    )
    plain = loops[LOOPS[0]]
    ratios = {
        "Times faster, whole process": (plain["whole_s"] / ours["whole_s"], LEAST_SPEED_UP),
        "Times faster, after start-up": (plain["work_s"] / ours["work_s"], LEAST_SPEED_UP),
        "Its test RMSE over semgx's": (plain["test"] / ours["test"], 1),
    }
    print_table(
        {
            "Against the default loop": name,
            "Ratio": f"{ratio:.2f}",
            "Target": verdict(ratio, least),
        }
        for name, (ratio, least) in ratios.items()
    )


if __name__ == "__main__":
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    if sys.argv[1:2] == ["--child"]:
        with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
            print(json.dumps(globals()[sys.argv[2]](*sys.argv[3:])))
    else:
        compare([*SEARCH, *sys.argv[1:]])
