"""Faults that can be seen in the samples. The checks are cheap enough to run on every trial."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semgx.core.arrays import Array, Indices, Mask
from semgx.recordings.spectra import MAINS_HZ, MainsHz, hum_share, mains_scores, spectrum

Kind = Literal["dead", "clipped", "duplicated", "hum", "gaps", "envelope"]

FEWEST_SAMPLES = 50  # fewer say nothing about a signal's shape
LONGEST_FLAT_S = 1.0
CLIPPED_SHARE = 0.001
COPY_CORRELATION = 0.9999
SAMPLES_COMPARED = 20_000
ENVELOPE_BAND_END_HZ = 10.0
MAINS_SCORE = 3.5
HUM_SHARE = 0.2  # of the power in the EMG band


@dataclass(frozen=True)
class Finding:
    """One fault of one channel. The message is a sentence that names the channel."""

    channel: str
    kind: Kind
    message: str


def check_emg(samples: Array, names: Sequence[str], rate_hz: float | None) -> list[Finding]:
    """Every fault of EMG of shape (samples, channels)."""
    columns = [np.ascontiguousarray(column) for column in np.asarray(samples, dtype=float).T]
    findings = [
        finding
        for name, values in zip(names, columns, strict=True)
        for finding in check_channel(values, rate_hz, name)
    ]
    return findings + find_duplicates(columns, names)


def check_channel(
    values: Array, rate_hz: float | None, name: str = "EMG", *, emg: bool = True
) -> list[Finding]:
    """The faults of one channel. Any signal can have gaps or be dead; the rest is about EMG."""
    present = np.isfinite(values)
    known = values if present.all() else values[present]
    if not len(known):
        return [Finding(name, "dead", f"'{name}' is dead: it has no values.")]
    faults: dict[Kind, str | None] = {"gaps": _gaps(present, rate_hz)}
    if len(known) > 1 and known.min() == known.max():
        faults["dead"] = f"is dead: every value is {known[0]:g}."
    elif emg and len(known) >= FEWEST_SAMPLES:
        with np.errstate(all="ignore"):
            faults |= _emg_faults(known, rate_hz)
    return [Finding(name, kind, f"'{name}' {text}") for kind, text in faults.items() if text]


def find_duplicates(columns: Sequence[Array], names: Sequence[str]) -> list[Finding]:
    """Channels that repeat an earlier one, also with another gain or offset. Lengths are equal."""
    if len(columns) < 2 or len(columns[0]) < FEWEST_SAMPLES:
        return []
    stride = -(-len(columns[0]) // SAMPLES_COMPARED)
    with np.errstate(all="ignore"):
        # Steps rather than values, so that a shared drift does not make a copy.
        steps = np.array([column[1::stride] - column[:-1:stride] for column in columns], float)
        steps[~np.isfinite(steps)] = 0
        steps /= np.linalg.norm(steps, axis=1, keepdims=True)
        copies = np.tril(np.abs(steps @ steps.T) > COPY_CORRELATION, -1)
    return [
        Finding(name, "duplicated", f"'{name}' is a duplicate of '{names[int(row.argmax())]}'.")
        for name, row in zip(names, copies, strict=True)
        if row.any()
    ]


def find_mains_hz(recordings: Iterable[Array], rate_hz: float) -> MainsHz | None:
    """The mains frequency in arrays of shape (samples, channels), or None if neither stands out."""
    scores = [
        mains_scores(values, rate_hz)
        for samples in recordings
        for values in np.asarray(samples, dtype=float).T
    ]
    if not scores:
        return None
    # Hum on a few channels is enough, and so is a little on all of them.
    pooled = np.maximum(np.max(scores, axis=0) - 1, np.sum(scores, axis=0) / np.sqrt(len(scores)))
    return MAINS_HZ[int(pooled.argmax())] if pooled.max() > MAINS_SCORE else None


def run_lengths(mask: Mask) -> Indices:
    """The length of each stretch of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def _gaps(present: Mask, rate_hz: float | None) -> str | None:
    if present.all():
        return None
    lengths = run_lengths(~present)
    gaps, at_most = ("1 gap", "") if len(lengths) == 1 else (f"{len(lengths)} gaps", "up to ")
    if rate_hz:
        gaps += f" of {at_most}{round(1000 * int(lengths.max()) / rate_hz, 1):g} ms"
    return f"lacks {lengths.sum()} of {len(present)} samples (NaN) in {gaps}."


def _emg_faults(values: Array, rate_hz: float | None) -> dict[Kind, str | None]:
    if _is_envelope(values, rate_hz):
        return {
            "envelope": "is already an envelope or rectified, not raw EMG: band-pass filters "
            "and frequency features do not suit it."
        }
    faults: dict[Kind, str | None] = {"clipped": _clipping(values)}
    if rate_hz:
        repeats = run_lengths(values[1:] == values[:-1])
        flat_s = repeats.max(initial=0) / rate_hz
        # A coarse, slow signal repeats its values all the time, and is alive.
        brief = repeats[repeats < LONGEST_FLAT_S * rate_hz].sum()
        if flat_s >= LONGEST_FLAT_S and brief < 2 * (len(values) - repeats.sum()):
            faults["dead"] = f"is dead in part: it stays flat for {flat_s:.1f} s."
        frequencies, power = spectrum(values, rate_hz)
        for mains_hz in MAINS_HZ:
            if (share := hum_share(frequencies, power, mains_hz)) > HUM_SHARE:
                faults["hum"] = f"has mains hum at {mains_hz} Hz: {share:.0%} of its power."
    return faults


def _clipping(values: Array) -> str | None:
    """Samples pile up at a rail, whereas the tails of a free signal thin out."""
    rails, clipped = [], 0
    for rail, nearest in ((values.min(), np.min), (values.max(), np.max)):
        at_rail = values == rail
        count = int(at_rail.sum())
        if count < max(5, CLIPPED_SHARE * len(values)):
            continue
        if count > 3 * (values == nearest(values[~at_rail])).sum():
            rails.append(f"{rail:g}")
            clipped += count
    if not rails:
        return None
    return f"is clipped: {clipped / len(values):.1%} of its samples are at {' or '.join(rails)}."


def _is_envelope(values: Array, rate_hz: float | None) -> bool:
    """An envelope rests on zero and is lopsided or slow. Raw counts swing about an offset."""
    if values.min() < -0.05 * values.max():
        return False
    stride = -(-len(values) // SAMPLES_COMPARED)
    low, middle, high = np.percentile(values[::stride], [1, 50, 99])
    if low > 0.5 * high:
        return False
    if middle - low < 0.45 * (high - middle):
        return True
    if not rate_hz:
        return False
    frequencies, power = spectrum(values, rate_hz)
    return bool(power[frequencies <= ENVELOPE_BAND_END_HZ].sum() > 0.9 * power.sum())
