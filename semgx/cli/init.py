"""`semgx init`."""

import argparse
import shutil
from pathlib import Path

from semgx.core.errors import listed, require

STARTER = Path(__file__).parent / "starter"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It gets a commented experiment, a subjects file and a place for data."
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or an existing folder")


def run(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    names = [path.relative_to(STARTER) for path in sorted(STARTER.rglob("*")) if path.is_file()]
    taken = [name for name in names if (folder / name).exists()]
    require(not taken, f"{folder} already has {listed(taken)}. Choose another folder.")
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(STARTER / name, folder / name)
        print(folder / name)
    print(f"\nGo to {folder} and type `semgx run`. It uses the simulator until you add data.")
