"""The hand-over from the control loop to the page. The loop only appends; readers do the work."""

import itertools
import math
import threading
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from semgx.core.arrays import Array
from semgx.live.view import View

KEPT_UPDATES = 2000
BUCKET_S = 0.01
CURVES = ("target", "measured", "estimated", "robot")


class Update(NamedTuple):
    """One call of `show`. `samples` counts the trial's EMG up to the end of `emg`."""

    number: int
    samples: int
    emg: Array | None
    values: tuple[float | None, ...]


@dataclass(eq=False)
class Scene:
    """One trial's plots. Old updates fall out, so a slow page loses frames and delays nobody."""

    title: str = ""
    muscles: tuple[str, ...] = ()
    rate_hz: float = 1.0
    unit: str = ""
    samples: int = 0
    updates: deque[Update] = field(default_factory=lambda: deque(maxlen=KEPT_UPDATES))


class BrowserView(View):
    """A view that pages read from."""

    enabled = True

    def __init__(self) -> None:
        self.url = ""
        self.scene = Scene()
        self.words: dict[str, Any] = {"cue": "", "quality": {}, "recognised": "", "stopped": ""}
        self.updated = threading.Event()
        """Set by every update, and cleared by readers."""
        self._numbers = itertools.count()

    def begin(self, title: str, muscles: Sequence[str], rate_hz: float, unit: str = "°") -> None:
        self.scene = Scene(title, tuple(muscles), rate_hz, unit)
        self.words.update(recognised="", stopped="")

    def show(
        self,
        *,
        cue: str | None = None,
        emg: Array | None = None,
        quality: Mapping[str, str] | None = None,
        target: float | None = None,
        measured: float | None = None,
        estimated: float | None = None,
        robot: float | None = None,
        recognised: str | None = None,
        stopped: str | None = None,
    ) -> None:
        words = {"cue": cue, "quality": quality, "recognised": recognised, "stopped": stopped}
        self.words.update({key: word for key, word in words.items() if word is not None})
        scene = self.scene
        scene.samples += 0 if emg is None else len(emg)
        values = (target, measured, estimated, robot)
        scene.updates.append(Update(next(self._numbers), scene.samples, emg, values))
        self.updated.set()


class FrameReader:
    """One page's place in a view's updates."""

    def __init__(self, view: BrowserView) -> None:
        self._view = view
        self._scene: Scene | None = None
        self._last_number = -1

    def await_update(self, timeout_s: float) -> None:
        """Just after an update the control loop is idle, and a frame cannot hold it up."""
        self._view.updated.clear()
        self._view.updated.wait(timeout_s)

    def next_frame(self) -> dict[str, Any]:
        """The present state, and the points since the last frame, ready for JSON."""
        view, scene = self._view, self._view.scene
        updates = [update for update in scene.updates.copy() if update.number > self._last_number]
        if updates:
            self._last_number = updates[-1].number
        fresh, self._scene = scene is not self._scene, scene
        return {
            **view.words,
            "quality": dict(view.words["quality"]),
            "stop_requested": view.stop_requested,
            "fresh": fresh,
            "title": scene.title,
            "muscles": scene.muscles,
            "unit": scene.unit,
            "time_s": scene.samples / scene.rate_hz,
            "emg": _envelope(updates, scene),
            "curves": {
                name: [
                    [update.samples / scene.rate_hz, _finite(value)]
                    for update in updates
                    if (value := update.values[column]) is not None
                ]
                for column, name in enumerate(CURVES)
            },
        }


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _envelope(updates: list[Update], scene: Scene) -> list[list[Any]]:
    """[time, lows, highs] for each 10 ms of EMG, which is all that a pixel can show."""
    chunks = [update.emg for update in updates if update.emg is not None and len(update.emg)]
    if not chunks:
        return []
    emg = np.concatenate(chunks)
    starts = np.arange(0, len(emg), max(1, round(BUCKET_S * scene.rate_hz)))
    times = (updates[-1].samples - len(emg) + starts) / scene.rate_hz
    lows, highs = np.fmin.reduceat(emg, starts), np.fmax.reduceat(emg, starts)
    return [
        [time, list(map(_finite, low)), list(map(_finite, high))]
        for time, low, high in zip(times.tolist(), lows.tolist(), highs.tolist(), strict=True)
    ]
