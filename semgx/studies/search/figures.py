"""A search's figures."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from semgx.core.files import safe_name
from semgx.reporting.labels import is_share
from semgx.reporting.style import BLUE, GREEN, GREY, RED, Drawing, finish, panels, styled
from semgx.studies.search.attempts import Attempt, error_name, pareto_front
from semgx.studies.search.conclusion import Conclusion
from semgx.studies.search.space import Choices, Dimension, typed
from semgx.studies.search.tables import error_label

Place = Callable[[Attempt], float]
WIDE_IN, HALF_IN, HEIGHT_IN = 8.4, 4.1, 2.9
LABELS = {"model.hidden": "Hidden nodes (model.hidden)"}
ROUND_STEPS = (1, 2, 5, 10)
MOST_LEVEL_LABELS = 40  # characters under an axis before its labels are slanted


def draw_figures(found: Conclusion) -> list[Drawing]:
    with styled():
        drawings = [_against(found, dimension) for dimension in found.plan.space.dimensions]
        if found.plan.options.objective == "error_and_size":
            drawings.append(_front(found))
        drawings.append(_history(found))
        return drawings + ([_importance(found)] if found.importances else [])


def _scale(found: Conclusion) -> float:
    return 100.0 if is_share(error_name(found.plan.metric)) else 1.0


def _axes(found: Conclusion, label: str, width_in: float = HALF_IN, **margins: float) -> Axes:
    (axes,) = panels(width_in, HEIGHT_IN, 1, **margins)
    axes.set(xlabel=label, ylabel=error_label(found), title=found.label, xmargin=0.05)
    return axes


def _points(found: Conclusion, attempts: Sequence[Attempt], place: Place) -> list[list[float]]:
    return [[place(each) for each in attempts], [_scale(found) * each.error for each in attempts]]


def _mark_choices(axes: Axes, found: Conclusion, place: Place) -> None:
    limit = _scale(found) * (found.best.error + found.best.standard_error)
    axes.axhline(limit, color=GREY, linestyle="--", linewidth=0.8)
    marks = (found.best, RED, "o", "best"), (found.smallest, GREEN, "s", "smallest within 1 SE")
    for attempt, colour, marker, label in marks:
        across, errors = _points(found, [attempt], place)
        size = 9 if marker == "o" else 12
        axes.plot(across, errors, marker, label=label, color=colour, ms=size, fillstyle="none")
    axes.legend(
        loc="lower right", bbox_to_anchor=(1.03, 0.98), ncols=2, columnspacing=0.6, markerscale=0.6,
        handletextpad=0.1, borderpad=0.2, fontsize=8,
    )  # fmt: skip


def _against(found: Conclusion, dimension: Dimension) -> Drawing:
    key, alone = dimension.key, len(found.plan.space.dimensions) == 1
    levels = list(map(typed, dimension.choices)) if isinstance(dimension, Choices) else []
    slanted = not alone and len(levels) * max(map(len, levels), default=0) > MOST_LEVEL_LABELS

    def place(attempt: Attempt) -> float:
        return levels.index(typed(attempt.point[key])) if levels else float(attempt.point[key])

    label, width_in = LABELS.get(key, key), WIDE_IN if alone else HALF_IN
    axes = _axes(found, label, width_in, bottom=1.15 if slanted else 0.5)
    ordered = sorted(found.complete, key=place)
    if alone:
        for each in ordered:
            folds = _scale(found) * np.array(each.errors)
            axes.plot([place(each)] * len(folds), folds, ".", color=GREY, alpha=0.5, markersize=4)
        spread = [_scale(found) * each.standard_error for each in ordered]
        across, errors = _points(found, ordered, place)
        axes.errorbar(across, errors, spread, fmt="o" if levels else "o-", color=BLUE, markersize=4)
    else:
        axes.plot(*_points(found, ordered, place), "o", color=BLUE, alpha=0.6, markersize=4)
    _mark_choices(axes, found, place)
    if isinstance(dimension, Choices):
        axes.set_xticks(range(len(levels)), levels)
        axes.set_xlim(-0.5, len(levels) - 0.5)
        if slanted:
            axes.set_xticklabels(levels, rotation=30, ha="right", fontsize=8)
    elif dimension.log:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    else:
        axes.xaxis.set_major_locator(
            MaxNLocator("auto", steps=ROUND_STEPS, integer=dimension.type == "int")
        )
    detail = "Bars are ±1 standard error, and grey dots single folds." if alone else ""
    caption = f"Validation error against {key}. {detail} The dashed line is the best plus 1 SE."
    return finish(axes, safe_name(f"error_by_{key}"), caption)


def _front(found: Conclusion) -> Drawing:
    def size(attempt: Attempt) -> float:
        return attempt.size

    axes = _axes(found, "Weights")
    axes.plot(*_points(found, found.complete, size), "o", color=GREY, markersize=3)
    front = _points(found, pareto_front(found.complete), size)
    axes.plot(*front, "o-", drawstyle="steps-post", color=BLUE, markersize=4)
    _mark_choices(axes, found, size)
    return finish(axes, "pareto_front", "Error against size. The line is the Pareto front.")


def _history(found: Conclusion) -> Drawing:
    axes = _axes(found, "Trial")
    numbers, errors = _points(found, found.complete, lambda attempt: attempt.number)
    axes.plot(numbers, errors, "o", color=BLUE, markersize=4)
    axes.step(numbers, np.minimum.accumulate(errors), where="post", color=RED)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return finish(axes, "history", "The study's complete trials, and the best so far.")


def _importance(found: Conclusion) -> Drawing:
    (axes,) = panels(HALF_IN, HEIGHT_IN, left=1.8)
    axes.barh(list(found.importances), list(found.importances.values()), 0.5, color=BLUE)
    axes.set(xlabel="Importance", title=found.label, xlim=(0, 1))
    axes.set_ylim(max(len(found.importances), 3) - 0.5, -0.5)
    return finish(axes, "importance", "How much each key matters, by Optuna's PED-ANOVA.")
