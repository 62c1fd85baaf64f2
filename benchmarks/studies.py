"""The papers' methods on the public recordings, beside plain implementations of them.

Run `semgx data fetch` for each set first, or set SEMGX_DATA.
"""

import contextlib
import logging
import tempfile

import semgx
from benchmarks.tables import print_table

SETS = {
    "elbow, no load": "data=elbow data.where.load_kg=0",
    "elbow, 5 kg": "data=elbow data.where.load_kg=5",
    "elbow, all 8 trials": "data=elbow",
    "force": "data=force",
    "forearm": "data=forearm",
    "wrist": "data=wrist",
}
NO_CONTROLS = "analysis.controls=false"
# RMSE in degrees of a plain prototype: causal Butterworth and notch, 25 Levenberg-Marquardt steps.
ANGLES = [
    ("elbow_4_3_1", "elbow, no load", 14.68),
    ("elbow_4_3_1", "elbow, 5 kg", 9.66),
    ("forearm_15_6_1", "elbow, no load", 9.78),
    ("forearm_15_6_1", "elbow, 5 kg", 8.49),
    ("forearm_15_6_1", "forearm", 12.83),
    ("wrist_15_6_1", "wrist", 6.03),
]
PLAIN_GESTURE_ACCURACY = 0.786
TORQUES = [
    ("torque_5_3_1", "elbow, no load"),
    ("torque_5_3_1", "elbow, 5 kg"),
    ("torque_5_3_1", "elbow, all 8 trials"),
    ("torque_hill", "elbow, all 8 trials"),
    ("torque_linear", "elbow, all 8 trials"),
    ("torque_hill", "force"),
    ("torque_linear", "force"),
]


def score(overrides):
    return semgx.run(f"protocol=train {overrides}").metrics


def angles():
    for experiment, data, plain in ANGLES:
        for settings in ("", "kalman=extended") if experiment == "elbow_4_3_1" else ("",):
            found = score(f"experiment={experiment} {SETS[data]} {NO_CONTROLS} {settings}")
            yield {
                "Study": f"`{experiment}`",
                "Data": data,
                "Settings": f"`{settings}`" if settings else "paper's",
                "Before Kalman (°)": f"{found['raw_rmse']:.2f}",
                "RMSE (°)": f"{found['rmse']:.2f}",
                "R²": f"{found['r2']:.2f}",
                "Plain (°)": f"{plain:.2f}",
                "Ratio": f"{found['rmse'] / plain:.2f}",
            }


def gestures():
    for settings in ("", "trainer=adam"):
        found = score(f"experiment=gesture_12_14_5 data=gestures {settings}")
        shares = {
            "Accuracy (%)": found["accuracy"],
            "Rejected (%)": found["rejected_share"],
            "By example (%)": found["example_accuracy"],
            "Arg-max (%)": found["argmax_accuracy_mean"],
            "Plain arg-max (%)": PLAIN_GESTURE_ACCURACY,
            "Shuffled labels (%)": found["control_shifted_argmax_accuracy"],
        }
        label = f"`{settings}`" if settings else "paper's"
        yield {"Settings": label} | {name: f"{100 * x:.1f}" for name, x in shares.items()}


def torques():
    columns = {
        "RMSE": "rmse",
        "R²": "r2",
        "R², angle only": "control_angle_only_r2",
        "R², EMG only": "control_emg_only_r2",
        "R², shifted EMG": "control_shifted_r2",
    }
    for experiment, data in TORQUES:
        found = score(f"experiment={experiment} {SETS[data]} split=leave_one_trial_out")
        cells = {k: f"{found[name]:.3f}" if name in found else "–" for k, name in columns.items()}
        rule = "passes" if found["passed"] else "fails"
        yield {"Study": f"`{experiment}`", "Data": data, **cells, "Li's rule": rule}


if __name__ == "__main__":
    logging.getLogger("semgx").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for table in (angles, gestures, torques):
            print_table(table())
