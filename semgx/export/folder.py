"""Putting an export into a folder, without harm to anything else that is there."""

from pathlib import Path

from semgx.core.errors import listed, require
from semgx.core.files import write_atomically
from semgx.decoding.decoder import Decoder
from semgx.export.settings import Footprint
from semgx.export.sources import sources_of

INVENTORY = "semgx_files.txt"
INVENTORY_TITLE = "The files that semgx export wrote, and that --force may replace or remove:"


def export_decoder(decoder: Decoder, folder: Path, force: bool = False) -> Footprint:
    """Write the decoder as C. With `force`, an earlier export's files make way, and no others."""
    sources = sources_of(decoder)
    require(folder.is_dir() or not folder.exists(), f"{folder} is a file. Name a folder with -o.")
    present = {path.name for path in folder.iterdir()} if folder.exists() else set()
    require(
        force or not present,
        f"{folder} is not empty. Name a new folder, or add --force to export into this one.",
    )
    earlier = _earlier_files(folder) & present
    names = {*sources.files, INVENTORY}
    # Asking the file system also finds a readme.md where case does not count.
    foreign = sorted(name for name in names - earlier if (folder / name).exists())
    require(
        not foreign,
        f"{folder} has its own {listed(foreign)}, which no export wrote, so even --force does not "
        f"replace it. Move it away, or export into a subfolder such as {folder / 'decoder'}.",
    )
    _write_inventory(folder, names | earlier)  # first, so that an interrupted export can be redone
    for name, text in sources.files.items():
        write_atomically(folder / name, text)
    for name in earlier - names:
        (folder / name).unlink()
    _write_inventory(folder, names)
    return sources.footprint


def _earlier_files(folder: Path) -> set[str]:
    if not (folder / INVENTORY).is_file():
        return set()
    lines = (folder / INVENTORY).read_text(encoding="utf-8", errors="replace").splitlines()
    return set(lines[1:]) if lines[:1] == [INVENTORY_TITLE] else set()


def _write_inventory(folder: Path, names: set[str]) -> None:
    write_atomically(folder / INVENTORY, "\n".join([INVENTORY_TITLE, *sorted(names), ""]))
