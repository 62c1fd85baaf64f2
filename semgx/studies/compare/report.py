"""A comparison as people read it, and its files. In CSV, shares are fractions."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from semgx.core.files import csv_text, write_atomically
from semgx.reporting.pages import render_page
from semgx.reporting.tables import Table
from semgx.studies.compare.cautions import cautions, section_cautions
from semgx.studies.compare.comparison import Comparison, Section
from semgx.studies.compare.figures import draw_figures
from semgx.studies.compare.keys import differing_keys
from semgx.studies.compare.markup import latex, markdown, markdown_text
from semgx.studies.compare.runs import StoredRun
from semgx.studies.compare.tables import (
    cause_of,
    difference_table,
    left_out_table,
    one_line,
    other_keys_table,
    score_table,
)


@dataclass(frozen=True)
class Part:
    """A section with its tables, and the warnings that go wherever they go."""

    section: Section
    tables: list[Table]
    cautions: list[str]


@dataclass(frozen=True)
class Report:
    found: Comparison
    parts: list[Part]
    cautions: list[str]
    left_out: Table | None

    @classmethod
    def of(cls, found: Comparison) -> Self:
        options, parts = found.options, []
        for section in found.sections:
            tables = score_table(section, options), difference_table(section, options)
            said = map(one_line, section_cautions(section, options.by))
            parts.append(Part(section, list(filter(None, tables)), list(said)))
        return cls(found, parts, list(map(one_line, cautions(found))), left_out_table(found))

    def write(self, folder: Path) -> list[Path]:
        """Returns the files, with the page first."""
        page = render_page(
            "compare.html", report=self, figures=draw_figures, other_keys=other_keys_table
        )
        texts = {
            "comparison.html": page,
            "runs.csv": _runs_csv(self.found),
            "scores.csv": _scores_csv(self.found),
            "differences.csv": _differences_csv(self.found),
            "tables.md": self._markdown(),
            "tables.tex": self._latex(),
        }
        for name, text in texts.items():
            write_atomically(folder / name, text)
        return [folder / name for name in texts]

    def _markdown(self) -> str:
        def warned(cautions: list[str]) -> list[str]:
            return [f"Warning: {markdown_text(each)}\n" for each in cautions]

        blocks = warned(self.cautions)
        for part in self.parts:
            blocks += [*map(markdown, part.tables), *warned(part.cautions)]
        return "\n".join(blocks + ([markdown(self.left_out)] if self.left_out else []))

    def _latex(self) -> str:
        blocks = [r"% Needs \usepackage{booktabs}", *(f"% Warning: {c}" for c in self.cautions)]
        for part in self.parts:
            blocks += [*(f"% Warning: {c}" for c in part.cautions), *map(latex, part.tables)]
        return "\n".join(blocks)


def _runs_csv(found: Comparison) -> str:
    """Every run with every differing key and every metric. Those not compared come last."""
    places: list[tuple[object, object, StoredRun]] = [
        (table, rank, run)
        for table, section in enumerate(found.sections, 1)
        for row, rank in section.ranks.items()
        for run in row.runs
    ]
    places += [("", "", run) for run in found.left_out]
    runs = [run for _, _, run in places]
    keys, metrics = differing_keys(runs), sorted({name for run in runs for name in run.metrics})
    header = ["table", "rank", "run_id", "run_name", "status", "simulated", *keys, *metrics]
    rows = (
        [
            *(table, rank, run.run_id, run.name, run.status, run.tags.get("simulated", "")),
            *(run.params.get(key, "") for key in keys),
            *(run.metrics.get(name, "") for name in metrics),
            *(run.params.get("data_checksum", ""), run.tags.get("semgx.folder", "")),
            "" if rank else cause_of(run, found.options),
        ]
        for table, rank, run in places
    )
    return csv_text([*header, "data_checksum", "folder", "cause"], rows)


def _scores_csv(found: Comparison) -> str:
    rows = (
        [table, rank, row.label, section.label, section.metric, row.units[0], name, score]
        for table, section in enumerate(found.sections, 1)
        for row, rank in section.ranks.items()
        for name, score in row.units[1].items()
    )
    return csv_text(["table", "rank", "row", "data", "metric", "paired_by", "name", "score"], rows)


def _differences_csv(found: Comparison) -> str:
    header = ["table", "rank", "row", "baseline", "data", "metric", "paired_by", "pairs"]
    rows = (
        [
            *(table, section.ranks[each.row], each.row.label, section.baseline.label),
            *(section.label, section.metric, each.unit, len(each.changes)),
            *(each.mean, *each.interval, found.options.test, each.p, each.holm_p),
        ]
        for table, section in enumerate(found.sections, 1)
        for each in section.differences
    )
    return csv_text([*header, "difference", "ci_low", "ci_high", "test", "p", "holm_p"], rows)
