"""The picture that `semgx inspect --plot` draws: a trace and a spectrum for each signal."""

import io
import textwrap
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from semgx.core.arrays import Array
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.spectra import spectrum

MOST_ROWS = 32
TRACE_POINTS = 2000
ROW_INCHES = 1.15
HEALTHY, FAULTY = "#1f5fa8", "#c2410c"
SHOWN_FIRST = ("emg", "signal", "angle", "torque", "force")


def plot_png(recording: Recording, summary: dict[str, Any]) -> bytes:
    """The signals, EMG first. Those with a fault are orange, and say which."""
    pairs = list(zip(recording.channels, summary["channels"], strict=True))
    signals = [pair for pair in pairs if pair[0].role == "signal"] or pairs
    shown = sorted(signals, key=lambda pair: _priority(pair[1]))[:MOST_ROWS]
    title = recording.path.name if recording.path else "Recording"
    if len(shown) < len(signals):
        title += f": {len(shown)} of {len(signals)} signals"
    figure = Figure(figsize=(12, 1 + ROW_INCHES * len(shown)), layout="constrained")
    figure.suptitle(title, parse_math=False)
    rows = figure.subplots(len(shown), 2, squeeze=False, width_ratios=[3, 1])
    first_s = min(channel.start_s for channel, _ in shown)
    for (trace, power), (channel, about) in zip(rows, shown, strict=True):
        colour = FAULTY if about["faults"] else HEALTHY
        _draw_trace(trace, channel, first_s, colour)
        _draw_spectrum(power, channel, colour)
        heading = "   ".join([textwrap.shorten(channel.name, 80), ", ".join(about["faults"])])
        trace.set_title(heading, loc="left", fontsize=9, color=colour, pad=2, parse_math=False)
        for axes in (trace, power):
            axes.tick_params(labelsize=8)
            axes.spines[["top", "right"]].set_visible(False)
    has_rates = all(channel.rate_hz for channel, _ in shown)
    rows[-1][0].set_xlabel("time (s)" if has_rates else "sample (the file gives no rate)")
    rows[-1][1].set_xlabel("frequency (Hz)" if has_rates else "cycles per 1000 samples")
    rows[0][1].set_title("power density (dB)", fontsize=9, pad=2)
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the font lacks some scripts
        figure.savefig(png, format="png", dpi=100)
    return png.getvalue()


def _priority(about: dict[str, Any]) -> tuple[bool, int]:
    kind = about["kind"]
    return not about["sd"], SHOWN_FIRST.index(kind) if kind in SHOWN_FIRST else len(SHOWN_FIRST)


def _draw_trace(axes: Axes, channel: Channel, first_s: float, colour: str) -> None:
    values = channel.values
    position = channel.time_s - first_s if channel.rate_hz else np.arange(len(values), dtype=float)
    axes.plot(*_outline(position, values), color=colour, linewidth=0.6)
    axes.set_ylabel(channel.unit or "", fontsize=8, parse_math=False)
    axes.yaxis.set_major_formatter("{x:.6g}")  # a shared exponent would run into the title
    axes.margins(x=0)


def _outline(position: Array, values: Array) -> tuple[Array, Array]:
    """The lowest and highest value of each stretch, so that a long trace keeps its peaks."""
    if len(values) <= 2 * TRACE_POINTS:
        return position, values
    starts = np.linspace(0, len(values), TRACE_POINTS, endpoint=False).astype(int)
    extremes = [np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]
    return np.repeat(position[starts], 2), np.column_stack(extremes).ravel()


def _draw_spectrum(axes: Axes, channel: Channel, colour: str) -> None:
    frequencies, density = spectrum(channel.values, channel.rate_hz or 1000.0)
    shown = (frequencies > 0) & (density > 0) & np.isfinite(density)
    axes.plot(frequencies[shown], 10 * np.log10(density[shown]), color=colour, linewidth=0.8)
    axes.set_xlim(left=0)
