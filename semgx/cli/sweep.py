"""`semgx run -m`."""

import argparse
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TextIO

from semgx.cli.terminal import MOST_ROWS, near, print_table
from semgx.config.request import Request
from semgx.core.errors import counted, listed
from semgx.core.files import write_atomically
from semgx.studies.sweep.jobs import FAILED, FINISHED, NOT_RUN, JobResult
from semgx.studies.sweep.plan import Plan, plan_sweep
from semgx.studies.sweep.ranking import ranking_csv, rankings, score_of
from semgx.studies.sweep.running import Sweep

RANKING = "sweep.csv"
CRASHED, BAD_INPUT = 1, 2


def run_sweep(request: Request, arguments: argparse.Namespace) -> int:
    """The exit status is 0 if every job finished, 1 if any crashed, and else 2."""
    plan = plan_sweep(request)
    print(f"Sweep {plan.name}: {counted(plan.size, 'job')}", file=sys.stderr)
    sweep = Sweep(plan, _Progress(plan.size, sys.stderr).show)
    try:
        sweep.run(arguments.resume)
    finally:
        if any(result.status != NOT_RUN for result in sweep.results):
            _conclude(plan, sweep.results)
    failed = [result for result in sweep.results if result.status == FAILED]
    return CRASHED if any(result.crashed for result in failed) else BAD_INPUT * bool(failed)


@dataclass
class _Progress:
    """A line for each job that ends, and each notice once."""

    total: int
    stream: TextIO
    _ended: int = 0
    _said: set[str] = field(default_factory=set)

    def show(self, result: JobResult) -> None:
        self._ended += 1
        if result.status == FINISHED:
            how = f"{score_of(result) or FINISHED} ({result.seconds:.1f} s)"
        else:
            how = ": ".join(filter(None, [result.status, result.cause.partition("\n")[0]]))
        count = f"[{self._ended:>{len(str(self.total))}}/{self.total}]"
        lines = [f"{count} {_name(result)}: {how}"]
        lines += [f"Note: {notice}" for notice in result.notices if notice not in self._said]
        self._said.update(result.notices)
        print("\n".join(lines), file=self.stream, flush=True)


def _name(result: JobResult) -> str:
    return result.entry.name or f"job {result.entry.number}"


def _conclude(plan: Plan, results: Sequence[JobResult]) -> None:
    write_atomically(plan.folder / RANKING, ranking_csv(results))
    for ranking in rankings(results):
        print_table(ranking.table(), MOST_ROWS)
        print()
        if not ranking.is_fair:
            print("These jobs differ in their data or split, so they were not tested alike.")
        if best := ranking.jobs[0][0].folder:
            print(f"Best: {near(best / 'report.html')}")
    counts = Counter(result.status for result in results)
    print(f"Jobs: {', '.join(f'{count} {status}' for status, count in counts.items())}")
    print(f"Table: {near(plan.folder / RANKING)}")
    if counts[FAILED] or counts[NOT_RUN]:
        print("To run only the unfinished jobs, repeat the command with --resume.", flush=True)
    else:
        print("Test the differences: `semgx compare --sweep last`. Browse them: `semgx ui`.")
    by_cause: dict[str, list[str]] = {}
    for result in results:
        if result.status == FAILED:
            by_cause.setdefault(result.cause, []).append(_name(result))
    for cause, names in by_cause.items():
        print(f"\nFailed: {listed(names)}\n{textwrap.indent(cause, '  ')}", file=sys.stderr)
