"""A comparison's figures."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from semgx.recordings.names import number_or_text
from semgx.reporting.labels import is_share
from semgx.reporting.style import BLUE, GREY, RED, Drawing, finish, panels, styled
from semgx.studies.compare.comparison import Row, Section
from semgx.studies.compare.paired import ALPHA
from semgx.studies.compare.tables import heading, one_line

WIDE_IN, ROW_IN, LETTER_IN = 8.4, 0.27, 0.068
MOST_ROWS, MOST_LINES, MOST_TICKS, LONGEST_LABEL = 20, 6, 12, 52
LOG_SCALE_SPAN = 100


def draw_figures(section: Section) -> list[Drawing]:
    with styled():
        drawings = [_scores(section), _differences(section)]
        drawings += [_against(section, key) for key in section.keys if key != "seed"]
        return [each for each in drawings if each]


def _scale(section: Section) -> float:
    return 100.0 if is_share(section.metric) else 1.0


def _short(text: str) -> str:
    """The end of a long label is kept, since paths differ there."""
    text = one_line(text)
    return text if len(text) <= LONGEST_LABEL else "…" + text[-LONGEST_LABEL + 1 :]


def _axes_for(section: Section, rows: Sequence[Row], label: str) -> Axes:
    """Axes with a line for each row, from the top down."""
    names = [f"{_short(row.label)}  ({section.ranks[row]})" for row in rows]
    left_in = 0.3 + LETTER_IN * max(map(len, names))
    (axes,) = panels(WIDE_IN, 0.95 + ROW_IN * len(rows), left=left_in)
    axes.set_yticks(range(len(rows)), names)
    axes.set(xlabel=label, title=section.label, xmargin=0.05, ylim=(len(rows) - 0.4, -0.6))
    return axes


def _cut(shown: int, count: int) -> str:
    return f" Only {shown} of {count} rows are drawn, from the best down." * (shown < count)


def _scores(section: Section) -> Drawing:
    rows, scale = (
        list(dict.fromkeys([*section.rows[:MOST_ROWS], section.baseline])),
        _scale(section),
    )
    axes = _axes_for(section, rows, heading(section))
    for name in dict.fromkeys(name for row in rows for name in row.units[1]):
        own = scale * np.array([row.units[1].get(name, np.nan) for row in rows])
        axes.plot(own, range(len(rows)), ".-", color=GREY, alpha=0.5, linewidth=0.5)
    for place, row in enumerate(rows):
        axes.plot(scale * row.score, place, "o", color=RED if row is section.baseline else BLUE)
    caption = (
        "The score over all held-out windows, with the baseline in red and ranks in brackets. A "
        f"grey line follows one {section.baseline.units[0]}.{_cut(len(rows), len(section.rows))}"
    )
    return finish(axes, "scores", caption)


def _differences(section: Section) -> Drawing | None:
    if not (paired := section.differences[:MOST_ROWS]):
        return None
    label = f"{heading(section)}, less the baseline's"
    axes, scale = _axes_for(section, [each.row for each in paired], label), _scale(section)
    axes.axvline(0, color=RED, linewidth=0.8)
    for place, each in enumerate(paired):
        axes.plot(scale * each.changes, [place] * len(each.changes), ".", color=GREY, alpha=0.5)
        axes.plot(scale * np.array(each.interval), [place, place], color=BLUE)
        face = BLUE if each.holm_p < ALPHA else "white"
        axes.plot(scale * each.mean, place, "o", color=BLUE, markerfacecolor=face)
    caption = (
        f"The mean paired difference and its 95% interval, filled where Holm's p is under {ALPHA}. "
        f"Grey dots are single pairs.{_cut(len(paired), len(section.differences))}"
    )
    return finish(axes, "differences", caption)


def _against(section: Section, key: str) -> Drawing | None:
    """The score along a numeric key, with a line for each setting of the other keys."""
    lines: dict[str, list[tuple[float, float]]] = {}
    for row in section.rows:
        if isinstance(number := number_or_text(row.values[key]), str):
            return None
        others = " ".join(f"{name}={value}" for name, value in row.values.items() if name != key)
        lines.setdefault(others, []).append((number, _scale(section) * row.score))
    numbers = sorted({number for points in lines.values() for number, _ in points})
    if len(numbers) < 3:
        return None
    joined = len(lines) <= MOST_LINES
    (axes,) = panels(WIDE_IN, 2.8, right=3.0 if joined and len(lines) > 1 else 0.2)
    for others, points in lines.items() if joined else ():
        axes.plot(*np.transpose(sorted(points)), "o-", markersize=4, label=_short(others))
    if not joined:
        axes.plot(*np.concatenate(list(lines.values())).T, ".", color=BLUE, alpha=0.6)
    elif len(lines) > 1:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
    if 0 < LOG_SCALE_SPAN * numbers[0] <= numbers[-1]:
        axes.set_xscale("log")
    elif len(numbers) <= MOST_TICKS:
        axes.set_xticks(numbers)
    axes.set(xlabel=key, ylabel=heading(section), title=section.label, xmargin=0.05)
    return finish(axes, f"by_{key}", f"The score against {key}.")
