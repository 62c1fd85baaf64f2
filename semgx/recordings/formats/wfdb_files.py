"""WFDB records of PhysioNet: a .hea header that names the files with the samples."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from semgx.core.errors import import_extra, require
from semgx.recordings import limits
from semgx.recordings.formats.source import Source, library_errors, quoted
from semgx.recordings.recording import Channel
from semgx.recordings.vocabulary import role_of

# The record's name and signal count, then a signal's file and format, or a segment and its length.
HEADER = re.compile(rb"(?:#[^\n]*\n|\s)*[-\w]+(?:/\d+)? \d+[^\n]*\n(?:#[^\n]*\n|\s)*[-\w~.]+ \d+")
BITS_BY_FORMAT = {"8": 8, "80": 8, "310": 10, "311": 10, "212": 12, "16": 16, "24": 24, "32": 32}


def matches(path: Path, start: bytes) -> bool:
    """A header, or the bare samples beside one. wfdb finds both by their suffixes."""
    if path.suffix.lower() == ".dat":
        return path.with_suffix(".hea").is_file()
    return path.suffix == ".hea" and bool(HEADER.match(start))


def read(source: Source) -> list[Channel]:
    wfdb = import_extra("wfdb", "formats")
    # An absolute path keeps wfdb from taking the name for an address to download.
    name = str(source.path.absolute().with_suffix(""))
    with library_errors("a WFDB record"):
        header = wfdb.rdheader(name)
        limits.check_channels(header.n_sig)
        limits.check_values(header.n_sig * (header.sig_len or 0))
        if isinstance(header, wfdb.Record):
            _check_files(header, source.path.parent)
        record = wfdb.rdrecord(name, smooth_frames=False)
        return [
            Channel(
                label or f"ch{index}",
                np.asarray(values, dtype=float),
                float(record.fs * record.samps_per_frame[index]),
                record.units[index],
                role=role_of(label or ""),
                label=label,
            )
            for index, (label, values) in enumerate(
                zip(record.sig_name, record.e_p_signal, strict=True)
            )
        ]


def _check_files(header: Any, folder: Path) -> None:
    for name in dict.fromkeys(header.file_name):
        path = folder / name
        require(
            path.parent == folder and path.is_file(),
            f"Its samples are in {quoted(name)}, which is not beside it. Copy that file too.",
        )
        bits = sum(
            BITS_BY_FORMAT.get(kind, 0) * count
            for file, kind, count in zip(
                header.file_name, header.fmt, header.samps_per_frame, strict=True
            )
            if file == name
        )
        limits.check_claim((header.sig_len or 0) * bits // 8, path.stat().st_size, "bytes")
