"""`semgx compare`."""

import argparse
import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from semgx.cli.model_arguments import add_store_argument

EXAMPLES = """\
examples:
  semgx compare --sweep last
  semgx compare angle --by kalman --baseline kalman=none
  semgx compare --where data=elbow --metric r2 --test permutation"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add = parser.add_argument
    add("experiments", nargs="*", metavar="EXPERIMENT", help="default: every one in the store")
    for flag, metavar, meaning in (
        ("--by", "KEY", "average the runs that share this key's value"),
        ("--where", "KEY=VALUE", "take only such runs"),
        ("--baseline", "KEY=VALUE|ID", "take differences from this run (default: the oldest)"),
    ):
        add(flag, action="append", default=[], metavar=metavar, help=f"{meaning}; may be repeated")
    add("--sweep", metavar="NAME|last", help="take only this sweep's runs")
    add("--metric", metavar="NAME", help="default: rmse, or accuracy for gestures")
    add("--test", choices=("wilcoxon", "permutation"), default="wilcoxon", help="default: wilcoxon")
    add("--output", "-o", type=Path, metavar="DIR", help="default: outputs/comparisons/DATE-TIME")
    add_store_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    from semgx.cli.terminal import MOST_ROWS, near, print_table
    from semgx.reporting.store import OUTPUTS, Store
    from semgx.studies.compare.comparison import Options, compare
    from semgx.studies.compare.report import Report
    from semgx.studies.compare.runs import read_runs
    from semgx.studies.compare.selection import select

    outputs = Path.cwd() / OUTPUTS
    store = Store.open(arguments.uri, outputs, create=False)
    runs = select(read_runs(store, arguments.experiments), arguments.sweep, arguments.where)
    options = Options(arguments.by, arguments.metric, arguments.baseline, arguments.test)
    report = Report.of(compare(runs, options))
    folder = arguments.output or outputs / "comparisons" / f"{datetime.now():%Y-%m-%d_%H-%M-%S-%f}"
    page, *others = report.write(folder.expanduser().absolute())
    for part in report.parts:
        for table in part.tables:
            print_table(table, MOST_ROWS)
        _warn(part.cautions)
    if report.left_out:
        print_table(report.left_out, MOST_ROWS)
    _warn(report.cautions)
    print(f"\nReport: {near(page)}")
    print(f"Beside it: {', '.join(path.name for path in others)}")


def _warn(cautions: Sequence[str]) -> None:
    sys.stdout.flush()  # so that a warning follows its table in a shared pipe
    for caution in cautions:
        print(f"Warning: {caution}", file=sys.stderr)
