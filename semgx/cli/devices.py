"""`semgx devices list`, `read NAME` and `emulate NAME`."""

import argparse
import contextlib
import csv
import math
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from semgx.config.library import Library, read_yaml, summary_of
from semgx.core.arrays import Array
from semgx.core.errors import SemgxError, require, unknown
from semgx.core.files import spreadsheet_text
from semgx_devices import DeviceError, Source, StreamInfo
from semgx_devices.emulators import EMULATORS
from semgx_devices.framing import RateMeter
from semgx_devices.serial_link import serial_ports
from semgx_devices.streaming import SILENCE_S

SOURCE_GROUPS = ("emg", "reference")
POLL_S = 0.1
GRACE_S = 1.0
SHORTEST_MEASUREMENT_S = 0.5
EXAMPLES = """\
examples:
  semgx devices read wt901c port=/dev/ttyUSB0 --seconds 5 > angle.csv
  semgx devices read arduino port=COM3 inputs=[0,1]
  semgx devices emulate arduino channels=2 --fault lifted --fault-after 30"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    actions = parser.add_subparsers(dest="action", metavar="ACTION")
    actions.add_parser("list", help="Show the serial ports and the drivers")
    read = actions.add_parser("read", help="Print a sensor's samples as CSV")
    emulate = actions.add_parser("emulate", help="Play a device, and print its port")
    for action, what in ((read, "an EMG or reference driver"), (emulate, ", ".join(EMULATORS))):
        action.add_argument("name", metavar="NAME", help=what)
        action.add_argument("overrides", nargs="*", metavar="key=value", help="its options")
        action.add_argument(
            "--seconds", type=float, default=math.inf, metavar="N", help="default: until Ctrl-C"
        )
    emulate.add_argument("--fault", help="such as silence, garbage, drop or disconnect")
    emulate.add_argument(
        "--fault-after", type=float, default=0.0, metavar="N", help="seconds before the fault"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.action in (None, "list"):
        _list()
        return
    require(arguments.seconds > 0, f"--seconds must be above 0, not {arguments.seconds:g}.")
    options = dict(map(_option, arguments.overrides))
    if arguments.action == "read":
        _read(arguments.name, options, arguments.seconds)
    else:
        _emulate(arguments.name, options, arguments.seconds, arguments.fault, arguments.fault_after)


def _option(word: str) -> tuple[str, Any]:
    key, equals, text = word.partition("=")
    require(key and equals, f"'{word}' is not key=value, such as port=/dev/ttyUSB0.")
    try:
        value = yaml.safe_load(text)
    except yaml.YAMLError:
        value = text
    return key.lstrip("+").rpartition(".")[2], value  # messages spell keys as device.emg.port


def _drivers(group: str) -> dict[str, Path]:
    """The file of each option in `device/<group>`, the user's own included."""
    return Library(Path.cwd()).options(f"device/{group}")


def _list() -> None:
    print("Serial ports")
    for port, description in serial_ports() or [("none", "")]:
        print(f"  {port:16}{description}".rstrip())
    for group in (*SOURCE_GROUPS, "actuator"):
        print(f"\ndevice/{group}")
        for name, path in _drivers(group).items():
            print(f"  {name + ' *' * (name in EMULATORS):16}{summary_of(path)}")
    print("\n* has an emulator: semgx devices emulate NAME")


def _build(mapping: dict[str, Any], section: str) -> Any:
    from semgx.config.building import build_plugin

    return build_plugin(mapping, section).create()


def _source(name: str, options: dict[str, Any]) -> Source:
    for group in SOURCE_GROUPS:
        if path := _drivers(group).get(name):
            source: Source = _build(read_yaml(path) | options, f"device.{group}")
            return source
    if name in _drivers("actuator"):
        raise SemgxError(f"{name} is an actuator. Only EMG and reference sensors can be read.")
    raise unknown("sensor", name, [each for group in SOURCE_GROUPS for each in _drivers(group)])


def _read(name: str, options: dict[str, Any], seconds: float) -> None:
    with _source(name, options) as source:
        table = _Table(source.open(), seconds)
        deadline = time.monotonic() + SILENCE_S
        try:
            with contextlib.suppress(EOFError, KeyboardInterrupt):
                while not table.count and time.monotonic() < deadline:
                    table.add(source.read(POLL_S))
                deadline = time.monotonic() + (seconds + GRACE_S if table.count else 0.0)
                while not table.is_full and time.monotonic() < deadline:
                    table.add(source.read(POLL_S))
                with contextlib.suppress(DeviceError):  # what was asked for has been printed
                    while not table.is_measured and time.monotonic() < deadline:
                        table.add(source.read(POLL_S))
        finally:
            print(table.summary(), file=sys.stderr)
    require(table.count, f"The {name} is silent: it gave no samples. Check its power and cable.")


class _Table:
    """Prints a stream as CSV, timed by its sample count. A lost sample leaves no row."""

    def __init__(self, info: StreamInfo, seconds: float) -> None:
        self._info, self._wanted = info, seconds * info.rate_hz
        self._meter = RateMeter()
        self.count = self._lost = 0
        header = ["time_s", *map(spreadsheet_text, info.channels)]
        csv.writer(sys.stdout, lineterminator="\n").writerow(header)

    @property
    def is_full(self) -> bool:
        return self.count >= self._wanted

    @property
    def is_measured(self) -> bool:
        return self._meter.span_s >= SHORTEST_MEASUREMENT_S

    def add(self, samples: Array) -> None:
        self._meter.add(len(samples), time.monotonic())
        numbers = self.count + np.arange(len(samples))
        wanted, known = numbers < self._wanted, ~np.isnan(samples).all(axis=1)
        self.count += int(wanted.sum())
        self._lost += int((wanted & ~known).sum())
        rows = np.column_stack([numbers / self._info.rate_hz, samples])[wanted & known]
        sys.stdout.writelines(",".join(f"{v:.10g}" for v in row) + "\n" for row in rows.tolist())
        sys.stdout.flush()

    def summary(self) -> str:
        measured_hz = self._meter.rate_hz
        measured = f"{measured_hz:.1f} Hz" if measured_hz else "unknown"
        units = ", ".join(dict.fromkeys(unit or "no stated unit" for unit in self._info.units))
        return (
            f"{self.count - self._lost} samples ({units}); measured rate {measured} "
            f"(nominal {self._info.rate_hz:g} Hz); {self._lost} lost."
        )


def _emulate(
    name: str, options: dict[str, Any], seconds: float, fault: str | None, fault_after_s: float
) -> None:
    if name not in EMULATORS:
        raise unknown("emulator", name, EMULATORS)
    kind = EMULATORS[name]
    if fault is not None and fault not in kind.faults:
        raise unknown(f"fault of the {name}", fault, kind.faults)
    target = {"name": name, "_target_": f"{kind.__module__}.{kind.__name__}"}
    with _build(options | target, "emulator") as emulator, contextlib.suppress(KeyboardInterrupt):
        print(emulator.port, flush=True)
        print(f"Emulating the {name}: use port={emulator.port}. Ctrl-C ends it.", file=sys.stderr)
        start_s = time.monotonic()
        while (passed_s := time.monotonic() - start_s) < seconds:
            if fault and passed_s >= fault_after_s:
                emulator.inject(fault)
                print(f"The fault '{fault}' has begun.", file=sys.stderr)
                fault = None
            time.sleep(min(POLL_S, seconds - passed_s))
