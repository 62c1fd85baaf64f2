"""Running the control loop in step with a stream of samples."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

import numpy as np

from semgx.control.guard import Guard
from semgx.control.loop import Batch, ControlLoop
from semgx.control.watchdog import CTRL_C, StopRequests, Watchdog
from semgx.core.errors import SemgxError
from semgx.core.notices import logger
from semgx.core.pauses import short_pauses
from semgx.decoding.decoder import Decoder
from semgx_devices import DeviceError
from semgx_devices.simulation import Clock

POLL_S = 0.02
SETTLE_S = 0.3
# How far the samples may run ahead of the host's clock or behind it, at first and for each second.
DRIFT_S, DRIFT_SHARE = 0.5, 0.1


class Feed(Protocol):
    """The sensors of one trial."""

    def take(self, count: int) -> Batch | None:
        """`count` samples or more, or None after about `POLL_S`. EOFError ends the trial."""

    def idle(self) -> float | None:
        """Drop what has come, without waiting. Returns the robot's angle, if a sensor gives it."""


def warm_up(decoder: Decoder) -> None:
    """Pay for lazy imports and caches before any deadline counts."""
    count = round((decoder.length_s + decoder.step_s) * decoder.rate_hz)
    decoder.process(np.random.default_rng(0).standard_normal((count, len(decoder.channels))))
    decoder.reset()


@contextmanager
def supervised(guard: Guard, stop_pressed: Callable[[], bool]) -> Iterator[Watchdog]:
    """Open the actuator under a watchdog. Whatever goes wrong inside becomes the guard's fault."""
    with short_pauses(), StopRequests(stop_pressed) as requests:
        with guard, Watchdog(guard, requests) as watchdog:
            try:
                yield watchdog
            except KeyboardInterrupt:
                guard.trip(CTRL_C)
            except (DeviceError, SemgxError) as error:
                guard.trip(str(error))
            except Exception as error:
                guard.trip(f"The control loop failed with {type(error).__name__}: {error}")
                logger.exception("The control loop failed.")
        watchdog.feed()  # A request may have come while the actuator closed.


def check_start(guard: Guard, feed: Feed, watchdog: Watchdog, clock: Clock) -> None:
    """Wait for the sensor on the robot, whose silence trips the guard, and check where it is."""
    while guard.fault is None:
        watchdog.feed()
        angle_deg = feed.idle()
        if angle_deg is not None and math.isfinite(angle_deg):
            guard.check_start(angle_deg)
            return
        clock.sleep(POLL_S)


def run_trial(
    loop: ControlLoop, feed: Feed, watchdog: Watchdog, clock: Clock, show: Callable[[Batch], None]
) -> None:
    """Feed the loop until the trial ends or the guard trips."""
    guard, rate_hz = loop.guard, loop.decoder.rate_hz
    start_s = fed_s = clock.now()
    while True:
        watchdog.feed()
        if guard.fault is not None:
            return
        count = loop.samples_to_step
        asked_s = clock.now()
        try:
            batch = feed.take(count)
        except EOFError:
            return
        if batch is not None:
            fed_s = clock.now()
            loop.feed(batch)
            show(batch)
            if not guard.actuator.simulated:
                _check_pace(guard, loop.samples / rate_hz, fed_s - start_s, rate_hz)
        elif (asked_s - fed_s - count / rate_hz) * 1000 > guard.envelope.stale_ms:
            guard.trip(
                "The EMG is stale: its samples are later than "
                f"safety.stale_ms={guard.envelope.stale_ms:g}. Check the amplifier and its cable."
            )


def _check_pace(guard: Guard, counted_s: float, elapsed_s: float, rate_hz: float) -> None:
    slack_s = max(DRIFT_S, guard.envelope.stale_ms / 1000)
    if abs(counted_s - elapsed_s) > slack_s + DRIFT_SHARE * elapsed_s:
        guard.trip(
            f"The EMG should come at {rate_hz:g} Hz, but comes at about "
            f"{rate_hz * counted_s / elapsed_s:.0f} Hz. Check the device's rate."
        )


def rest(
    guard: Guard,
    feed: Feed,
    watchdog: Watchdog,
    clock: Clock,
    seconds: float = SETTLE_S,
    tick: Callable[[float], None] | None = None,
) -> None:
    """Bring the robot to rest and keep it there, for `seconds` in all or as long as that takes.

    A stepper or servo thus ends where the next run will take it to be. `tick` gets the time left.
    """
    end_s = clock.now() + seconds
    while True:
        watchdog.feed()
        left_s = end_s - clock.now()
        if guard.fault is not None or (left_s <= 0 and guard.resting):
            return
        if not guard.resting:
            end_s = max(end_s, clock.now() + SETTLE_S)
        guard.rest()
        guard.watch(feed.idle())
        if tick:
            tick(max(left_s, 0.0))
        clock.sleep(guard.step_s)
