"""A stand-in for Advantech's `Automation.BDaq`, with the calls that the vendor documents."""

import enum
import sys
from types import SimpleNamespace


class ErrorCode(enum.Enum):
    Success = 0
    WarningFuncTimeout = 0xA0000008
    WarningCacheOverflow = 0xA0000009
    ErrorDeviceNotExist = 0xE0000015
    ErrorDeviceBusy = 0xE0000019


class StandInBoard:
    """One USB-4704. A test fills `values`, sets `code`, and reads `calls` and `written`."""

    def __init__(self):
        self.values, self.calls, self.written = [], [], []
        self.code = ErrorCode.Success
        self.before_write = lambda: None
        self.conversion, self.record = SimpleNamespace(), SimpleNamespace()
        self.channels = [SimpleNamespace() for _ in range(8)]

    def attach(self, description):
        if description != "USB-4704,BID#0":
            raise ValueError("set the selected device is failed, the error code is 0xE0000015")
        return self

    def prepare(self):
        return self._note("prepare")

    def start(self):
        return self._note("start")

    def stop(self):
        return self._note("stop")

    def dispose(self):
        self._note("dispose")

    def _note(self, call):
        self.calls.append(call)
        return self.code

    def getData(self, count, timeout=0):
        given, self.values = self.values[:count], self.values[count:]
        is_short = len(given) < count and self.code is ErrorCode.Success
        return ErrorCode.WarningFuncTimeout if is_short else self.code, len(given), given, None

    def writeAny(self, start, count, raw, scaled):
        self.before_write()
        self.written += [(start + offset, scaled[offset]) for offset in range(count)]
        return self.code


def install_daqnavi(monkeypatch):
    """Make `Automation.BDaq` importable, and return its board."""
    board = StandInBoard()
    ranges = enum.Enum("ValueRange", "V_Neg10To10 V_Neg5To5")
    modules = {
        "Automation": SimpleNamespace(),
        "Automation.BDaq": SimpleNamespace(ValueRange=ranges),
    }
    for name in ("WaveformAiCtrl", "InstantAoCtrl"):
        modules[f"Automation.BDaq.{name}"] = SimpleNamespace(**{name: board.attach})
    for name, module in modules.items():
        monkeypatch.setitem(sys.modules, name, module)
    return board
