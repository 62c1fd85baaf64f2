"""How every figure looks, and how it becomes SVG."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE, RED, GREEN, GREY = "#1f5fa8", "#d1352b", "#1b9e77", "#8a8f98"
STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place spares measuring the axes
    "axes.titlecolor": "#555b63",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.xmargin": 0.0,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "text.parse_math": False,  # names from data stay text
    "svg.fonttype": "none",
    "svg.hashsalt": "semgx",
}
MARGINS_IN = {"left": 0.7, "right": 0.2, "bottom": 0.5, "top": 0.32}


@dataclass(frozen=True)
class Drawing:
    """A finished figure. `name` is its file's."""

    name: str
    caption: str
    svg: str

    @property
    def data_url(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()


@contextmanager
def styled() -> Iterator[None]:
    """Draw in this style, and leave the user's own Matplotlib settings as they were."""
    with rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the viewer's fonts draw the text
        yield


def panels(width_in: float, height_in: float, count: int = 1, **margins_in: float) -> list[Axes]:
    """Axes side by side on a new figure. Fixed margins are much quicker than a fitted layout."""
    margin, each = MARGINS_IN | margins_in, width_in / count
    figure = Figure((width_in, height_in))
    width, height = (
        each - margin["left"] - margin["right"],
        height_in - margin["bottom"] - margin["top"],
    )
    return [
        figure.add_axes(
            (
                (index * each + margin["left"]) / width_in,
                margin["bottom"] / height_in,
                width / width_in,
                height / height_in,
            )
        )
        for index in range(count)
    ]


def finish(axes: Axes, name: str, caption: str) -> Drawing:
    """The figure that holds `axes`, as a Drawing."""
    text, figure = io.StringIO(), axes.figure
    assert isinstance(figure, Figure)
    figure.savefig(
        text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None}
    )
    return Drawing(name, caption, text.getvalue())
