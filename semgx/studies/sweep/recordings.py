"""Jobs that would acquire the same trials share one recording of them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from semgx.core.errors import SemgxError
from semgx.live.server import open_view
from semgx.protocols.experiment import Experiment
from semgx.protocols.stages import Stages
from semgx.reporting.run_folder import RunFolder
from semgx.studies.sweep.jobs import Ticket


def acquires_and_trains(experiment: Experiment) -> bool:
    return experiment.protocol.name == "full" and experiment.needs_recordings


def share_recordings(tickets: Sequence[Ticket]) -> list[Ticket]:
    """Record now, into the first such job's folder. A person is then recorded only once."""
    groups: dict[str, list[Ticket]] = {}
    for ticket in tickets:
        if acquires_and_trains(ticket.job.experiment) and _can_start(ticket):
            groups.setdefault(_session_of(ticket.job.experiment), []).append(ticket)
    shared: dict[int, Path] = {}
    for group in groups.values():
        if len(group) > 1 or group[0].job.experiment.acquire.path:
            shared |= dict.fromkeys((t.entry.number for t in group), _record(group[0]))
    return [replace(ticket, recordings=shared.get(ticket.entry.number)) for ticket in tickets]


def _can_start(ticket: Ticket) -> bool:
    """A job that cannot is left to fail in its turn."""
    with suppress(SemgxError):
        return bool(Stages(ticket.job.experiment, ticket.job.outputs))
    return False


def _session_of(e: Experiment) -> str:
    """All that recordings depend on. The seed is only the simulator's."""
    sources = [plugin for plugin in (e.device.emg, e.device.reference) if plugin]
    seed = e.seed if getattr(e.device.emg.target, "simulated", False) else None
    return repr((e.acquire, sources, e.recorded_subjects, e.recorded_muscles, e.target, seed))


def _record(ticket: Ticket) -> Path:
    experiment, folder = ticket.job.experiment, RunFolder(ticket.job.folder)
    folder.make_room(keep_recordings=False)
    only_acquire = replace(experiment, protocol=replace(experiment.protocol, name="acquire"))
    stages = Stages(only_acquire, ticket.job.outputs)
    with open_view(experiment.track.view, experiment.track.port) as view:
        stages.acquire(folder.recordings, view)
    return stages.recordings or folder.recordings
