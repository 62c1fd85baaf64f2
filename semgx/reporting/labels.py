"""How metrics are named and shown in every table."""

import re

ANGLE_OR_TORQUE = {
    "rmse": "RMSE",
    "r2": "R²",
    "abs_error": "Abs. error",
    "rel_error": "Rel. error",
    "raw_rmse": "RMSE before Kalman",
}
CLASSES = {
    "accuracy": "Accuracy",
    "argmax_accuracy": "Arg-max",
    "rejected_share": "Rejected",
    "example_accuracy": "By example",
    "voted_accuracy": "Voted",
}
ROBOT = {
    "track_rmse": "Robot RMSE",
    "track_abs_error": "Robot abs. error",
    "track_rel_error": "Robot rel. error",
}
LIVE = {"track_estimate_rmse": "Estimate RMSE", "track_estimate_accuracy": "Accuracy"}
LABELS = ANGLE_OR_TORQUE | CLASSES | ROBOT | LIVE
LABELS |= {"rmse_sd": "SD", "accuracy_sd": "SD", "model_size": "Weights"}
RANKED_BY = ("rmse", "accuracy", "track_rmse", "track_estimate_rmse", "track_estimate_accuracy")
IN_TARGET_UNIT = re.compile(r"(raw_|track_estimate_|control_\w+_)?(rmse|abs_error)(_sd)?")


def is_share(metric: str) -> bool:
    return any(word in metric for word in ("accuracy", "share", "rel_error"))


def shown(metric: str, value: float | None) -> str:
    """A metric as people read it: shares in per cent, and errors to about three digits."""
    if value is None:
        return "–"
    if metric == "model_size":
        return f"{value:.0f}"
    if is_share(metric):
        return f"{100 * value:.1f}"
    if "r2" in metric or 0.01 <= abs(value) < 1:
        return f"{value:.3f}"
    return f"{value:.2f}" if abs(value) >= 1 else f"{value:.3g}"


def unit_of(metric: str, target_unit: str, robot_unit: str = "") -> str:
    if is_share(metric):
        return "%"
    unit = target_unit if IN_TARGET_UNIT.fullmatch(metric) else robot_unit * (metric in ROBOT)
    return unit.replace("deg", "°")


def heading(metric: str, target_unit: str, robot_unit: str = "", label: str | None = None) -> str:
    """A metric's name, or `label`, with the metric's unit."""
    unit = unit_of(metric, target_unit, robot_unit)
    return (label or LABELS.get(metric, metric)) + f" ({unit})" * bool(unit)
