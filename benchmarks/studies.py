"""The papers' methods on the public recordings, beside plain implementations of them.

Run `semgx data fetch` for each set first, or set SEMGX_DATA.
"""

import contextlib
import logging
import tempfile

import semgx

SETS = {
    "elbow, no load": "data=elbow data.where.load_kg=0",
    "elbow, 5 kg": "data=elbow data.where.load_kg=5",
    "forearm": "data=forearm",
    "wrist": "data=wrist",
}
BETTER = "preprocess=butterworth trainer=levenberg_marquardt"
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
    ("torque_5_3_1", "elbow"),
    ("torque_hill", "elbow"),
    ("torque_linear", "elbow"),
    ("torque_hill", "force"),
    ("torque_linear", "force"),
]


def score(overrides):
    return semgx.run(f"protocol=train {overrides}").metrics


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def angles():
    header("Study", "Data", "Settings", "Before Kalman", "RMSE (°)", "Plain", "Ratio (target 1.15)")
    for experiment, data, plain in ANGLES:
        for settings in ("", BETTER) if experiment != "elbow_4_3_1" else ("", "kalman=extended"):
            found = score(
                f"experiment={experiment} {SETS[data]} analysis.controls=false {settings}"
            )
            errors = (f"{found[name]:.2f}" for name in ("raw_rmse", "rmse"))
            label = {"": "paper's", BETTER: "override"}.get(settings, f"`{settings}`")
            row(f"`{experiment}`", data, label, *errors, plain, f"{found['rmse'] / plain:.2f}")


def gestures():
    header("Settings", "Accuracy (%)", "Rejected (%)", "Arg-max (%)", "Plain", "Shuffled labels")
    for settings in ("", "trainer=levenberg_marquardt", "trainer=adam"):
        found = score(f"experiment=gesture_12_14_5 data=gestures {settings}")
        shares = [found[name] for name in ("accuracy", "rejected_share", "argmax_accuracy")]
        shares += [PLAIN_GESTURE_ACCURACY, found["control_shifted_argmax_accuracy"]]
        row(f"`{settings}`" if settings else "paper's", *(f"{100 * x:.1f}" for x in shares))


def torques():
    header("Study", "Data", "RMSE", "R²", "R² angle only", "R² EMG only", "R² shifted EMG")
    for experiment, data in TORQUES:
        found = score(f"experiment={experiment} data={data} split=leave_one_trial_out")
        names = ["rmse", "r2", *(f"control_{c}_r2" for c in ("angle_only", "emg_only", "shifted"))]
        row(f"`{experiment}`", data, *(f"{found[n]:.3f}" if n in found else "–" for n in names))


if __name__ == "__main__":
    logging.getLogger("semgx").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        angles()
        gestures()
        torques()
