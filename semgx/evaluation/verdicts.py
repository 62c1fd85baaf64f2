"""In a sentence each: does the score mean anything?"""

from collections.abc import Mapping

from semgx.evaluation.scores import PASS_ERROR_SHARE, PASS_R2

CONTROLS = {
    "constant": "always giving the training mean",
    "shifted": "the same recipe on EMG shifted against the target",
    "angle_only": "the same recipe on the joint angle alone",
}
CLASS_CONTROLS = {
    "constant": "always naming the commonest class",
    "shifted": "the same recipe with shuffled labels",
}
LITTLE_ERROR_SAVED = 0.1  # of the control's RMSE
LITTLE_GAINED = 0.05  # in R², or in accuracy


def verdicts(metrics: Mapping[str, float]) -> list[str]:
    """What a reader should know before quoting these metrics."""
    if "accuracy" in metrics:
        return _class_verdicts(metrics)
    if "rmse" not in metrics:
        return []
    if "r2" not in metrics:
        return ["There is no R²: the target is constant, so it has no variance to explain."]
    sentences = []
    for name, control in CONTROLS.items():
        if (rmse := metrics.get(f"control_{name}_rmse")) is None:
            continue
        r2 = metrics[f"control_{name}_r2"]
        figures = f"R² {metrics['r2']:.3f} against {r2:.3f}, "
        figures += f"RMSE {metrics['rmse']:.3g} against {rmse:.3g}"
        if metrics["rmse"] > (1 - LITTLE_ERROR_SAVED) * rmse or metrics["r2"] - r2 < LITTLE_GAINED:
            sentences.append(f"The EMG adds little over {control}: {figures}.")
        elif name == "angle_only":
            sentences.append(f"The EMG improves on {control}: {figures}.")
    if "control_emg_only_r2" in metrics:
        sentences.append(f"From the EMG alone, R² is {metrics['control_emg_only_r2']:.3f}.")
    if "passed" in metrics:
        sentences.append(
            f"The torque model {'passes' if metrics['passed'] else 'fails'} Li et al.'s rule: its "
            f"RMSE is {metrics['rmse_of_mean_torque']:.0%} of the mean torque (to pass, under "
            f"{PASS_ERROR_SHARE:.0%}) and R² is {metrics['r2']:.3f} (over {PASS_R2})."
        )
    return sentences


def _class_verdicts(metrics: Mapping[str, float]) -> list[str]:
    own = metrics["argmax_accuracy"]
    return [
        f"The EMG adds little over {control}: arg-max accuracy {own:.1%} against {other:.1%}."
        for name, control in CLASS_CONTROLS.items()
        if (other := metrics.get(f"control_{name}_argmax_accuracy")) is not None
        and own - other < 2 * LITTLE_GAINED
    ]
