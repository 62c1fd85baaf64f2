"""Telling a file's format by its content, and handing it to that format's reader."""

import re
import zipfile
from collections.abc import Callable

from semgx.core.errors import SemgxError, require
from semgx.recordings import limits
from semgx.recordings.formats import (
    arduino,
    biometrics,
    brainflow,
    c3d_files,
    delsys,
    edf,
    labview,
    matlab,
    noraxon,
    numpy_files,
    openbci,
    opensignals,
    opensim,
    parquet,
    plain,
    shimmer,
    vicon,
    wfdb_files,
    witmotion,
    xdf,
    xlsx,
)
from semgx.recordings.formats.source import Source, library_errors
from semgx.recordings.formats.table import Table
from semgx.recordings.formats.text import SNIFFED_BYTES, Text
from semgx.recordings.recording import Channel

# A dialect is a module with NAME, matches(table) and read(table). The first that matches reads.
DIALECTS = (
    *(delsys, noraxon, vicon, openbci, opensignals, biometrics, labview, opensim),
    *(shimmer, witmotion, brainflow, arduino),
)
# The pattern of each binary format's first bytes, with its name and reader.
BINARY: dict[bytes, tuple[str, Callable[[Source], list[Channel]]]] = {
    rb"MATLAB \d\.\d MAT-file|.{124}\x00\x01IM|.{124}\x01\x00MI": ("MATLAB", matlab.read),
    re.escape(matlab.HDF5_SIGNATURE): ("HDF5", matlab.read),
    rb"\x93NUMPY": ("NumPy", numpy_files.read_npy),
    rb"PAR1\x15": ("Parquet", parquet.read),
    rb"XDF:": ("XDF", xdf.read),
    rb"0 {7}[^\n]{160}\d\d\D\d\d\D": ("EDF", edf.read),
    rb"\xffBIOSEMI": ("BDF", edf.read),
    rb"[\x01-\x08\x0b-\x1f]\x50": ("C3D", c3d_files.read),
}
REFUSED = {
    rb"\x80[\x02-\x05]": "a Python pickle, which semgx never loads because it can run code. "
    "Save the arrays with numpy.savez",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as .xlsx or CSV",
    rb"\x1f\x8b|BZh\d1|\xfd7zXZ|7z\xbc\xaf|Rar!": "compressed. Unpack it first",
    rb"version https://git-lfs": "only a Git LFS pointer. Fetch the file with `git lfs pull`",
    rb"(?i)\s*<(!doctype|html|\?xml)": "a web page or XML, not a recording. Export it as CSV",
}


def read_channels(source: Source) -> list[Channel]:
    with source.path.open("rb") as stream:
        start = stream.read(SNIFFED_BYTES)
        require(start, "It is empty.")
        if start.startswith(b"PK\x03\x04"):
            return _read_archive(source)
        for pattern, (name, read) in BINARY.items():
            if re.match(pattern, start, re.DOTALL):
                source.format = name
                return read(source)
        if wfdb_files.matches(source.path, start):
            source.format = "WFDB"
            return wfdb_files.read(source)
        if source.path.suffix.lower() == ".mat" and 0 in start[:4]:  # version 4 has no signature
            source.format = "MATLAB"
            return matlab.read(source)
        for pattern, what in REFUSED.items():
            require(not re.match(pattern, start), f"It is {what}.")
        stream.seek(0)
        return _read_table(Table(Text.of_file(source, stream)))


def _read_table(table: Table) -> list[Channel]:
    dialect = next((dialect for dialect in DIALECTS if dialect.matches(table)), plain)
    table.source.format = f"{dialect.NAME} {table.source.format}".strip()
    channels: list[Channel] = dialect.read(table)
    return channels


def _read_archive(source: Source) -> list[Channel]:
    with library_errors("a zip archive"), zipfile.ZipFile(source.path) as archive:
        members = archive.infolist()
    limits.check_bytes(sum(member.file_size for member in members))
    if any(member.filename.startswith("xl/") for member in members):
        source.format = "in xlsx"
        return _read_table(Table(xlsx.sheet_text(source), "\t"))
    if any(member.filename.endswith(".npy") for member in members):
        source.format = "NumPy"
        return numpy_files.read_npz(source)
    raise SemgxError("It is a zip archive, but neither .xlsx nor .npz. Unpack it first.")
