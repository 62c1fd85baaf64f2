"""From the files of one trial to a Trial, or to several when the recording is cut."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from semgx.core.errors import SemgxError, require
from semgx.recordings.assembly.cutting import cut
from semgx.recordings.assembly.joining import read_parts
from semgx.recordings.assembly.labels import Stretch, column_stretches, event_stretches, labels_of
from semgx.recordings.assembly.muscles import (
    describe_choice,
    likely_muscles,
    named_muscles,
)
from semgx.recordings.assembly.targets import (
    TargetColumns,
    choose_targets,
    in_degrees,
    in_newton_metres,
    no_target,
)
from semgx.recordings.assembly.timebase import Block, same_rate, series_on, stack
from semgx.recordings.columns import EVERY_MUSCLE, column, unit_of, with_units
from semgx.recordings.dataspec import DataSpec
from semgx.recordings.folders.layout import TrialFiles
from semgx.recordings.names import natural_key
from semgx.recordings.notes import Notes
from semgx.recordings.quality import check_emg
from semgx.recordings.recording import Channel, Recording
from semgx.recordings.subjects import Measures
from semgx.recordings.trial import Series, TargetKind, Trial


@dataclass(frozen=True)
class Assembler:
    """Builds the trials of one experiment. `prepare` is a public set's own first step."""

    data: DataSpec
    target: TargetKind
    muscles: Sequence[str] | None
    notes: Notes
    prepare: Callable[[Recording], Recording] | None = None

    def trials(self, files: TrialFiles) -> list[Trial]:
        data = replace(self.data, rate_hz=self.data.rate_hz or files.sidecar.rate_hz)
        recording = read_parts(files.parts, data)
        try:
            return self._build(files, recording)
        except SemgxError as error:
            first, *others = files.parts.values()
            raise SemgxError(f"{files.place if others else first}: {error}") from error

    def _build(self, files: TrialFiles, recording: Recording) -> list[Trial]:
        recording = self._with_stated_units(self.prepare(recording) if self.prepare else recording)
        is_named_class = self.target == "class" and files.label and not self.data.target
        targets = (
            TargetColumns() if is_named_class else choose_targets(recording, self.data, self.target)
        )
        muscles = self._muscles(files, recording, targets)
        block = stack(list(muscles.values()))
        if files.sidecar.rate_hz and same_rate(files.sidecar.rate_hz, block.rate_hz):
            block = replace(block, rate_hz=files.sidecar.rate_hz)
        measures = (files.sidecar.measures or Measures()).over(self.data.measures)
        angle, torque = targets.angle, targets.torque
        trial = Trial(
            subject=files.subject,
            name=files.name,
            emg=block.samples,
            rate_hz=block.rate_hz,
            muscles=tuple(muscles),
            units=tuple(self._emg_unit(name, channel) for name, channel in muscles.items()),
            angle=in_degrees(angle, self._series(files, block, angle)) if angle else None,
            torque=in_newton_metres(torque, self._series(files, block, torque)) if torque else None,
            conditions=files.conditions,
            simulated=self.data.simulated or files.sidecar.simulated,
            sources=tuple(channel.name for channel in muscles.values()),
            angle_source=angle.name if angle else None,
            measures=measures if measures.known() else None,
        )
        if self.target == "class":
            stretches = self._stretches(files, recording, block, targets.label)
            labels, classes = labels_of(block, stretches)
            trial = replace(trial, labels=labels, classes=classes)
        for finding in recording.findings:
            self.notes.add(finding, files.place)
        for fault in check_emg(trial.emg, trial.muscles, trial.rate_hz):
            self.notes.add_fault(fault, files.place)
        if self.data.cut.by == "none":
            return [trial]
        return self._long_enough(cut(trial, block, recording, targets.label, self.data.cut))

    def _long_enough(self, pieces: list[Trial]) -> list[Trial]:
        shortest_s = self.data.cut.shortest_s
        limit = f"data.cut.shortest_s={shortest_s:g}"
        kept = [piece for piece in pieces if piece.duration_s >= shortest_s]
        require(kept, f"Every piece is shorter than {limit}. Check data.cut.")
        for piece in pieces:
            if piece.duration_s < shortest_s:
                self.notes.add(f"Left out, as it is shorter than {limit}.", piece.place)
        return kept

    def _with_stated_units(self, recording: Recording) -> Recording:
        stated = {
            column(recording, self.data.channels.get(name, name), "column in data.units"): unit
            for name, unit in self.data.units.items()
            if name != EVERY_MUSCLE
        }
        return with_units(recording, stated)

    def _emg_unit(self, muscle: str, channel: Channel) -> str | None:
        stated = self.data.units
        unit = stated.get(muscle) or stated.get(channel.name) or stated.get(EVERY_MUSCLE)
        return unit_of(replace(channel, unit=unit or channel.unit))

    def _muscles(
        self, files: TrialFiles, recording: Recording, targets: TargetColumns
    ) -> dict[str, Channel]:
        used = targets.used
        if names := self.muscles or tuple(self.data.channels) or files.sidecar.muscles:
            return named_muscles(recording, names, self.data.channels, used)
        if self.data.cut.column:
            used.append(column(recording, self.data.cut.column, "data.cut.column"))
        muscles = likely_muscles(recording, used)
        ordered = sorted(muscles.values(), key=lambda channel: natural_key(channel.name))
        self.notes.add(describe_choice(recording, ordered, used))
        return muscles

    def _series(self, files: TrialFiles, block: Block, channel: Channel) -> Series:
        series = series_on(block, channel, self.data.max_gap_ms / 1000)
        if np.isnan(series.values).any():
            missing = np.isnan(series.interpolated(np.arange(len(block.samples)) / block.rate_hz))
            self.notes.add(
                f"'{channel.name}' is missing for {missing.sum() / block.rate_hz:.2f} s of "
                f"{block.duration_s:.1f} s. That time is neither trained on nor scored.",
                files.place,
            )
        return series

    def _stretches(
        self, files: TrialFiles, recording: Recording, block: Block, label: Channel | None
    ) -> list[Stretch]:
        if label:
            return column_stretches(block, label)
        if whole := files.label or files.sidecar.label:
            return [Stretch(0.0, block.duration_s, whole)]
        if not recording.events:
            raise no_target(recording, "class")
        self.notes.add("There is no label column, so the classes are the files' events.")
        return event_stretches(block, recording.events)
