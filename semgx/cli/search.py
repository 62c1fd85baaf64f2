"""`semgx search`."""

import argparse
from pathlib import Path

from semgx.cli.config_arguments import add_config_arguments, request_of

MOST_ROWS = 20
EXAMPLES = """examples:
  semgx search experiment=elbow_4_3_1 data=elbow      2 to 20 hidden nodes
  semgx search search=features_windows search.trials=60 search.workers=4
  semgx search search.name=first search.trials=10     the same name resumes
  semgx search search.space.model.hidden=[4,8,16] search.space.kalman=[none,extended]

Test trials are set aside first, and score only the winner. `semgx list search` shows the spaces."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_config_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from semgx.cli.terminal import near, print_table
    from semgx.reporting.run_folder import REPORT
    from semgx.studies.search.files import WINNER_YAML
    from semgx.studies.search.searching import run_search
    from semgx.studies.search.tables import front_table, ranking_table, summary

    found, folder = run_search(request_of(arguments))
    for table in filter(None, [ranking_table(found), front_table(found)]):
        print_table(table, MOST_ROWS)
    print("", *summary(found), sep="\n")
    print(f"Report: {near(folder / REPORT)}")
    print(f"The winner's run and models: {near(Path(found.test.folder))}")
    print(f"Run it again with: semgx run {near(folder / WINNER_YAML)}")
