"""Channels in nested variables, as MATLAB and NumPy files hold them.

Numeric arrays are signals along their longer axis. Their neighbours may give the rate (`fs`),
time (`t`), names (`channels`) and units. Ninapro's files are of this kind.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from semgx.core.arrays import Array
from semgx.recordings import limits
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.headers import split_unit
from semgx.recordings.formats.source import Source, quoted
from semgx.recordings.names import phrase
from semgx.recordings.read_options import NO_TIME_COLUMN
from semgx.recordings.recording import Channel
from semgx.recordings.vocabulary import role_of, time_rank

RATE = r"(?:fs|sr|srate|sfreq|fsamp|fsample|(?:sampl\w+ ?)?(?:rate|freq|frequency))(?: hz)?"
NAMES = r"(?:(?:ch|chan|channel|column|muscle) ?)?(?:names|labels)|channels|columns|muscles|label"
UNITS = r"units?"
SHORTEST_SIGNAL = 16  # shorter arrays beside longer ones are settings
SAME_LENGTH = 0.01  # Ninapro's labels can be a sample shorter than its EMG


@dataclass(frozen=True)
class _Scope:
    """One struct: where it is, its fields, and the rate that it or a struct around it states."""

    path: str
    fields: Mapping[str, Any]
    rate_hz: float | None


def read_variables(variables: Mapping[str, Any], source: Source) -> list[Channel]:
    scopes = list(_scopes(variables, "", None, 0))
    arrays = [_arrays(scope, source) for scope in scopes]
    longest = max((len(array) for each in arrays for array in each.values()), default=0)
    shortest = min(SHORTEST_SIGNAL, longest)
    signals = [{key: x for key, x in each.items() if len(x) >= shortest} for each in arrays]
    limits.check_channels(sum(array.shape[1] for each in signals for array in each.values()))
    return [
        channel
        for scope, each in zip(scopes, signals, strict=True)
        for channel in _named_signal(scope, each) or _channels(scope, each, source)
    ]


def _scopes(value: Any, path: str, rate_hz: float | None, depth: int) -> Iterator[_Scope]:
    limits.check_nesting(depth)
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.ravel())
    if isinstance(value, list):
        value = {f"{path.rpartition('.')[2]}_{index}": item for index, item in enumerate(value)}
        path = path.rpartition(".")[0]
    if isinstance(value, Mapping):
        rate_hz = _rate(value, RATE) or rate_hz
        yield _Scope(path, value, rate_hz)
        for key, item in value.items():
            yield from _scopes(item, f"{path}.{key}".lstrip("."), rate_hz, depth + 1)


def _arrays(scope: _Scope, source: Source) -> dict[str, Array]:
    """The numeric fields, each as (samples, columns)."""
    arrays = {}
    for key, value in scope.fields.items():
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf" or value.size < 2:
            continue
        array = value.squeeze()
        if array.ndim > 2:
            source.note(f"{quoted(key)} has {array.ndim} dimensions, and was left out.")
        else:
            array = array.reshape(len(array), -1)
            arrays[key] = array if len(array) >= array.shape[1] else array.T
    return arrays


def _named_signal(scope: _Scope, arrays: dict[str, Array]) -> list[Channel]:
    """A struct that is one signal with its own name, as Noraxon writes them."""
    name, array = scope.fields.get("name"), arrays.get("data")
    if not isinstance(name, str) or array is None or not _rate(scope.fields, RATE):
        return []
    unit, start_s = _texts(scope.fields, UNITS, 1), scope.fields.get("begin_time")
    return [
        Channel(
            name if array.shape[1] == 1 else f"{name}_{index}",
            np.array(values, dtype=float),
            scope.rate_hz,
            unit[0] if unit else None,
            float(start_s) if isinstance(start_s, int | float) else 0.0,
            role=role_of(name),
            label=name,
        )
        for index, values in enumerate(array.T)
    ]


def _channels(scope: _Scope, arrays: dict[str, Array], source: Source) -> list[Channel]:
    """Arrays of one length are one table. The struct's rate is that of the longest."""
    longest = max(map(len, arrays.values()), default=0)
    signals = [
        key for key in arrays if role_of(key) == "signal" and not time_rank(*split_unit(key))
    ]
    tables: dict[int, list[Column]] = {}
    for key, array in arrays.items():
        is_longest = len(array) >= (1 - SAME_LENGTH) * longest
        rate_hz = _rate(scope.fields, _about(key, RATE)) or (scope.rate_hz if is_longest else None)
        columns = _columns(scope, key, array, signals == [key])
        for column in columns:
            column.rate_hz = rate_hz
        tables.setdefault(len(array), []).extend(columns)
    channels = []
    for columns in tables.values():
        columns.sort(key=lambda column: time_rank(column.name, column.unit) == 0)
        wanted = source.options.time_column
        # A time column that was asked for need not be in every table.
        has_time = wanted is None or any(column.is_called(wanted) for column in columns)
        options = (
            source.options if has_time else replace(source.options, time_column=NO_TIME_COLUMN)
        )
        channels += to_channels(columns, replace(source, options=options))
    return channels


def _columns(scope: _Scope, key: str, array: Array, is_alone: bool) -> list[Column]:
    """The only signal of its struct takes its names and units. So does a matrix that they fit."""
    count, fields = array.shape[1], scope.fields
    names = _texts(fields, _about(key, NAMES), count)
    units = (
        _texts(fields, _about(key, UNITS), count) or _texts(fields, _about(key, UNITS), 1) * count
    )
    if count > 1 or is_alone:
        names = names or _texts(fields, NAMES, count)
        units = units or _texts(fields, UNITS, count) or _texts(fields, UNITS, 1) * count * is_alone
    columns = []
    for index, values in enumerate(array.T):
        column = Column.headed(
            index, names[index] if names else key, units[index] if units else None
        )
        if key and not names and count > 1:
            column.role = None if role_of(key) == "signal" else role_of(key)
            column.name, column.aliases = f"{column.name}_{index}", ()
        column.values, column.group = np.array(values, dtype=float), scope.path or None
        columns.append(column)
    return columns


def _about(key: str, pattern: str) -> str:
    """The pattern of a field that describes one array: `emg_fs` or `fs_emg`."""
    name = re.escape(phrase(key))
    return f"{name} (?:{pattern})|(?:{pattern}) {name}"


def _matching(fields: Mapping[str, Any], pattern: str) -> Iterator[Any]:
    return (value for key, value in fields.items() if re.fullmatch(pattern, phrase(key)))


def _rate(fields: Mapping[str, Any], pattern: str) -> float | None:
    for value in _matching(fields, pattern):
        if isinstance(value, int | float | np.ndarray | np.number) and np.size(value) == 1:
            number = np.asarray(value)
            if number.dtype.kind in "iuf" and 0 < number.item() < np.inf:
                return float(number.item())
    return None


def _texts(fields: Mapping[str, Any], pattern: str, count: int) -> list[str]:
    for value in _matching(fields, pattern):
        items = value if isinstance(value, list) else np.ravel(value).tolist()
        if len(items) == count and all(isinstance(item, str) and item for item in items):
            return [item.strip() for item in items]
    return []
