"""Any board that BrainFlow streams EMG from, such as OpenBCI's."""

import contextlib
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from types import ModuleType
from typing import Any, ClassVar

import numpy as np

from semgx_devices.checks import STREAMS_EXTRA, import_optional, require, require_positive
from semgx_devices.emg.board import Board, Layout
from semgx_devices.framing import GapFiller
from semgx_devices.interfaces import DeviceError, Samples

SYNTHETIC, PLAYBACK = -1, -3
MILLIVOLTS_PER_MICROVOLT = 0.001
POLL_S = 0.002


def _load_brainflow() -> ModuleType:
    api = import_optional("brainflow.board_shim", STREAMS_EXTRA)
    if sys.version_info < (3, 12):
        # BrainFlow seeks its library by a module's name, which Python 3.11 does not take, and then
        # through pkg_resources, which setuptools no longer ships.
        vars(api)["files"] = lambda _: resources.files("brainflow")
    return api


@dataclass(kw_only=True, eq=False)
class BrainFlow(Board):
    """Input 0 is the board's first EMG row. BrainFlow's microvolts become millivolts."""

    label: ClassVar[str] = "BrainFlow board"

    board_id: int = SYNTHETIC
    """BrainFlow's number for the board: -1 is synthetic, -3 playback and 0 the Cyton."""
    port: str | None = None
    """The serial port, for a board that has one."""
    mac_address: str | None = None
    """The address of a Bluetooth board."""
    ip_address: str | None = None
    """The address of a network board."""
    ip_port: int | None = None
    """The port of a network board."""
    file: str | None = None
    """The file that the playback board plays."""
    master_board: int | None = None
    """The board that recorded the file, or that streams to this one."""
    commands: tuple[str, ...] = ()
    """Sent to the board before it starts, such as `loopback_true`."""
    counter_modulus: int | None = None
    """If the board counts every sample, the value at which it wraps: 256 on the Cyton."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, counter_modulus=self.counter_modulus)
        require(
            self.board_id != PLAYBACK or (self.file and self.master_board is not None),
            f"BrainFlow's playback board needs {self.section}.file and .master_board.",
        )
        self._described_id = self.board_id if self.master_board is None else self.master_board
        self.simulated = self._described_id == SYNTHETIC
        self._shim: Any = None

    @contextlib.contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except self._api.BrainFlowError as error:
            raise DeviceError(
                f"BrainFlow's board {self.board_id} failed: {error}. Check that it is on and not "
                f"busy, {self.section}.board_id, and its port, address or file."
            ) from error

    def _connect(self) -> Layout:
        self._api = _load_brainflow()
        boards, parameters = self._api.BoardShim, self._api.BrainFlowInputParams()
        parameters.serial_port = self.port or ""
        for key in ("mac_address", "ip_address", "ip_port", "file", "master_board"):
            if (value := getattr(self, key)) is not None:
                setattr(parameters, key, value)
        with self._translating_errors():
            boards.disable_board_logger()
            self._rows = boards.get_emg_channels(self._described_id)
            rate_hz = float(boards.get_sampling_rate(self._described_id))
            self._counter_row = boards.get_package_num_channel(self._described_id)
            shim = boards(self.board_id, parameters)
            shim.prepare_session()
            self._shim = shim
            for command in self.commands:
                shim.config_board(command)
            shim.start_stream()
        self._gaps = GapFiller(self.counter_modulus) if self.counter_modulus else None
        return Layout(len(self._rows), rate_hz, "mV", scale=MILLIVOLTS_PER_MICROVOLT)

    def _scan(self, timeout_s: float) -> Samples:
        with self._translating_errors():
            data: Samples = self._shim.get_board_data()
        if not data.shape[1]:
            time.sleep(min(timeout_s, POLL_S))
        scans = data[self._rows].T
        counters = data[self._counter_row].astype(np.int64)
        return self._gaps.fill(counters, scans) if self._gaps else scans

    def _stop(self) -> None:
        shim, self._shim = self._shim, None
        if shim:
            with contextlib.suppress(self._api.BrainFlowError):
                shim.release_session()  # this stops the stream too
