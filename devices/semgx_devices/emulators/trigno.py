"""An emulator of the Delsys Trigno Control Utility, on loopback."""

import contextlib
import select
import socket
from dataclasses import dataclass

from semgx_devices.checks import require
from semgx_devices.emg.trigno import EMULATOR_MARK
from semgx_devices.emulators.emulator import TICK_S
from semgx_devices.emulators.wearer import SECTION, WornElectrodes
from semgx_devices.interfaces import DeviceError
from semgx_devices.serial_link import LineSplitter

LOOPBACK = "127.0.0.1"
SENSORS = 16
PORT_PAIRS_TRIED = 20


@dataclass(kw_only=True, eq=False)
class TrignoEmulator(WornElectrodes):
    """`port` takes commands, and the next port gives the EMG."""

    rate_hz: float = 2000.0
    """The sample rate."""
    command_port: int = 0
    """The TCP port for commands; 0 finds a free one."""

    def __post_init__(self) -> None:
        require(
            self.channels <= SENSORS, f"Trigno has {SENSORS} sensors: lower {SECTION}.channels."
        )
        require(0 <= self.command_port < 65535, f"{SECTION}.command_port must be below 65535.")
        super().__post_init__()
        self._commands: socket.socket | None = None
        self._data: socket.socket | None = None
        self._streaming = False

    def _listen(self) -> str:
        for _ in range(PORT_PAIRS_TRIED):
            with contextlib.suppress(OSError), contextlib.ExitStack() as servers:
                first = servers.enter_context(socket.create_server((LOOPBACK, self.command_port)))
                port = first.getsockname()[1]
                self._data_server = socket.create_server((LOOPBACK, port + 1))
                self._command_server = first
                servers.pop_all()
                return str(port)
        raise DeviceError(f"TCP port {self.command_port} or the next one is busy.")

    def _serve(self) -> None:
        watched = [self._command_server, self._data_server, self._commands]
        ready = select.select(list(filter(None, watched)), [], [], TICK_S)[0]
        try:
            if self._commands in ready:
                self._hear(self._commands)
            if self._command_server in ready:
                self._drop_host()
                self._commands, self._lines = self._command_server.accept()[0], LineSplitter()
                self._say(self._commands, f"Delsys Trigno System Digital Protocol {EMULATOR_MARK}")
            elif self._data_server in ready:
                self._data = self._data_server.accept()[0]
                self._data.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._data.setblocking(False)
            self._stream()
        except ConnectionError:
            self._drop_host()

    def _hear(self, host: socket.socket) -> None:
        if not (data := host.recv(4096)):
            raise ConnectionResetError
        self._record(data)
        for command in self._lines.feed(data):
            self._say(host, self._obey(command.upper().split()))

    def _obey(self, words: list[str]) -> str:
        match words:
            case ["START"]:
                self._begin_sampling()
                self._streaming = True
                return "OK"
            case ["STOP" | "QUIT"]:
                self._streaming = False
                return "OK"
            case ["ENDIANNESS?"]:
                return "LITTLE"
            case ["SENSOR", _, "CHANNEL", _, "RATE?"]:
                return f"{self.rate_hz:g}"
        return "INVALID COMMAND"

    def _say(self, host: socket.socket, text: str) -> None:
        if self.fault != "silence":
            host.sendall(f"{text}\r\n\r\n".encode())

    def _stream(self) -> None:
        if self._streaming and (numbers := self._due()):
            self._emit((self._emg_mv(numbers, SENSORS) / 1000).astype("<f4").tobytes())
        if self._data and self._unsent:
            with contextlib.suppress(BlockingIOError):
                del self._unsent[: self._data.send(self._unsent)]

    def _drop_host(self) -> None:
        for connection in filter(None, (self._commands, self._data)):
            connection.close()
        self._commands, self._data, self._streaming = None, None, False
        self._unsent.clear()

    def _hang_up(self) -> None:
        self._drop_host()
        self._command_server.close()
        self._data_server.close()
