"""MATLAB files: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from semgx.core.errors import import_extra, require
from semgx.recordings import limits
from semgx.recordings.formats import delsys
from semgx.recordings.formats.source import Source, library_errors, quoted
from semgx.recordings.formats.variables import read_variables
from semgx.recordings.recording import Channel

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
HDF5_OFFSET = 512


def read(source: Source) -> list[Channel]:
    with source.path.open("rb") as stream:
        start = stream.read(HDF5_OFFSET + len(HDF5_SIGNATURE))
    is_hdf5 = start.startswith(HDF5_SIGNATURE) or start[HDF5_OFFSET:] == HDF5_SIGNATURE
    with library_errors("a MATLAB file"):
        variables = _load_hdf5(source) if is_hdf5 else _load_classic(source)
        if delsys.matches_variables(variables):
            return delsys.read_variables(variables, source)
    # A single struct is often named after the recording or the person, so its name is left out.
    if len(variables) == 1 and isinstance(only := next(iter(variables.values())), dict):
        variables = only
    return read_variables(variables, source)


def _load_classic(source: Source) -> dict[str, Any]:
    import scipy.io

    with source.path.open("rb") as stream:
        listing = scipy.io.whosmat(stream)
        limits.check_values(sum(int(np.prod(shape, dtype=float)) for _, shape, _ in listing))
        loaded = scipy.io.loadmat(stream, simplify_cells=True)
    if any(kind == "opaque" for _, _, kind in listing) or "None" in loaded:
        source.note("MATLAB objects such as tables were left out. Save them with table2array.")
    return {key: value for key, value in loaded.items() if not key.startswith(("__", "None"))}


def _load_hdf5(source: Source) -> dict[str, Any]:
    h5py = import_extra("h5py", "formats")
    with source.path.open("rb") as stream, h5py.File(stream, "r") as file:
        return dict(_Hdf5(h5py, file, source).load(file, 0))


@dataclass
class _Hdf5:
    """Loads HDF5 into what `loadmat` would give, counting as it goes."""

    h5py: Any
    file: Any
    source: Source
    variables: int = 0
    values: int = 0

    def load(self, node: Any, depth: int) -> Any:
        self.variables += 1
        limits.check_nesting(depth)
        require(
            self.variables <= limits.MOST_VARIABLES,
            f"It has more than the limit of {limits.MOST_VARIABLES:,} variables. "
            "Save the signals as plain arrays.",
        )
        if isinstance(node, self.h5py.Group):
            return self._struct(node, depth)
        return self._dataset(node, depth) if isinstance(node, self.h5py.Dataset) else None

    def _struct(self, group: Any, depth: int) -> Any:
        if "MATLAB_sparse" in group.attrs:
            return None
        nodes = {
            key: group[key]
            for key in group
            if not key.startswith("#")
            and isinstance(group.get(key, getlink=True), self.h5py.HardLink)
        }
        fields = {key: self.load(node, depth + 1) for key, node in nodes.items()}
        # In an array of structs, each field is a list of references without a class of its own.
        if fields and all(
            isinstance(fields[key], list) and "MATLAB_class" not in node.attrs
            for key, node in nodes.items()
        ):
            items = zip(*fields.values(), strict=True)
            return [dict(zip(fields, item, strict=True)) for item in items]
        return fields

    def _dataset(self, dataset: Any, depth: int) -> Any:
        if dataset.attrs.get("MATLAB_empty") or not dataset.size:
            return None
        if "MATLAB_object_decode" in dataset.attrs or dataset.external or dataset.is_virtual:
            self.source.note(f"{quoted(dataset.name)} is no plain array, and was left out.")
            return None
        self.values += int(dataset.size)
        limits.check_values(self.values)
        if not dataset.compression:
            limits.check_claim(int(dataset.nbytes), self.source.path.stat().st_size, "bytes")
        array = np.asarray(dataset[()]).T
        if self.h5py.check_ref_dtype(dataset.dtype):
            return [self.load(self.file[each], depth + 1) for each in array.ravel() if each]
        if dataset.attrs.get("MATLAB_class") == b"char":
            lines = [
                row.astype("<u2").tobytes().decode("utf-16-le") for row in np.atleast_2d(array)
            ]
            return lines[0] if len(lines) == 1 else lines
        return array.item() if array.size == 1 else array.squeeze()
