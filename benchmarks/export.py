"""The exported C against Python on the public recordings: `python -m benchmarks.export`.

Run `semgx data fetch` for each set first, or set SEMGX_DATA. It needs gcc, make,
gcc-arm-none-eabi and qemu-system-arm.

Training is brief and takes every other trial of the first subject: that changes the weights, not
their number. Instructions are counted on QEMU's Cortex-M4, not timed on a board.
"""

import logging
import tempfile
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.tables import print_table
from semgx.decoding.decoder import Decoder
from tests.support.c_builds import (
    MOST_DISAGREEMENT,
    Build,
    disagreement,
    in_python,
    make_replay,
    replayed,
)
from tests.support.exported import REAL_DATA, TORQUE_5_3_1_LIMITS, on_real_data

EMULATED_S, OFFSET_S, HOUR_S, LAST_S = 20, 20, 3600, 60
OFFSET_LEVELS = 10_000  # in strong contractions
CLOCK_HZ = 168e6


def shown(decoder: Decoder, difference: float) -> str:
    kind = decoder.target.kind
    texts = {
        "angle": f"{difference:.5f}°",
        "torque": f"{100 * difference:.5f}% of range",
        "class": f"{100 * (1 - difference):.2f}% same",
    }
    return texts[kind] + ("" if difference <= MOST_DISAGREEMENT[kind] else " (MISSED)")


def compared(decoder: Decoder, run, pieces) -> str:
    ours = np.concatenate([run(samples) for samples in pieces])
    theirs = np.concatenate([in_python(decoder, samples).values for samples in pieces])
    return shown(decoder, disagreement(decoder, ours, theirs))


def after_an_hour(host: Build, samples: np.ndarray) -> str:
    """The last minute of an hour in which the recordings repeat. Python decodes the last two."""
    decoder, step = host.decoder, host.decoder.front_end.features.step
    hour, minute = (round(seconds / decoder.step_s) for seconds in (HOUR_S, LAST_S))
    long = np.resize(samples.astype(np.float32), (hour * step, samples.shape[1]))
    ours = host.run(long)["values"][-minute:]
    theirs = in_python(decoder, long[-2 * minute * step :]).values[-minute:]
    return shown(decoder, disagreement(decoder, ours, theirs))


def excerpt(decoder: Decoder, trials: list[np.ndarray], seconds: float) -> np.ndarray:
    """The middle of each trial, end to end."""
    rows = round(seconds * decoder.rate_hz / len(trials))
    return np.concatenate([samples[len(samples) // 2 :][:rows] for samples in trials])


def measure(name: str, folder: Path) -> tuple[dict[str, str], dict[str, str]]:
    decoder, trials = on_real_data(name)
    host, board = Build(decoder, folder), Build(decoder, folder, "cortex-m4")
    make_replay(folder)
    shifted, emulated = excerpt(decoder, trials, OFFSET_S), excerpt(decoder, trials, EMULATED_S)
    shifted[:, : len(decoder.muscles)] += OFFSET_LEVELS * decoder.levels.max()
    results = board.run(emulated)
    label = {"Experiment": f"`{name}`", "Data": REAL_DATA[name]}
    agreement = label | {
        "Host, all trials": compared(decoder, lambda x: host.run(x)["values"], trials),
        f"Cortex-M4F, {EMULATED_S} s": compared(decoder, lambda _: results["values"], [emulated]),
        "Host, after an hour": after_an_hour(host, np.concatenate(trials)),
        f"`replay`, offset of {OFFSET_LEVELS:,} contractions": compared(
            decoder, lambda x: replayed(decoder, folder, x), [shifted]
        ),
    }

    flash, library_ram = board.size()
    ram = results.state_bytes + results.stack_bytes + library_ram
    instructions = int(results["step_cost"][1:].max())  # the first also fills the window
    used = {"flash": flash, "ram": ram, "instructions": instructions}
    limits = TORQUE_5_3_1_LIMITS if name == "torque_5_3_1" else {}
    cells = {key: within(value, limits.get(key)) for key, value in used.items()}
    cost = label | {
        "Input": f"{len(decoder.channels)} at {decoder.rate_hz:g} Hz",
        "Step (ms)": f"{1000 * decoder.step_s:.0f}",
        "Flash (B)": cells["flash"],
        "RAM with stack (B)": cells["ram"],
        "Instructions a step, at most": cells["instructions"],
        "Of these, in the last call": f"{results['call_cost'].max():,}",
        "Load at 168 MHz, one a cycle": f"{instructions / (CLOCK_HZ * decoder.step_s):.1%}",
    }
    return agreement, cost


def within(value: int, limit: int | None) -> str:
    verdict = f" (under {limit:,}: {'met' if value < limit else 'MISSED'})" if limit else ""
    return f"{value:,}{verdict}"


if __name__ == "__main__":
    logging.getLogger("semgx").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        agreements, costs = zip(
            *(measure(name, Path(scratch, name)) for name in REAL_DATA), strict=True
        )
    print("Targets: 0.05°, 0.1% of the range, 99.9% of decisions. Training was brief.\n")
    print_table(list(agreements))
    print_table(list(costs))
