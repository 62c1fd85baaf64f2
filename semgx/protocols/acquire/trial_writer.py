"""One trial's CSV and sidecar, written as the samples come."""

from collections.abc import Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from semgx.core.errors import SemgxError
from semgx.core.files import csv_text
from semgx.protocols.acquire.disk_sync import DiskSync, sync_file
from semgx.protocols.sensors.batch import Batch
from semgx.recordings.sidecar import Sidecar, sidecar_path, write_sidecar

# EMG rows wait this long at most for the slower readings that belong in them.
LONGEST_WAIT_S = 0.5
SHORTEST_WRITE_S = 0.1
ROUNDING_ROWS = 1e-3


class TrialWriter:
    """A new file with a row for each EMG sample. It is incomplete until `finish` is called.

        with TrialWriter(path, sidecar, emg_units, {"angle": "deg"}) as writer:
            writer.add(rig.read())
            writer.finish()

    The sidecar gives the rate, the muscles and any class. A slower reading goes in the first row
    at or after its time, and its other cells stay empty. A lost sample is `nan`.
    A `durable` trial is synced to the disk as it grows.
    """

    def __init__(
        self,
        path: Path,
        sidecar: Sidecar,
        emg_units: Sequence[str | None],
        reading_units: Mapping[str, str],
        durable: bool = True,
    ) -> None:
        assert sidecar.rate_hz, "the sidecar gives the rate"
        self.path, self._sidecar, self._rate_hz = path, sidecar, sidecar.rate_hz
        self._written = 0
        self._emg = np.empty((0, len(sidecar.muscles)))
        self._cells: dict[str, dict[int, float]] = {name: {} for name in reading_units}
        self._newest_rows = dict.fromkeys(reading_units, 0)
        units = [*zip(sidecar.muscles, emg_units, strict=True), *reading_units.items()]
        header = ["time_s", *(f"{name} ({unit})" if unit else name for name, unit in units)]
        self._row_format = "%.6f" + ",%.10g" * len(sidecar.muscles) + ",%s" * len(reading_units)
        if sidecar.label is not None:
            header.append("class")
            self._row_format += "," + csv_text([sidecar.label], []).strip().replace("%", "%%")
        self._sync: DiskSync | None = None
        self._create(csv_text(header, []))
        if durable:
            self._sync = DiskSync([sidecar_path(path), path])

    def _create(self, header: str) -> None:
        if self.path.exists():
            raise SemgxError(f"{self.path} exists already, and a recording is never overwritten.")
        try:
            write_sidecar(self.path, replace(self._sidecar, complete=False))
            self._file = self.path.open("xb")
        except OSError as error:
            raise self._cannot_write(error) from error
        self._append(header)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: object) -> None:
        self.close()

    @property
    def rows(self) -> int:
        """EMG samples taken so far."""
        return self._written + len(self._emg)

    def add(self, batch: Batch) -> None:
        """Take new samples. All but the last moments' are then with the operating system."""
        self._emg = np.concatenate([self._emg, batch.emg])
        for name, series in batch.readings.items():
            if len(series.time_s):
                rows = np.ceil(series.time_s * self._rate_hz - ROUNDING_ROWS).astype(int).tolist()
                self._cells[name].update(zip(rows, series.values.tolist(), strict=True))
                self._newest_rows[name] = rows[-1]
        settled = min([self.rows, *self._newest_rows.values()])
        overdue = self.rows - round(LONGEST_WAIT_S * self._rate_hz)
        count = max(settled, overdue) - self._written
        if count >= SHORTEST_WRITE_S * self._rate_hz:
            self._write_rows(count)

    def finish(self, **details: Any) -> None:
        """Close the file and mark the trial complete, with more details for its sidecar."""
        self.close()
        details = {**self._sidecar.details, "samples": self.rows, **details}
        try:
            write_sidecar(self.path, replace(self._sidecar, complete=True, details=details))
            if self._sync:
                sync_file(sidecar_path(self.path))
        except OSError as error:
            raise self._cannot_write(error) from error

    def close(self) -> None:
        """Write what is left. It may be called twice."""
        if self._file.closed:
            return
        try:
            with closing(self._sync) if self._sync else nullcontext(), self._file:
                self._write_rows(len(self._emg))
        except OSError as error:
            raise self._cannot_write(error) from error

    def _write_rows(self, count: int) -> None:
        first, muscles = self._written, self._emg.shape[1]
        table = np.full((count, 1 + muscles + len(self._cells)), "", dtype=object)
        table[:, 0] = np.arange(first, first + count) / self._rate_hz
        table[:, 1 : 1 + muscles] = self._emg[:count]
        for column, cells in enumerate(self._cells.values(), start=1 + muscles):
            for row in [row for row in cells if row < first + count]:
                value = cells.pop(row)
                if row >= first:
                    table[row - first, column] = f"{value:.10g}"
        text = (self._row_format + "\n") * count % tuple(table.ravel().tolist())
        self._emg, self._written = self._emg[count:], first + count
        self._append(text)

    def _append(self, text: str) -> None:
        try:
            self._file.write(text.encode())
            self._file.flush()
            if self._sync:
                self._sync.check()
        except OSError as error:
            raise self._cannot_write(error) from error

    def _cannot_write(self, error: OSError) -> SemgxError:
        return SemgxError(
            f"Cannot write {self.path}: {error.strerror or error}. "
            "Check the disk's free space and the folder's permissions."
        )
