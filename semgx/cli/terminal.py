"""Tables and results on standard output."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

if TYPE_CHECKING:
    from semgx.protocols.runner import RunResult
    from semgx.reporting.tables import Table

MOST_ROWS = 24
PIPED_WIDTH = 200


def near(path: Path) -> str:
    """The path from the current folder, if it lies inside."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def print_table(table: "Table", most_rows: int | None = None) -> None:
    """Cells are plain text, whatever they hold."""
    drawn = RichTable(
        box=box.SIMPLE_HEAD if not table.summary else box.HORIZONTALS,
        show_edge=False,
        pad_edge=False,
    )
    for index, heading in enumerate(table.header):
        drawn.add_column(
            Text(heading), justify="right" if index else "left", overflow="fold", max_width=None
        )
    rows = table.rows[:most_rows]
    if len(rows) < len(table.rows):
        rows.append([f"and {len(table.rows) - len(rows)} more"])
    for row in rows:
        drawn.add_row(*map(Text, row))
    drawn.add_section()
    for row in table.summary:
        drawn.add_row(*map(Text, row))
    print(f"\n{table.title}")
    Console(width=None if sys.stdout.isatty() else PIPED_WIDTH).print(drawn)


def print_result(result: "RunResult") -> None:
    from semgx.reporting.tables import control_table, effort_table, score_table

    if (findings := result.findings) is None or result.report is None:
        recordings = near(result.recordings or result.folder)
        print(f"Recordings: {recordings}")
        print(f"Train on them by adding: protocol=train data.path={recordings}")
        return
    for table in filter(
        None, (make(findings) for make in (score_table, control_table, effort_table))
    ):
        print_table(table, MOST_ROWS)
    print()
    for sentence in findings.verdicts:
        print(sentence)
    print(f"Report: {near(result.report)}")
    if result.models:
        print(f"Models: {near(next(iter(result.models.values())).parent)}")
    print("Compare runs in the MLflow UI: semgx ui")
