"""NumPy's .npy and .npz files. Arrays of Python objects are refused, since they are pickles."""

import math
import zipfile
from typing import IO, Any

import numpy as np

from semgx.core.errors import require
from semgx.recordings import limits
from semgx.recordings.formats.source import Source, library_errors, quoted
from semgx.recordings.formats.variables import read_variables
from semgx.recordings.recording import Channel


def read_npy(source: Source) -> list[Channel]:
    with library_errors("a NumPy file"), source.path.open("rb") as stream:
        value = _load(stream, source.path.stat().st_size, "It")
    return read_variables(value if isinstance(value, dict) else {"": value}, source)


def read_npz(source: Source) -> list[Channel]:
    variables = {}
    with library_errors("a NumPy archive"), zipfile.ZipFile(source.path) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                name = member.filename.removesuffix(".npy")
                with archive.open(member) as stream:
                    variables[name] = _load(stream, member.file_size, f"Its array {quoted(name)}")
    return read_variables(variables, source)


def _load(stream: IO[bytes], size: int, subject: str) -> Any:
    """One array, or the fields of a structured one by name."""
    npy = np.lib.format
    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    require(
        not dtype.hasobject,
        f"{subject} holds pickled Python objects, which semgx never loads because they can run "
        "code. Save plain arrays of numbers or text.",
    )
    limits.check_claim(math.prod(shape) * dtype.itemsize, size - stream.tell(), "bytes")
    limits.check_values(math.prod(shape))
    stream.seek(0)
    array = npy.read_array(stream, allow_pickle=False)
    return {name: array[name] for name in dtype.names} if dtype.names else array
