"""A current drive, or the two valves of a pair of pneumatic muscles, on a board's analog outputs.

An output keeps its last voltage if the host dies, so the rig needs a hardware watchdog.
"""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from semgx_devices.actuators.rules import SECTION, check_command, make_safe_or_warn
from semgx_devices.checks import logger, require, require_finite, require_positive, require_rising
from semgx_devices.interfaces import Actuator, Command, DeviceError, Limits
from semgx_devices.motor import motor_current_a
from semgx_devices.plants.joints import clamp
from semgx_devices.vendor import comedilib
from semgx_devices.vendor.daqnavi import DaqNaviOutputs

LABEL = "analog output"
VENT_STEP_S = 0.02


@dataclass(kw_only=True, eq=False)
class AnalogOut(Actuator):
    """It measures nothing. Give the guard an angle with `device/robot_reference`."""

    drives: Literal["current", "valves"] = "current"
    """What the outputs are wired to."""
    board: Literal["usb4704", "comedi"] = "usb4704"
    """The library that reaches the board."""
    device: str | None = None
    """The board; null is USB-4704,BID#0 or /dev/comedi0."""
    outputs: tuple[int, ...] = (0, 1)
    """The drive's output, or the flexor's and then the extensor's."""
    range_volts: tuple[float, float] = (0.0, 5.0)
    """What the board's outputs can give (unconfirmed for the USB-4704)."""
    park_deg: float = 0.0
    """The joint's angle with no current, or with both muscles vented."""
    zero_volts: float | None = None
    """The voltage for no current. A current drive needs it."""
    amps_per_volt: float | None = None
    """The current for each volt from there; negative reverses it. A current drive needs it."""
    torque_constant_nm_a: float = 0.04
    """The motor's torque constant, from its data sheet."""
    gear_ratio: float = 100.0
    """Motor turns for one turn of the joint."""
    efficiency: float = 1.0
    """The gear's efficiency. Taking it too low gives more torque than was asked for."""
    mpa_per_volt: float = 0.06
    """The valves' pressure for each volt of the board: 0.12 behind an amplifier that doubles."""
    safe_state: Literal["release", "hold"] = "release"
    """`release` cuts the current or vents the valves; `hold` keeps the valves' pressures."""
    vent_s: float = 2.0
    """How long venting takes."""
    library: str = comedilib.LIBRARY
    """The name or path of comedilib."""

    def __post_init__(self) -> None:
        self.modes = ("torque",) if self.drives == "current" else ("pressure",)
        require_rising(SECTION, range_volts=self.range_volts)
        require_finite(SECTION, park_deg=self.park_deg, vent_s=self.vent_s)
        require_positive(
            SECTION,
            torque_constant_nm_a=self.torque_constant_nm_a,
            gear_ratio=self.gear_ratio,
            mpa_per_volt=self.mpa_per_volt,
        )
        require(0 < self.efficiency <= 1, f"{SECTION}.efficiency must be above 0 and at most 1.")
        needed = 1 if self.drives == "current" else 2
        self._outputs = self.outputs[:needed]
        require(
            len(set(self._outputs)) == needed and min(self._outputs) >= 0,
            f"{SECTION}.outputs must name {needed} different outputs, counted from 0.",
        )
        require(
            self.safe_state == "release" or self.drives == "valves",
            f"A current cannot hold a joint still: {SECTION}.safe_state must be release.",
        )
        self._card: DaqNaviOutputs | comedilib.Subdevice | None = None
        self._stopping = threading.RLock()
        self._venting: threading.Thread | None = None
        self._safe = self._stopped = True  # commands are ignored; the stop has been written

    def probe(self, limits: Limits) -> None:
        """The board is left alone, since opening it may change its outputs."""
        if self.drives == "current":
            self._check_drive(limits)
        else:
            self._check_valves(limits)

    def open(self, limits: Limits, step_s: float) -> float:
        self._limits = limits
        self.probe(limits)
        self._card = self._open_card()
        self._volts = self._rest_volts = self._volts_for(Command(self.modes[0]))
        self._safe = self._stopped = False
        self._venting = None
        if self.drives == "current":  # at power-up the output is 0 V, which may be full reverse
            try:
                self._write(self._rest_volts)
            except DeviceError:
                self.close()
                raise
        return self.park_deg

    def _check_drive(self, limits: Limits) -> None:
        low, high = self.range_volts
        if self.zero_volts is None or not self.amps_per_volt:
            raise DeviceError(
                f"A current drive needs {SECTION}.zero_volts and {SECTION}.amps_per_volt from its "
                f"manual. For pneumatic muscles, set {SECTION}.drives=valves."
            )
        require_finite(SECTION, amps_per_volt=self.amps_per_volt)
        require(low <= self.zero_volts <= high, f"{SECTION}.zero_volts is outside .range_volts.")
        newton_metre_a = motor_current_a(
            1.0, self.torque_constant_nm_a, self.gear_ratio, self.efficiency
        )
        self._zero_volts, self._volts_per_nm = self.zero_volts, newton_metre_a / self.amps_per_volt
        least, most = sorted((end - self.zero_volts) / self._volts_per_nm for end in (low, high))
        if min(-least, most) < limits.torque_nm:
            logger.warning(f"The output's range gives only {least:.3g} to {most:.3g} N·m.")

    def _check_valves(self, limits: Limits) -> None:
        low, high = self.range_volts
        require(low <= 0, f"{SECTION}.range_volts must include 0, or the valves cannot vent.")
        require(
            limits.pressure_mpa <= high * self.mpa_per_volt + 1e-9,
            f"The board's {high:g} V give only {high * self.mpa_per_volt:g} MPa, but "
            f"safety.pressure_mpa is {limits.pressure_mpa:g}. Lower that, or fit an amplifier and "
            f"set {SECTION}.mpa_per_volt.",
        )

    def _open_card(self) -> DaqNaviOutputs | comedilib.Subdevice:
        if self.board == "usb4704":
            return DaqNaviOutputs(self.device or "USB-4704,BID#0", f"{SECTION}.device")
        device = self.device or "/dev/comedi0"
        card = comedilib.Subdevice(device, comedilib.ANALOG_OUTPUT, 0, self.library)
        if card.range_volts != tuple(self.range_volts) or max(self._outputs) >= card.channel_count:
            card.close()
            raise DeviceError(
                f"{device} has {card.channel_count} output(s) of {list(card.range_volts)} V. "
                f"Check {SECTION}.range_volts and .outputs; two valves need two outputs."
            )
        return card

    def _volts_for(self, command: Command) -> list[float]:
        limits = self._limits
        if self.drives == "current":
            torque_nm = clamp(command.torque_nm, -limits.torque_nm, limits.torque_nm)
            volts = [self._zero_volts + torque_nm * self._volts_per_nm]
        else:
            pressures = (clamp(each, 0.0, limits.pressure_mpa) for each in command.pressures_mpa)
            volts = [each / self.mpa_per_volt for each in pressures]
        return [clamp(each, *self.range_volts) for each in volts]

    def _write(self, volts: Sequence[float]) -> None:
        if card := self._card:
            for output, each in zip(self._outputs, volts, strict=True):
                card.write(output, each)

    def send(self, command: Command) -> None:
        if self._safe:
            return
        check_command(command, self, LABEL)
        self._volts = self._volts_for(command)
        try:
            self._write(self._volts)
        finally:
            if self._safe and self.safe_state == "release" and not self._is_venting:
                self._write(self._rest_volts)  # a stop overtook this write

    @property
    def _is_venting(self) -> bool:
        return self._venting is not None and self._venting.is_alive()

    def position_deg(self) -> None:
        return None

    def make_safe(self) -> None:
        with self._stopping:
            if self._stopped:
                return
            if self.drives == "valves" and self.safe_state == "release" and not self._venting:
                self._venting = threading.Thread(target=self._vent, name="vent")
                self._venting.start()
            self._safe = True
            if self.drives == "current":
                self._write(self._rest_volts)
            self._stopped = True

    def _vent(self) -> None:
        """Ramp down. The thread is no daemon, so Python does not exit before the end."""
        with self._stopping:
            start_s, start_volts, share = time.monotonic(), self._volts, 1.0
        while share:
            left_s = self.vent_s - (time.monotonic() - start_s)
            share = left_s / self.vent_s if left_s > 0 else 0.0
            try:
                self._write([share * each for each in start_volts])
            except DeviceError as error:
                if not share:
                    logger.warning(
                        f"The valves could not be vented: use the hardware stop. {error}"
                    )
            time.sleep(VENT_STEP_S)

    def close(self) -> None:
        make_safe_or_warn(self, LABEL)
        if self._venting:
            self._venting.join()
        card, self._card = self._card, None
        if card:
            card.close()
