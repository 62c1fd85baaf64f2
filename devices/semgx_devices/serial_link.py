"""The serial port that the drivers share, with errors that name the likely cause."""

import contextlib
import errno
import sys
import time
from collections.abc import Iterator

import serial

from semgx_devices.checks import require_positive
from semgx_devices.interfaces import DeviceError

POLL_S = 0.005
WRITE_TIMEOUT_S = 1.0
BITS_PER_BYTE = 10
WINDOWS_BUFFER_BYTES = 1 << 20
# An emulator marks its pty with this window size, which leaves the device's bytes as they are.
EMULATOR_MARK = (0x5E, 0x3C9)

if sys.platform == "win32":
    LINK_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    LINK_ERRORS = (OSError, termios.error)


def serial_ports() -> list[tuple[str, str]]:
    """This computer's serial ports, as (name, description)."""
    from serial.tools.list_ports import comports

    return [(port.device, port.description) for port in sorted(comports())]


def _ports_hint() -> str:
    names = ", ".join(name for name, _ in serial_ports())
    return f"Ports here: {names}." if names else "This computer shows no serial port."


class SerialLink:
    """An 8N1 port. `section` is the config section that a message tells the user to change."""

    def __init__(
        self, port: str | None, baud: int, device: str, section: str, port_key: str = "port"
    ) -> None:
        require_positive(section, baud=baud)
        self.port, self.baud, self.device, self.section = port, baud, device, section
        self.port_key = f"{section}.{port_key}"
        self.emulated = False
        """Whether the port was one of our emulators', when it was opened."""
        self._serial: serial.Serial | None = None
        self._bytes_heard = 0
        self._sent_by = 0.0

    @property
    def is_open(self) -> bool:
        return self._serial is not None

    @property
    def backlog_s(self) -> float:
        """How long the bytes written so far still need on the wire."""
        return max(0.0, self._sent_by - time.perf_counter())

    def open(self) -> None:
        """Take the port for this program alone."""
        if not self.port:
            raise DeviceError(
                f"The {self.device} needs its serial port: set {self.port_key}, for example to "
                f"COM3 or /dev/ttyUSB0. {_ports_hint()}"
            )
        try:
            self._serial = serial.Serial(
                self.port, self.baud, timeout=POLL_S, write_timeout=WRITE_TIMEOUT_S, exclusive=True
            )
        except (*LINK_ERRORS, ValueError, OverflowError) as error:
            raise DeviceError(
                f"Cannot open {self.port} for the {self.device}: {self._why_not(error)}"
            ) from error
        self._bytes_heard = 0
        if sys.platform == "win32":
            self._serial.set_buffer_size(rx_size=WINDOWS_BUFFER_BYTES)
        else:
            with contextlib.suppress(*LINK_ERRORS):
                self.emulated = termios.tcgetwinsize(self._serial.fileno()) == EMULATOR_MARK
        if sys.platform == "linux":
            with contextlib.suppress(ValueError, OSError):  # FTDI adapters batch for 16 ms
                self._serial.set_low_latency_mode(True)

    def _why_not(self, error: Exception) -> str:
        code, text = getattr(error, "errno", None), str(error)
        if code == errno.ENOENT or "FileNotFoundError" in text:
            return f"there is no such port. Check the cable and {self.port_key}. {_ports_hint()}"
        if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
            return "the port is busy. Close the other program or device entry that is using it."
        if code == errno.EACCES:
            return "permission denied. Join the group that owns the port (often dialout)."
        if isinstance(error, ValueError | OverflowError):
            return f"it does not take {self.baud} baud. Check {self.section}.baud."
        return f"it is not a working serial port ({text}). Check {self.port_key}. {_ports_hint()}"

    @contextlib.contextmanager
    def _using(self) -> Iterator[serial.Serial]:
        port = self._serial
        if port is None:
            raise DeviceError(f"The {self.device} is not open.")
        try:
            yield port
        except serial.SerialTimeoutException as error:
            raise DeviceError(
                f"The {self.device} on {self.port} takes no more data. It has probably hung."
            ) from error
        except (*LINK_ERRORS, TypeError) as error:  # TypeError: another thread closed the port
            raise DeviceError(
                f"Lost the link to the {self.device} on {self.port}: it was unplugged or "
                "switched off, or another program is reading the port."
            ) from error

    def set_baud(self, baud: int) -> None:
        """Change the rate, and drop what came at the old one."""
        if baud != self.baud:
            with self._using() as port:
                port.baudrate = self.baud = baud
                port.reset_input_buffer()

    def read(self, timeout_s: float = 0.0) -> bytes:
        """Whatever has come. It returns with the first byte, or empty after `timeout_s`."""
        deadline = time.perf_counter() + timeout_s
        with self._using() as port:
            data = b""
            while not data and time.perf_counter() < deadline:
                data = port.read(1)
            while waiting := port.in_waiting:
                data += port.read(waiting)
        self._bytes_heard += len(data)
        return data

    def listen(self, seconds: float) -> Iterator[bytes]:
        """Yield what comes for `seconds`, and an empty piece now and then if nothing does."""
        deadline = time.perf_counter() + seconds
        while time.perf_counter() < deadline:
            yield self.read(10 * POLL_S)
        yield self.read()

    def write(self, data: bytes) -> None:
        """Hand `data` to the system, without waiting for it to leave."""
        with self._using() as port:
            port.write(data)
        self._sent_by = time.perf_counter() + self.backlog_s + len(data) * BITS_PER_BYTE / self.baud

    def mark_sent(self) -> None:
        """The device has answered the last request, so nothing is left on the wire."""
        self._sent_by = 0.0

    def discard_unsent(self) -> None:
        """Drop the bytes that the system has not yet sent."""
        with self._using() as port:
            port.reset_output_buffer()

    def not_recognised(self, hint: str = "", bauds: tuple[int, ...] = ()) -> DeviceError:
        """The error for a port on which the device did not show itself."""
        tried = " or ".join(map(str, bauds or (self.baud,)))
        if self._bytes_heard:
            cause = (
                f"{self.port} sends data, but not that of the {self.device} at {tried} baud. "
                f"The baud rate is probably wrong ({self.section}.baud), or this is another "
                f"device ({self.port_key})."
            )
        else:
            cause = (
                f"The {self.device} on {self.port} is silent: no data came at {tried} baud. Check "
                f"its power and cable, {self.port_key} and {self.section}.baud."
            )
        return DeviceError(f"{cause} {hint}".strip())

    def close(self) -> None:
        """Release the port. It never raises."""
        port, self._serial = self._serial, None
        if port is not None:
            with contextlib.suppress(*LINK_ERRORS):
                port.close()


class LineSplitter:
    """Cuts a byte stream into lines, and keeps the unfinished one."""

    LONGEST = 4096

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[str]:
        """The lines that `data` completes, stripped, without the empty ones."""
        *lines, rest = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        self._rest = rest[-self.LONGEST :]
        return [text for line in lines if (text := line.strip().decode("latin-1"))]
