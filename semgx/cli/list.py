"""`semgx list`."""

import argparse
from pathlib import Path

from semgx.core.errors import unknown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "group", nargs="?", metavar="GROUP", help="one group, such as model or device/emg"
    )
    parser.add_argument("--keys", action="store_true", help="every config key, as Markdown")
    parser.add_argument(
        "--config-dir", "-cd", type=Path, metavar="DIR", help="your own config groups"
    )


def run(arguments: argparse.Namespace) -> None:
    from semgx.config.library import EXPERIMENT, Library, summary_of

    if arguments.keys:
        from semgx.config.reference import markdown
        from semgx.studies.search.options import SearchOptions

        print(markdown({"search": SearchOptions}), end="")
        return
    library = Library(Path.cwd(), arguments.config_dir)
    groups = sorted(library.groups, key=lambda group: group != EXPERIMENT)
    if arguments.group:
        wanted = arguments.group.replace(".", "/")
        chosen = [group for group in groups if wanted in (group, f"{group}s", group.split("/")[0])]
        if not chosen:
            raise unknown("config group", arguments.group, groups)
        groups = chosen
    for group in groups:
        options = {f"{group}={name}": path for name, path in library.options(group).items()}
        width = max(map(len, options), default=0)
        for choice, path in options.items():
            print(f"{choice:<{width}}  {summary_of(path)}")
        if options and group != groups[-1]:
            print()
