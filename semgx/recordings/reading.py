"""Reading a file into a Recording."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from semgx.core.errors import SemgxError
from semgx.recordings.read_options import ReadOptions
from semgx.recordings.recording import Channel, Recording

__all__ = ["ReadOptions", "read"]
HEADER = re.compile(r"(.*?)(?:\s*[(\[](.*)[)\]]|_(s|ms|deg|rad|mV|uV|V|Nm))?")


def read(path: str | Path, rate_hz: float | None = None, **options: Any) -> Recording:
    """Read a plain table. `options` are the fields of `ReadOptions`."""
    ReadOptions(rate_hz=rate_hz, **options)
    path = Path(path)
    if not path.is_file():
        raise SemgxError(f"There is no file {path}.")
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    mark = max("\t;,", key=lines[0].count)
    rows = [line.split(mark) for line in lines if line.strip()]
    if len(rows[-1]) < len(rows[-2]):
        rows.pop()
    header = rows.pop(0) if re.search("[A-DF-Za-df-z]", lines[0]) else None
    channels, time_s = [], None
    for index, cells in enumerate(zip(*rows, strict=False)):
        name, unit, categories = f"ch{index}", None, None
        if header and (match := HEADER.fullmatch(header[index].strip())):
            name, unit = match[1], match[2] or match[3]
        try:
            values = np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            categories = tuple(dict.fromkeys(cell for cell in cells if cell))
            values = np.array([categories.index(cell) if cell else np.nan for cell in cells], float)
        known = np.flatnonzero(np.isfinite(values))
        if not len(known):
            continue
        rising = index == 0 and not header and (np.diff(values) > 0).all()
        if name.lower() == "time" or rising:
            time_s = values / (1000 if unit == "ms" else 1)
            continue
        rate, start, stamps = rate_hz, 0.0, None
        if time_s is not None:
            rate, start = round((len(time_s) - 1) / (time_s[-1] - time_s[0]), 3), time_s[0]
            if len(known) < 0.6 * len(values) and categories is None:
                values, stamps = values[known], time_s[known]
                rate = (len(stamps) - 1) / (stamps[-1] - stamps[0])
        aliases = (header[index],) if header else ()
        channels.append(
            Channel(
                name,
                values,
                rate,
                unit,
                start,
                stamps,
                "marker" if categories else "signal",
                categories,
                aliases=aliases,
            )
        )
    return Recording(tuple(channels), path, "table")
