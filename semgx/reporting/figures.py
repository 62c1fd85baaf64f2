"""A run's figures."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from semgx.core.arrays import Array
from semgx.evaluation.metrics import relative_errors
from semgx.evaluation.scores import Outcome, evenly_spaced, followed
from semgx.reporting.findings import Findings
from semgx.reporting.style import BLUE, GREEN, GREY, RED, Drawing, finish, panels, styled

WIDE_IN, HALF_IN, HIGH_IN = 8.6, 4.3, 3.0
MOST_POINTS = 1200
MOVEMENT_BINS = 40
ErrorCurve = Callable[[Array, Array], Array]


def draw_figures(findings: Findings) -> list[Drawing]:
    """Every figure that this run's results allow."""
    is_class = findings.target.kind == "class"
    painters = [_confusion, _over_time] if is_class else [_over_time, _error_curves, _agreement]
    with styled():
        drawings = [painter(findings) for painter in (*painters, _loss, _effort)]
    return [drawing for drawing in drawings if drawing]


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit.replace('deg', '°') or 'arbitrary units'})"


def _title_and_legend(axes: Axes, title: str) -> None:
    """Both above the axes, where they hide no curve."""
    axes.set_title(title, pad=20)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, borderaxespad=0.1, borderpad=0)


def _typical_trial(findings: Findings) -> tuple[str, str] | None:
    metric = "rmse" if "rmse" in findings.metrics else "track_rmse"
    ranked = sorted(
        (found[metric], subject, trial)
        for subject, trials in findings.scores.trials.items()
        for trial, found in trials.items()
        if metric in found
    )
    return ranked[len(ranked) // 2][1:] if ranked else None


def _over_time(findings: Findings) -> Drawing | None:
    if (place := _typical_trial(findings)) is None:
        return None
    own, target = findings.outcome.of(*place), findings.target
    (axes,) = panels(WIDE_IN, HIGH_IN, top=0.5)
    label = _with_unit(target.kind.capitalize(), target.unit)
    if target.kind == "class":
        label = _with_unit("Joint angle", own.traces[0].unit)
    elif own.predictions:
        prediction, rows = own.predictions[0], evenly_spaced(own.predictions[0])
        time_s = prediction.time_s[0] + np.arange(rows.shape[1]) * prediction.decoder.step_s
        _measured_and_estimated(axes, time_s, *rows)
    else:
        _measured_and_estimated(
            axes, own.traces[0].time_s, own.traces[0].measured, own.traces[0].estimated
        )
    for trace in own.traces:
        if target.kind != "angle":
            name = "cued motion" if target.kind == "class" else "assistance wanted"
            axes.plot(trace.time_s, trace.wanted, ":", color=BLUE, label=name)
        axes.plot(trace.time_s, trace.robot, "--", color=RED, label=findings.robot)
    axes.set(xlabel="Time (s)", ylabel=label)
    _title_and_legend(axes, f"{'/'.join(place)} ({findings.label})")
    return finish(axes, "over_time", "The trial whose error is the median of all.")


def _measured_and_estimated(axes: Axes, time_s: Array, measured: Array, estimated: Array) -> None:
    axes.plot(time_s, measured, color=BLUE, linewidth=1.8, label="measured")
    axes.plot(time_s, estimated, color=GREEN, linewidth=1.1, label="estimated")


def _error_curves(findings: Findings) -> Drawing | None:
    outcome, by_subject = findings.outcome, len(findings.scores.subjects) > 1
    places = [(name,) for name in findings.scores.subjects] if by_subject else outcome.places()
    units = [outcome.of(*place) for place in places]
    if not any(name in findings.metrics for name in ("rmse", "track_rmse")):
        return None
    absolute, relative = panels(WIDE_IN, HIGH_IN, 2, top=0.5)
    kinds: list[tuple[Axes, ErrorCurve, str]] = [
        (absolute, lambda a, b: np.abs(a - b), _with_unit("Absolute error", findings.target.unit)),
        (relative, lambda a, b: 100 * relative_errors(a, b), "Relative error (%)"),
    ]
    for axes, error, label in kinds:
        for robot, colour, line in ((False, GREEN, "-"), (True, RED, "--")):
            curves = np.ma.masked_invalid([_binned(_pairs(unit, robot), error) for unit in units])
            if curves.count():
                mean, sd = curves.mean(axis=0), curves.std(axis=0, ddof=int(len(units) > 1))
                percent = (np.arange(MOVEMENT_BINS) + 0.5) * 100 / MOVEMENT_BINS
                axes.fill_between(percent, mean - sd, mean + sd, color=colour, alpha=0.13, lw=0)
                axes.plot(
                    percent, mean, line, color=colour, label=findings.robot if robot else "estimate"
                )
        axes.set(xlabel="Movement (%)", ylabel=label, xlim=(0, 100), ylim=(0, None))
    _title_and_legend(absolute, findings.label)
    caption = (
        f"Both errors from each trial's start to its end: mean and SD over "
        f"{'subjects' if by_subject else 'trials'}. The relative error skips samples under a fifth "
        "of the trial's largest value."
    )
    return finish(absolute, "errors", caption)


def _pairs(outcome: Outcome, robot: bool) -> list[tuple[Array, Array, Array]]:
    if robot:
        return [followed(trace) for trace in outcome.traces]
    return [(each.time_s, each.measured, each.estimated) for each in outcome.predictions]


def _binned(trials: Sequence[tuple[Array, Array, Array]], error: ErrorCurve) -> Array:
    """The mean error in equal parts of the movement, NaN where there is none."""
    sums, counts = np.zeros((2, MOVEMENT_BINS))
    for time_s, truth, estimate in trials:
        if len(time_s) > 1:
            errors = error(truth, estimate)
            parts = (time_s - time_s[0]) / (np.ptp(time_s) * (1 + 1e-9)) * MOVEMENT_BINS
            known = np.isfinite(errors)
            sums += np.bincount(parts[known].astype(int), errors[known], MOVEMENT_BINS)
            counts += np.bincount(parts[known].astype(int), minlength=MOVEMENT_BINS)
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)


def _agreement(findings: Findings) -> Drawing | None:
    if "slope" not in findings.metrics:
        return None
    predictions, unit = findings.outcome.predictions, findings.target.unit
    measured = np.concatenate([each.measured for each in predictions])
    estimated = np.concatenate([each.estimated for each in predictions])
    shown = np.random.default_rng(0).permutation(len(measured))[:MOST_POINTS]
    slope, intercept = findings.metrics["slope"], findings.metrics["intercept"]
    ends = np.array([measured.min(), measured.max()])
    (axes,) = panels(HALF_IN, 3.4)
    axes.plot(measured[shown], estimated[shown], ".", color=GREEN, alpha=0.35, markersize=4, mew=0)
    axes.plot(ends, ends, ":", color=GREY, label="identity")
    axes.plot(
        ends,
        slope * ends + intercept,
        color="black",
        label=f"slope {slope:.2f}, intercept {intercept:.3g}",
    )
    axes.set(
        xlabel=_with_unit("Measured", unit), ylabel=_with_unit("Estimated", unit), xmargin=0.03
    )
    axes.set_title(findings.label)
    axes.legend(loc="upper left")
    caption = (
        f"Estimated on measured: {len(shown)} of {len(measured)} held-out windows, and the line "
        "through all."
    )
    return finish(axes, "agreement", caption)


def _loss(findings: Findings) -> Drawing | None:
    if len(curve := findings.loss_curve()) < 2:
        return None
    (axes,) = panels(HALF_IN, 3.4)
    for trained in findings.trained[:: -(-len(findings.trained) // 10)]:
        axes.plot(*trained.model.losses.T, color=GREY, linewidth=0.5, alpha=0.6)
    axes.plot(*curve.T, color=BLUE, linewidth=1.8)
    lowest = max(min(float(t.model.losses[:, 1].min()) for t in findings.trained), 1e-9)
    highest = max(float(curve[:, 1].max()), lowest)
    in_decade = [1, 3] if highest > 10 * lowest else [1, 1.5, 2, 3, 5, 7]
    ticks = np.outer(10.0 ** np.arange(-9, 4), in_decade).ravel()
    axes.set(xlabel="Epoch", ylabel="Training loss (scaled target, no unit)", yscale="log")
    axes.minorticks_off()
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_ylim(lowest / 1.5, highest * 1.5)
    axes.set_title(findings.label)
    return finish(axes, "loss", "The training loss: the mean over folds, and single folds in grey.")


def _confusion(findings: Findings) -> Drawing | None:
    if not findings.outcome.predictions:
        return None
    counts, classes = findings.confusion(), [name[:20] for name in findings.target.classes]
    counts = counts if counts[:, -1].any() else counts[:, :-1]
    shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    names, room = [*classes, "rejected"][: counts.shape[1]], 0.075 * max(map(len, classes))
    side = min(max(0.36 * len(names), 2.6), 9)
    (axes,) = panels(
        side + room + 0.75, side + room + 1.2, left=0.55 + room, bottom=0.9 + 0.7 * room
    )
    axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=100)
    for (row, column), share in np.ndenumerate(shares):
        if share >= 0.5:
            colour = "white" if share > 55 else "black"
            axes.text(
                column + 0.5, row + 0.5, f"{share:.0f}", ha="center", va="center", color=colour
            )
    axes.set_xticks(
        np.arange(len(names)) + 0.5, names, rotation=40, ha="right", rotation_mode="anchor"
    )
    axes.set_yticks(np.arange(len(classes)) + 0.5, classes)
    axes.set(xlabel="Recognised class", ylabel="True class", ylim=(len(classes), 0))
    axes.set_title(f"% of windows ({findings.label})")
    return finish(axes, "confusion", "The confusion matrix. Each row adds up to 100%.")


def _effort(findings: Findings) -> Drawing | None:
    if (effort := findings.effort) is None:
        return None
    (axes,) = panels(WIDE_IN, HIGH_IN, top=0.5)
    percent, width = 100 * effort.relative_rms, 0.8 / len(effort.levels)
    places = np.arange(len(effort.muscles))
    for index, level in enumerate(effort.levels):
        sd = percent[:, index].std(axis=0, ddof=1) if len(percent) > 1 and index else None
        centres = places + (index + 0.5) * width - 0.4
        colour = (GREY, BLUE, GREEN, RED)[index % 4]
        axes.bar(centres, percent[:, index].mean(axis=0), width, yerr=sd, color=colour, label=level)
    axes.set_xticks(places, effort.muscles)
    axes.set(ylabel=f"RMS (% of '{effort.levels[0]}')", xmargin=0.03)
    _title_and_legend(axes, findings.label)
    return finish(
        axes, "effort", f"Each muscle's RMS by {effort.condition}: mean and SD over subjects."
    )
