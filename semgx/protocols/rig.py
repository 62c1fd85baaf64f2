"""The `device` section of the config, and its sensors read together on the EMG's clock."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import listed, require
from semgx.core.notices import notify
from semgx.core.plugins import Plugin
from semgx.protocols.session import Session
from semgx.protocols.stream import Stream
from semgx.recordings.trial import Series
from semgx_devices import Actuator, Source
from semgx_devices.simulation import Arm, Clock, Movement, RealClock, SimulatedSource, VirtualClock

DEGREES = {"deg", "degree", "degrees", "°"}
NEWTON_METRES = {"nm", "n·m", "n.m", "n m", "n*m"}
FIRST_SAMPLE_POLL_S = 0.01


@dataclass(frozen=True, kw_only=True)
class Devices:
    """What is plugged in. Each is chosen by its group, such as `device/emg=arduino`."""

    emg: Plugin[Source]
    """The EMG amplifier."""
    reference: Plugin[Source] | None = None
    """What measures the person's angle or torque. Gestures need none."""
    actuator: Plugin[Actuator]
    """The robot."""
    robot_reference: Plugin[Source] | None = None
    """What measures the robot's angle, if the actuator cannot."""


@dataclass(frozen=True, eq=False)
class Batch:
    """What came since the last read: EMG (samples, muscles), and the slower `readings` by name.

    Their times count from the trial's first EMG sample, at the EMG's nominal rate.
    """

    emg: Array
    readings: dict[str, Series]


def is_simulator(plugin: Plugin[Source]) -> bool:
    """Whether a source watches the simulated arm, and so can run on a virtual clock."""
    return isinstance(plugin.target, type) and issubclass(plugin.target, SimulatedSource)


class Rig:
    """A session's sensors. Constructing it checks their options; `with` opens and closes them.

        with Rig(devices, session, muscles) as rig:
            rig.begin(movement, "s1", "trial1", seed)
            batch = rig.read(timeout_s=0.05)

    `rig.clock` is virtual if every sensor is simulated, unless `real_time` is asked for.
    With `robot`, `devices.robot_reference` is read too, as the reading "robot".
    """

    def __init__(
        self,
        devices: Devices,
        session: Session,
        muscles: Sequence[str],
        *,
        real_time: bool = False,
        robot: bool = False,
    ) -> None:
        self.muscles, self._session = tuple(muscles), session
        reference = devices.reference
        if reference and session.movement == "gestures" and is_simulator(reference):
            reference = None
        chosen = {"emg": devices.emg, "reference": reference}
        chosen["robot_reference"] = devices.robot_reference if robot else None
        self.plugins = {role: plugin for role, plugin in chosen.items() if plugin}
        self._sources = {role: self._create(role) for role in self.plugins}
        simulators = [is_simulator(plugin) for plugin in self.plugins.values()]
        self.virtual = all(simulators) and not (real_time or session.real_time)
        self.clock: Clock = VirtualClock() if self.virtual else RealClock()
        self.streams: dict[str, Stream] = {}
        self.reading_units: dict[str, str] = {}
        """The unit of each slower reading: "angle", "torque" and "robot", as far as measured."""
        self._columns: dict[str, dict[str, int]] = {}
        self._newest_s: dict[str, float] = {}
        self._first = self._lost_before = 0

    def _create(self, role: str) -> Source:
        context: dict[str, Any] = {}
        if role == "emg":
            context = {"muscles": self.muscles, "channels": len(self.muscles)}
        if is_simulator(self.plugins[role]):
            context["torque_sensor"] = self._session.torque_sensor
            if role == "emg":
                context["rate_hz"] = self._session.rate_hz
        return self.plugins[role].create(**context)

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            # The EMG opens last, so that its buffer does not overflow while the others start.
            for role, source in reversed(self._sources.items()):
                name = f"device.{role} ({self.plugins[role].name or type(source).__name__})"
                stack.callback(source.close)
                self.streams[role] = Stream(name, source, self.clock, self._session.silence_s)
            self._match_channels()
            self._await_samples()
            self._opened = stack.pop_all()
        return self

    def __exit__(self, *raised: object) -> None:
        self._opened.close()

    @property
    def emg(self) -> Stream:
        return self.streams["emg"]

    @property
    def rate_hz(self) -> float:
        return self.emg.info.rate_hz

    @property
    def simulated(self) -> bool:
        """Whether any sensor's samples are made up."""
        return any(source.simulated for source in self._sources.values())

    @property
    def lost_samples(self) -> int:
        """EMG samples known to be lost since `begin`."""
        return self.emg.source.lost_samples - self._lost_before

    @property
    def covered_s(self) -> float:
        """The time of the trial up to which every stream has delivered."""
        ends_s = [t + 1 / self.streams[role].info.rate_hz for role, t in self._newest_s.items()]
        return min([(self.emg.count - self._first) / self.rate_hz, *ends_s])

    def begin(self, movement: Movement, subject: str, trial: str, seed: int) -> None:
        """Start a trial now: drop what came before, and set any simulated arm going."""
        if any(is_simulator(plugin) for plugin in self.plugins.values()):
            arm = Arm(movement, subject, trial, seed)
            for stream in self.streams.values():
                stream.watch(arm)
        for role, stream in self.streams.items():
            if not is_simulator(self.plugins[role]):
                stream.read()
        self._first, self._lost_before = self.emg.count, self.emg.source.lost_samples
        self._newest_s = dict.fromkeys(self._columns, -np.inf)

    def read(self, timeout_s: float = 0.0) -> Batch:
        """Wait up to `timeout_s` for EMG, then take whatever every stream has."""
        emg = self.emg.read(timeout_s)
        readings = {}
        for role, columns in self._columns.items():
            samples = self.streams[role].read()
            time_s = self._trial_times_s(role, len(samples))
            for name, column in columns.items():
                readings[name] = Series(time_s, samples[:, column], self.reading_units[name])
        return Batch(emg, readings)

    def _trial_times_s(self, role: str, count: int) -> Array:
        if not count:
            return np.empty(0)
        rows = self.emg.clock.index_at(self.streams[role].newest_times_s(count)) - self._first
        time_s = np.maximum(rows / self.rate_hz, self._newest_s[role])  # a refit never turns back
        self._newest_s[role] = float(time_s[-1])
        return time_s

    def _await_samples(self) -> None:
        for stream in self.streams.values():
            stream.watch(Arm())
        self._newest_s = dict.fromkeys(self._columns, -np.inf)
        while not all(stream.count for stream in self.streams.values()):
            for stream in self.streams.values():
                stream.read(FIRST_SAMPLE_POLL_S)

    def _match_channels(self) -> None:
        channels = self.emg.info.channels
        require(
            len(channels) == len(self.muscles),
            f"The {self.emg.name} gives {len(channels)} channels ({listed(channels)}), but there "
            f"are {len(self.muscles)} muscles ({listed(self.muscles)}). Channels map to muscles in "
            "order: name one muscle for each in muscles.names, or change the device's channels.",
        )
        require(
            channels == self.muscles or set(channels) != set(self.muscles),
            f"The {self.emg.name} gives the muscles in the order {listed(channels)}. "
            "Give muscles.names in that order.",
        )
        for role, stream in self.streams.items():
            if role != "emg":
                self._columns[role] = self._reading_columns(role, stream)
        if self.simulated and not all(source.simulated for source in self._sources.values()):
            made_up = [stream.name for stream in self.streams.values() if stream.source.simulated]
            notify(
                f"The {listed(made_up)} is simulated and does not measure the person, so the "
                "whole recording is marked as simulated."
            )

    def _reading_columns(self, role: str, stream: Stream) -> dict[str, int]:
        """Which of a reference's channels is which reading, by its name or else its unit."""
        info, columns = stream.info, dict[str, int]()
        for column, (channel, unit) in enumerate(zip(info.channels, info.units, strict=True)):
            kind = _kind_of(channel, unit)
            if kind is None and len(info.channels) == 1:
                kind = "torque" if self._session.torque_sensor and role == "reference" else "angle"
            if kind is None or (role == "robot_reference" and kind != "angle"):
                continue
            name = "robot" if role == "robot_reference" else kind
            require(name not in columns, f"The {stream.name} gives more than one {kind}.")
            require(
                kind != "angle" or unit is None or unit.lower() in DEGREES,
                f"The {stream.name} gives its angle in {unit}. Scale it to degrees.",
            )
            columns[name] = column
            self.reading_units[name] = "deg" if kind == "angle" else unit or "Nm"
        require(
            columns,
            f"The {stream.name} has no channel for an angle or torque: {listed(info.channels)}.",
        )
        return columns


def _kind_of(channel: str, unit: str | None) -> str | None:
    if channel.lower() in ("angle", "torque"):
        return channel.lower()
    spelled = (unit or "").lower()
    return "angle" if spelled in DEGREES else "torque" if spelled in NEWTON_METRES else None
