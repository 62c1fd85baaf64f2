"""The macros of semgx_config.h, and the memory that follows from them."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from semgx.core.files import csv_text
from semgx.decoding.decoder import Decoder
from semgx.decoding.front_end import OLDEST_ANGLE_S
from semgx.decoding.readout import THRESHOLD, Classification, Regression
from semgx.export.filters import ignores_offset
from semgx.export.program import Program
from semgx.models.kalman import Kalman
from semgx.signal.gaps import LARGEST_SAMPLE

Macros = dict[str, Any]

FLAT_S = 0.1
FEWEST_FLAT_SAMPLES = 16
NEVER = 2**30  # the age of a channel that has had no value, and where the C's counters stop
WORD_BYTES = 4


def flat_samples(decoder: Decoder) -> int:
    """After so many equal samples a muscle counts as flat."""
    return max(round(min(FLAT_S, decoder.length_s) * decoder.rate_hz), FEWEST_FLAT_SAMPLES)


def settings_of(decoder: Decoder, program: Program, outputs: int) -> dict[str, Macros]:
    """The macros without their prefix, under the comment that heads each group."""
    front_end, cut, readout = decoder.front_end, decoder.front_end.features, decoder.readout
    groups: dict[str, Macros] = {
        "The input. The muscles come first, then the joint's angle if the model takes it.": {
            "RATE_HZ": float(decoder.rate_hz),
            "CHANNELS": len(decoder.channels),
            "MUSCLES": len(decoder.muscles),
            "CHANNEL_NAMES": decoder.channels,
            "LARGEST_SAMPLE": LARGEST_SAMPLE,
        },
        "If 1, any constant may be taken off a muscle's samples before they become floats.": {
            "IGNORES_OFFSET": ignores_offset(front_end.filters),
        },
        "Lengths in samples.": {
            "WINDOW": cut.length,
            "STEP": cut.step,
            "MAX_GAP": min(front_end.max_gap, NEVER - 1),
            "FLAT_SAMPLES": flat_samples(decoder),
            "OLDEST_ANGLE": math.floor(OLDEST_ANGLE_S * decoder.rate_hz),
            "NEVER": NEVER,
        },
        "The span of the joint's velocity, in steps (0 without an angle) and in seconds.": {
            "VELOCITY_LAG": front_end.velocity_lag * decoder.uses_angle,
            "VELOCITY_S": front_end.velocity_lag * decoder.step_s,
        },
        "Sizes in floats.": {
            "INPUTS": len(front_end.columns),
            "OUTPUTS": outputs,
            "FILTER_MEMORY": max(program.filter_memory, 1),
            "MODEL_MEMORY": max(program.model_memory, 1),
            "WORK": max(program.work, 1),
        },
    }
    if isinstance(readout, Classification):
        groups["The classes, also as cells of a CSV file, and how one is chosen."] = _classes(
            decoder.target.classes, readout
        )
    else:
        groups["The estimate's unit, limits and scaling."] = _range(decoder.target.unit, readout)
    groups["The Kalman filter."] = _kalman(getattr(readout, "kalman", None))
    return groups


def _classes(names: tuple[str, ...], readout: Classification) -> Macros:
    return {
        "CLASSES": len(names),
        "CLASS_NAMES": names,
        "CLASS_CELLS": [csv_text([name], []).removesuffix("\n") for name in names],
        "THRESHOLD_RULE": readout.decision.rule == "threshold",
        "THRESHOLD": THRESHOLD,
        "MIN_CONFIDENCE": float(readout.decision.min_confidence),
        "VOTES": readout.decision.votes,
    }


def _range(unit: str, readout: Regression) -> Macros:
    return {
        "CLASSES": 0,
        "UNIT": unit,
        "LOW": float(readout.low),
        "HIGH": float(readout.high),
        "TARGET_MEAN": float(readout.mean),
        "TARGET_SCALE": float(readout.scale),
    }


def _kalman(kalman: Kalman | None) -> Macros:
    if kalman is None:
        return {"KALMAN": False}
    return {
        "KALMAN": True,
        "KALMAN_STEP_S": float(kalman.step_s),
        "KALMAN_ACCELERATION_VARIANCE": float(kalman.acceleration_sd) ** 2,
        "KALMAN_MEASUREMENT_VARIANCE": float(kalman.measurement_sd) ** 2,
        "KALMAN_STOP_WIDTH": float(kalman.stop_width),
    }


@dataclass(frozen=True)
class Footprint:
    """The memory that is known without a compiler."""

    MOST_CODE_KB: ClassVar[int] = 12
    state_bytes: int
    constant_bytes: int


def footprint_of(settings: dict[str, Macros], program: Program) -> Footprint:
    """`state_bytes` follows the members of `semgx_decoder` in c/semgx_decoder.h."""
    size = {name: value for macros in settings.values() for name, value in macros.items()}
    members = [
        3 * size["CHANNELS"] + 6,
        size["MUSCLES"] * (size["FILTER_MEMORY"] + size["WINDOW"]),
        size["INPUTS"] + size["MODEL_MEMORY"] + size["WORK"] + size["VELOCITY_LAG"],
        6 * size["KALMAN"],
        1 + size["VOTES"] if size["CLASSES"] else 2,
    ]
    constants = sum(table.values.size for table in program.tables)
    return Footprint(WORD_BYTES * sum(members), WORD_BYTES * constants)
