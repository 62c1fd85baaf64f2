"""A session's sensors, read together on the EMG's clock."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, Self

import numpy as np

from semgx.core.arrays import Array
from semgx.core.errors import listed
from semgx.core.notices import notify
from semgx.protocols.sensors.batch import Batch
from semgx.protocols.sensors.channels import check_muscles, reading_columns
from semgx.protocols.sensors.devices import Devices, is_simulator
from semgx.protocols.sensors.stream import Stream
from semgx.protocols.session.options import Session
from semgx.recordings.trial import Series
from semgx_devices import Playback, Source
from semgx_devices.simulation import Arm, Clock, Movement, RealClock, SimulatedSource, VirtualClock

ROLES = {"emg": "EMG source", "reference": "reference", "robot_reference": "robot's reference"}
FIRST_SAMPLE_POLL_S = 0.01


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
        self._sources: dict[str, Source] = {}
        for role in self.plugins:
            self._sources[role] = self._create(role)
        simulators = [is_simulator(plugin) for plugin in self.plugins.values()]
        self.virtual = all(simulators) and not (real_time or session.real_time)
        self.clock: Clock = VirtualClock() if self.virtual else RealClock()
        self.streams: dict[str, Stream] = {}
        self.reading_units: dict[str, str] = {}
        """The unit of each slower reading: "angle", "torque" and "robot", as far as measured."""
        self._columns: dict[str, dict[str, int]] = {}
        self._newest_s: dict[str, float] = {}
        self._in_step: set[str] = set()
        self._first = self._lost_before = 0

    def _create(self, role: str) -> Source:
        context: dict[str, Any] = {"muscles": self.muscles, "channels": len(self.muscles)}
        if role != "emg":
            context = {"emg": self._sources["emg"]}  # a reference may use its spare input
        if is_simulator(self.plugins[role]):
            context["torque_sensor"] = self._session.torque_sensor
            if role == "emg":
                context["rate_hz"] = self._session.rate_hz
        return self.plugins[role].create(**context)

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            # The EMG opens last, so that its buffer does not overflow while the others start.
            for role, source in reversed(self._sources.items()):
                name = f"{ROLES[role]} '{self.plugins[role].name or type(source).__name__}'"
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
    def worn(self) -> bool:
        """Whether the EMG comes from a device, whose wearer needs time to get ready and to rest."""
        return not isinstance(self.emg.source, SimulatedSource | Playback)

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
        for role, plugin in self.plugins.items():
            if not is_simulator(plugin):
                self.streams[role].read()
        self._first, self._lost_before = self.emg.count, self.emg.source.lost_samples
        self._newest_s = dict.fromkeys(self._columns, -np.inf)
        self._in_step = {r for r in self._columns if self.streams[r].info.rate_hz == self.rate_hz}

    def read(self, timeout_s: float = 0.0) -> Batch:
        """Wait up to `timeout_s` for EMG, then take whatever every stream has."""
        emg = self.emg.read(timeout_s)
        readings = {}
        for role, columns in self._columns.items():
            samples = self.streams[role].read()
            if len(samples) != len(emg):
                self._in_step.discard(role)
            time_s = self._trial_times_s(role, len(samples))
            for name, column in columns.items():
                readings[name] = Series(time_s, samples[:, column], self.reading_units[name])
        return Batch(emg, readings)

    def _trial_times_s(self, role: str, count: int) -> Array:
        if not count:
            return np.empty(0)
        rows: Array = np.arange(self.emg.count - count, self.emg.count, dtype=float)
        if role not in self._in_step:  # which a spare input of the EMG's own board always is
            rows = self.emg.clock.index_at(self.streams[role].newest_times_s(count))
        # Refitting a clock must not turn time back.
        time_s: Array = np.maximum((rows - self._first) / self.rate_hz, self._newest_s[role])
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
        check_muscles(self.emg, self.muscles)
        for role, stream in self.streams.items():
            if role == "emg":
                continue
            columns = reading_columns(stream, role, self._session.torque_sensor)
            self._columns[role] = columns
            for name, column in columns.items():
                unit = stream.info.units[column] or "Nm"
                self.reading_units[name] = unit if name == "torque" else "deg"
        if self.simulated and not all(source.simulated for source in self._sources.values()):
            made_up = [stream.name for stream in self.streams.values() if stream.source.simulated]
            notify(
                f"The {listed(made_up)} does not measure the person, so the whole "
                "recording is marked as simulated."
            )
