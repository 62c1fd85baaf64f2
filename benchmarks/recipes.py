"""The recipes' accuracy on the public data: `python -m benchmarks.recipes [TABLE…] [key=value…]`.

The tables are angle, gesture, subjects and torque, and together take about seven minutes. Each
figure comes from `semgx.run`, which also gets any `key=value`, such as `seed=1`. LibEMG 2.0.3's
figures were measured beforehand, with its best features and model picked on the test folds.
"""

import contextlib
import sys
import tempfile
import time
from statistics import geometric_mean

import semgx
from benchmarks.tables import print_table

Rows = list[dict[str, str]]

SETS = {
    "elbow, no load": "data=elbow data.trials=[trial1,trial2,trial3,trial4]",
    "elbow, 5 kg": "data=elbow data.trials=[trial5,trial6,trial7,trial8]",
    "elbow, all 8 trials": "data=elbow",
    "forearm": "data=forearm",
    "wrist": "data=wrist",
    "force": "data=force",
}
LIBEMG_RMSE_DEG = dict(zip(SETS, [8.66, 9.25, 11.00, 12.76, 5.87], strict=False))
LIBEMG_ACCURACY = 0.872
ANGLE_TARGET, GESTURE_TARGET = 0.70, 0.91
NO_CONTROLS = "analysis.controls=false"
GESTURES = "experiment=gesture data=gestures"
NEW_SUBJECT = "split=leave_one_subject_out split.test='test/*'"
CALIBRATED = f"{NEW_SUBJECT} split.calibration='train/rep0_*'"
SUBJECT_SPLITS = {
    "Other subjects": NEW_SUBJECT,
    "Other subjects; one own repetition sets the channels' gains": CALIBRATED,
    "Other subjects; it sets the gains and trains": f"{CALIBRATED} split.train_on_calibration=true",
    "One own repetition alone": "data.trials=['train/rep0_*','test/*']",
}


def train(overrides: str) -> semgx.RunResult:
    extra = [word for word in sys.argv[1:] if "=" in word]
    return semgx.run(["protocol=train", *overrides.split(), *extra])


def judged(text: str, met: bool) -> str:
    return f"{text} ({'met' if met else 'MISSED'})"


def angle() -> Rows:
    rows, ratios = [], []
    for name, peer in LIBEMG_RMSE_DEG.items():
        start = time.process_time()
        metrics = train(f"experiment=angle {SETS[name]}").metrics
        ratios.append(metrics["rmse"] / peer)
        rows.append(
            {
                "Set": name,
                "angle, RMSE (°)": f"{metrics['rmse']:.2f}",
                "LibEMG's best": f"{peer:.2f}",
                "Ratio": judged(f"{ratios[-1]:.2f}", ratios[-1] <= 1),
                "R²": f"{metrics['r2']:.3f}",
                "R² with shifted EMG": f"{metrics.get('control_shifted_r2', float('nan')):.2f}",
                "CPU time of the run (s)": f"{time.process_time() - start:.0f}",
            }
        )
    mean = geometric_mean(ratios)
    last = {"Set": "Geometric mean", "Ratio": judged(f"{mean:.3f}", mean <= ANGLE_TARGET)}
    return [*rows, dict.fromkeys(rows[0], "") | last]


def by_subject(result: semgx.RunResult, metric: str) -> tuple[dict[str, str], float]:
    """Each subject's share in %, with their mean; and that mean."""
    shares = {name: own[metric] for name, own in result.findings.scores.subjects.items()}
    mean = sum(shares.values()) / len(shares)
    return {name: f"{100 * share:.1f}" for name, share in (shares | {"Mean": mean}).items()}, mean


def gesture() -> Rows:
    result = train(GESTURES)
    cells, mean = by_subject(result, "accuracy")
    cells["Mean"] = judged(cells["Mean"], mean >= GESTURE_TARGET)
    rows = {"gesture, each window alone": cells}
    rows["LibEMG's best"] = dict.fromkeys(cells, "") | {"Mean": f"{100 * LIBEMG_ACCURACY:.1f}"}
    for label, metric in {
        "After rejection and voting: right": "voted_accuracy",
        "After rejection and voting: rejected": "voted_rejected_share",
        "After rejection and voting: right, of those accepted": "voted_accepted_accuracy",
        "Control: shuffled labels": "control_shifted_accuracy",
    }.items():
        if metric in result.metrics:
            rows[label] = by_subject(result, metric)[0]
    return [{"Train to test session (%)": label} | cells for label, cells in rows.items()]


def subjects() -> Rows:
    return [
        {"Test session (%), trained on": label}
        | by_subject(train(f"{GESTURES} {NO_CONTROLS} {overrides}"), "accuracy")[0]
        for label, overrides in SUBJECT_SPLITS.items()
    ]


def torque() -> Rows:
    rows = []
    for name in (name for name in SETS if name.startswith(("elbow", "force"))):
        ours = train(f"experiment=torque {SETS[name]}").metrics
        peers = {
            peer: train(f"experiment={peer} {SETS[name]} {NO_CONTROLS}").metrics["rmse"]
            for peer in ("torque_linear", "torque_hill")
        }
        ratio = ours["rmse"] / min(peers.values())
        rows.append(
            {"Set": name, "torque, RMSE": f"{ours['rmse']:.3f}"}
            | {peer: f"{rmse:.3f}" for peer, rmse in peers.items()}
            | {"Ratio to the better": judged(f"{ratio:.2f}", ratio < 1), "R²": f"{ours['r2']:.3f}"}
            | {"R² with shifted EMG": f"{ours.get('control_shifted_r2', float('nan')):.2f}"}
        )
    return rows


def main() -> None:
    tables = {table.__name__: table for table in (angle, gesture, subjects, torque)}
    chosen = [tables[word] for word in sys.argv[1:] if "=" not in word] or tables.values()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for table in chosen:
            print_table(table())


if __name__ == "__main__":
    main()
