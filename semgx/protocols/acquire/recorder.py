"""Recording one planned trial from an open rig."""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path

from semgx.core.version import __version__
from semgx.protocols.acquire.takes import set_aside, trial_path
from semgx.protocols.acquire.trial_writer import TrialWriter
from semgx.protocols.sensors.batch import Batch
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.session.plan import PlannedTrial
from semgx.recordings.sidecar import Sidecar
from semgx.recordings.subjects import Measures, Subjects

POLL_S = 0.023  # no multiple of a usual sample period, so that some read meets a fresh sample
LONGEST_VIRTUAL_POLL_S = 20.0

Watcher = Callable[[Batch, float], None]
"""Is given each batch, and the time from the trial's start."""


def start_trial(
    rig: Rig,
    folder: Path,
    subject: str,
    trial: PlannedTrial,
    measures: Measures | None = None,
    **details: str,
) -> TrialWriter:
    """A new file in `folder/<subject>/`. Whatever is there under the same name is kept."""
    path = trial_path(folder, subject, trial.name)
    set_aside(path)
    if not rig.virtual:  # a simulated session gives the same bytes every time
        details["started"] = datetime.now().astimezone().isoformat(timespec="seconds")
    sidecar = Sidecar(
        rate_hz=rig.rate_hz,
        muscles=rig.muscles,
        conditions=trial.conditions,
        label=trial.movement.gesture,
        simulated=rig.simulated,
        measures=measures,
        details={
            "semgx": __version__,
            "devices": {role: plugin.name for role, plugin in rig.plugins.items()},
            "movement": asdict(trial.movement),
            **details,
        },
    )
    return TrialWriter(path, sidecar, rig.emg.info.units, rig.reading_units, not rig.virtual)


class Recorder:
    """Writes trials into `folder`, with their subjects' body measures."""

    def __init__(self, rig: Rig, folder: Path, subjects: Subjects, seed: int) -> None:
        self.rig, self.folder, self.seed = rig, folder, seed
        self._measures = subjects.measures

    def record(self, subject: str, trial: PlannedTrial, watcher: Watcher | None = None) -> None:
        rig, measures = self.rig, self._measures.get(subject)
        rows = max(round(trial.movement.duration_s * rig.rate_hz), 1)
        duration_s = rows / rig.rate_hz
        poll_s = min(duration_s, LONGEST_VIRTUAL_POLL_S) if rig.virtual else POLL_S
        with start_trial(rig, self.folder, subject, trial, measures) as writer:
            rig.begin(trial.movement, subject, trial.name, self.seed)
            start_s = rig.clock.now()
            while writer.rows < rows or rig.covered_s < duration_s:
                rig.clock.sleep(poll_s)
                batch = rig.read()
                batch = replace(batch, emg=batch.emg[: rows - writer.rows])
                writer.add(batch)
                if watcher:
                    watcher(batch, rig.clock.now() - start_s)
            measured_hz = {
                role: round(stream.clock.measured_rate_hz, 3)
                for role, stream in rig.streams.items()
            }
            writer.finish(lost_samples=rig.lost_samples, measured_rate_hz=measured_hz)
