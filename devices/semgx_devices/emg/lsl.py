"""A Lab Streaming Layer stream."""

import contextlib
from dataclasses import dataclass
from types import ModuleType
from typing import Any, ClassVar, Literal

import numpy as np

from semgx_devices.checks import STREAMS_EXTRA, import_optional, require, require_positive
from semgx_devices.emg.board import Board, Layout
from semgx_devices.framing import spread
from semgx_devices.interfaces import DeviceError, Samples

THIS_MACHINE_ONLY = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {}
[log]
level = -3
"""
UNITS = {"microvolts": "µV", "uv": "µV", "millivolts": "mV", "mv": "mV", "volts": "V", "v": "V"}
SURVEY_S = 1.0
BUFFER_S = 60
MOST_SAMPLES_AT_ONCE = 1024


@dataclass(kw_only=True, eq=False)
class Lsl(Board):
    """The stream keeps its own unit. A muscle takes the channel that bears its name, if all do."""

    label: ClassVar[str] = "LSL stream"

    stream: str | None = None
    """The stream's name; null takes the only stream of `stream_type`."""
    stream_type: str = "EMG"
    """The stream's content type, if no name is given."""
    unit: str | None = None
    """The unit of the values; null takes it from the stream's description."""
    scope: Literal["machine", "network"] = "machine"
    """Where streams are looked for. `network` follows your lsl_api.cfg, and may multicast."""
    wait_s: float = 3.0
    """How long to look for the stream."""
    gap_ms: float | None = None
    """A jump in the time stamps this long is counted as lost samples; null trusts the count."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self.section, wait_s=self.wait_s, gap_ms=self.gap_ms)
        self._inlet: Any = None

    def _connect(self) -> Layout:
        lsl = import_optional("pylsl", STREAMS_EXTRA)
        if self.scope == "machine":
            _stay_on_this_machine(lsl)
        found = self._find(lsl)
        require(
            found.nominal_srate() > 0 and found.channel_format() != lsl.cf_string,
            f"The LSL stream '{found.name()}' is not numbers at a regular rate.",
        )
        try:
            self._inlet = lsl.StreamInlet(found, max_buflen=BUFFER_S, recover=False)
            described = self._inlet.info(self.wait_s)
            self._inlet.open_stream(self.wait_s)
        except RuntimeError as error:
            raise DeviceError(f"The LSL stream '{found.name()}' does not answer.") from error
        self._last_stamp_s: float | None = None
        width, labels, units = found.channel_count(), *_channel_notes(described)
        names = tuple(labels) if all(labels) and len(set(labels)) == width else None
        return Layout(
            width, found.nominal_srate(), self.unit or self._unit_of(units, names), names=names
        )

    def _find(self, lsl: ModuleType) -> Any:
        key, value = ("name", self.stream) if self.stream else ("type", self.stream_type)
        lsl.resolve_byprop(key, value, timeout=self.wait_s)
        streams = lsl.resolve_streams(SURVEY_S)  # the first to answer may not be the only one
        matches = [each for each in streams if getattr(each, key)() == value]
        seen = ", ".join(f"{each.name()} ({each.type()})" for each in streams) or "none"
        require(
            len(matches) == 1,
            f"There are {len(matches)} LSL streams with the {key} '{value}', and one is needed. "
            f"Streams seen: {seen}. Start the sender or set {self.section}.stream; for another "
            f"computer, set {self.section}.scope=network.",
        )
        return matches[0]

    def _unit_of(self, units: list[str], names: tuple[str, ...] | None) -> str | None:
        """The unit that the muscles' channels share, if they state one."""
        inputs = self._inputs_by_name(names) or self._chosen_inputs() or range(len(units))
        stated = {UNITS.get(units[n].lower(), units[n]) for n in inputs if n < len(units)}
        return (stated.pop() or None) if len(stated) == 1 else None

    def _scan(self, timeout_s: float) -> Samples:
        rows: list[list[float]] = []
        stamps_s: list[float] = []
        try:
            chunk, stamps = self._inlet.pull_chunk(timeout_s, 1)
            while stamps:
                rows += chunk
                stamps_s += stamps
                chunk, stamps = self._inlet.pull_chunk(0.0, MOST_SAMPLES_AT_ONCE)
        except RuntimeError as error:
            raise DeviceError("Lost the link to the LSL stream: its sender has gone.") from error
        scans = np.array(rows, float).reshape(-1, self._layout.input_count)
        return self._with_gaps(scans, stamps_s, self.gap_ms) if self.gap_ms and rows else scans

    def _with_gaps(self, scans: Samples, stamps_s: list[float], gap_ms: float) -> Samples:
        before_s = stamps_s[0] if self._last_stamp_s is None else self._last_stamp_s
        steps_s, self._last_stamp_s = np.diff(stamps_s, prepend=before_s), stamps_s[-1]
        require(steps_s.max() < BUFFER_S, "The LSL stream's clock has jumped. Restart its sender.")
        skipped = np.maximum(np.rint(steps_s * self._layout.rate_hz), 1)
        return spread(scans, np.where(steps_s * 1000 >= gap_ms, skipped, 1).astype(np.int64))

    def _stop(self) -> None:
        inlet, self._inlet = self._inlet, None
        if inlet:
            with contextlib.suppress(RuntimeError):
                inlet.close_stream()


def _stay_on_this_machine(lsl: ModuleType) -> None:
    """liblsl reads its settings once, on first use, and by default multicasts across the site."""
    try:
        lsl.set_config_content(THIS_MACHINE_ONLY)
    except (AttributeError, NotImplementedError) as error:
        raise DeviceError(
            "This pylsl cannot be kept to this machine. Run: pip install --upgrade pylsl"
        ) from error


def _channel_notes(described: Any) -> tuple[list[str], list[str]]:
    """Each channel's label and unit, which are empty if the stream gives none."""
    labels, units = [], []
    channel = described.desc().child("channels").child("channel")
    for _ in range(described.channel_count()):
        labels.append(channel.child_value("label"))
        units.append(channel.child_value("unit"))
        channel = channel.next_sibling("channel")
    return labels, units
