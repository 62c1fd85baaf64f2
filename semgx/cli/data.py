"""`semgx data list` and `semgx data fetch NAME`."""

import argparse

from semgx.core.errors import unknown
from semgx.recordings.datasets import DATA_SETS
from semgx.recordings.datasets.dataset import HOME_VARIABLE, DataSet, data_home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"Data sets are kept under ${HOME_VARIABLE}, or else in your cache folder."
    actions = parser.add_subparsers(dest="action", metavar="ACTION")
    actions.add_parser("list", help="Show the public data sets, and which are on this machine")
    fetch = actions.add_parser("fetch", help="Download data sets from their origins")
    fetch.add_argument("names", nargs="+", metavar="NAME", help=", ".join(DATA_SETS))


def run(arguments: argparse.Namespace) -> None:
    if arguments.action == "fetch":
        _fetch(arguments.names)
    else:
        _list()


def _list() -> None:
    for data_set in DATA_SETS.values():
        print(
            f"{data_set.name:9} {_state(data_set):12} {data_set.size_mb:3} MB  {data_set.summary}"
        )
        print(f"{'':31}github.com/{data_set.repository}")
    print(f"\nKept in {data_home()} (set {HOME_VARIABLE} to change that).")
    print("Download one with `semgx data fetch NAME`, and use it with `semgx run data=NAME`.")


def _state(data_set: DataSet) -> str:
    present = len(data_set.present(data_set.root()))
    if present == len(data_set.checksums()):
        return "ready"
    return "incomplete" if present else "not fetched"


def _fetch(names: list[str]) -> None:
    from semgx.recordings.datasets.fetching import fetch

    for name in names:
        if name not in DATA_SETS:
            raise unknown("data set", name, DATA_SETS)
    for data_set in (DATA_SETS[name] for name in names):
        count = fetch(data_set)
        print(f"{data_set.name} is ready in {data_set.root()}: {count} files were downloaded.")
        print(
            f"Credit: {data_set.credit}, github.com/{data_set.repository}. "
            "The origin states no licence, so ask there before you pass it on."
        )
