"""The files of one run."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from semgx.core.errors import SemgxError
from semgx.core.files import csv_text, safe_name, write_atomically
from semgx.core.notices import notify
from semgx.decoding.decoder import Decoder
from semgx.decoding.storage import save_decoder
from semgx.reporting.findings import Findings
from semgx.reporting.record import RunRecord

CONFIG, METRICS, RECORD, REPORT = "config.yaml", "metrics.json", "run.json", "report.html"
PREDICTIONS, TRACKING, TRIALS = "predictions.csv", "tracking.csv", "trials.csv"
FIGURES, MODELS, RECORDINGS, LIVE = "figures", "models", "recordings", "live"
RESULTS = (CONFIG, METRICS, REPORT, PREDICTIONS, TRACKING, TRIALS, FIGURES)
DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
TRACE_COLUMNS = ("time_s", "measured", "estimated", "wanted", "commanded", "robot")


@dataclass(frozen=True)
class RunFolder:
    path: Path

    @property
    def recordings(self) -> Path:
        return self.path / RECORDINGS

    @property
    def live_recordings(self) -> Path:
        return self.path / LIVE

    @property
    def report(self) -> Path:
        return self.path / REPORT

    @property
    def record(self) -> Path:
        return self.path / RECORD

    def model(self, subject: str) -> Path:
        return self.path / MODELS / safe_name(subject)

    def make_room(self, keep_recordings: bool) -> None:
        """Move an earlier run's results aside. An unfinished session's recordings stay."""
        names = [*RESULTS, RECORD, MODELS, LIVE]
        if (self.path / METRICS).exists() and not keep_recordings:
            names.append(RECORDINGS)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            if earlier := [path for name in names if (path := self.path / name).exists()]:
                aside = next(p for n in count(1) if not (p := self.path / f"earlier-{n}").exists())
                aside.mkdir()
                for path in earlier:
                    path.rename(aside / path.name)
                notify(f"The run folder held an earlier run, which is now in {aside}.")
        except OSError as error:
            raise SemgxError(f"Cannot write to {self.path}: {error}. Set hydra.run.dir.") from error

    def write_config(self, config: Mapping[str, Any]) -> None:
        text = yaml.dump(config, Dumper=DUMPER, sort_keys=False, allow_unicode=True)
        write_atomically(self.path / CONFIG, f"# Repeat this run with: semgx run {CONFIG}\n{text}")

    def write_models(self, decoders: Mapping[str, Decoder]) -> dict[str, Path]:
        for subject, decoder in decoders.items():
            save_decoder(decoder, self.model(subject))
        return {subject: self.model(subject) for subject in decoders}

    def write_results(self, findings: Findings, record: RunRecord) -> None:
        """`metrics.json` comes last, so a folder that has it is complete."""
        from semgx.reporting.figures import draw_figures
        from semgx.reporting.report import render_report

        for name, text in _tables(findings):
            write_atomically(self.path / name, text)
        figures = draw_figures(findings)
        for figure in figures:
            write_atomically(self.path / FIGURES / f"{figure.name}.svg", figure.svg)
        config = (self.path / CONFIG).read_text(encoding="utf-8")
        write_atomically(self.report, render_report(findings, figures, record, config))
        write_atomically(self.path / METRICS, json.dumps(findings.metrics, indent=1) + "\n")


def _tables(findings: Findings) -> Iterator[tuple[str, str]]:
    outcome, target = findings.outcome, findings.target
    if outcome.predictions:
        rows = (
            (each.trial.subject, each.trial.name, *row)
            for each in outcome.predictions
            for row in zip(
                each.time_s.tolist(),
                target.cells(each.measured),
                target.cells(each.estimated),
                strict=True,
            )
        )
        yield PREDICTIONS, csv_text(["subject", "trial", "time_s", "measured", "estimated"], rows)
    if outcome.traces:
        extras = list(outcome.traces[0].extras)
        steps = (
            (trace.subject, trace.trial, *row)
            for trace in outcome.traces
            for row in zip(
                trace.time_s.tolist(),
                target.cells(trace.measured),
                target.cells(trace.estimated),
                *(column.tolist() for column in (trace.wanted, trace.commanded, trace.robot)),
                *(column.tolist() for column in trace.extras.values()),
                strict=True,
            )
        )
        yield TRACKING, csv_text(["subject", "trial", *TRACE_COLUMNS, *extras], steps)
    scores = [
        (s, t, found) for s, own in findings.scores.trials.items() for t, found in own.items()
    ]
    names = list(dict.fromkeys(name for _, _, found in scores for name in found))
    cells = ((s, t, *(found.get(name, "") for name in names)) for s, t, found in scores)
    yield TRIALS, csv_text(["subject", "trial", *names], cells)
