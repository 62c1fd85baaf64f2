"""A window's features as calls to their C versions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from semgx.export.literals import literal
from semgx.export.program import Program
from semgx.signal.features import Feature, FeatureSet, built_in
from semgx.signal.features.amplitude import LOGMAV
from semgx.signal.features.covariance import LOGCOV
from semgx.signal.features.predictability import AR
from semgx.signal.features.spectral import fft_length

TIME_DOMAIN = "semgx_time_domain.h"
WORK = "decoder->work"
LARGEST_WAVELET_LEAK = 1e-9  # the high-pass filter's gain at 0 Hz, which the C takes to be 0


@dataclass(frozen=True)
class _Place:
    """Where a feature's values go: from the model's input `first` on."""

    program: Program
    cut: FeatureSet
    first: int

    def call(self, header: str, function: str, *options: object) -> str:
        """`function` on one muscle's window."""
        self.program.headers.add(header)
        return f"semgx_{function}({', '.join(['x', 'SEMGX_WINDOW', *map(str, options)])})"

    def work(self, floats: int) -> str:
        self.program.need_work(floats)
        return WORK

    def single(self, expression: str) -> None:
        self.program.muscle_features.append(f"inputs[{self.first} + m] = {expression};")

    def several(self, header: str, function: str, *options: object) -> None:
        call = self.call(header, function, *options, f"&inputs[{self.first} + m]", "SEMGX_MUSCLES")
        self.program.muscle_features.append(f"{call};")


Writer = Callable[[_Place, Any], None]


def write_features(program: Program, cut: FeatureSet) -> None:
    writers = {built_in()[name]: writer for name, writer in WRITERS.items()}
    first = 0
    for feature in cut.features:
        if type(feature) in writers:
            writers[type(feature)](_Place(program, cut, first), feature)
        else:
            program.refused.append(f"the feature {type(feature).__name__}")
        first += len(feature.columns(cut.rate_hz, cut.channels))


def _plain(function: str, *options: int) -> Writer:
    return lambda place, _: place.single(place.call(TIME_DOMAIN, function, *options))


def _count(place: _Place, feature: Any) -> None:
    function, threshold = type(feature).__name__.lower(), literal(float(feature.threshold))
    place.single(place.call(TIME_DOMAIN, function, threshold))


def _logmav(place: _Place, feature: LOGMAV) -> None:
    place.single(place.call(TIME_DOMAIN, "logmav", feature.order, feature.used(place.cut.length)))


def _l_scale(place: _Place, _: Feature) -> None:
    place.single(place.call(TIME_DOMAIN, "ls", place.work(place.cut.length)))


def _autoregression(place: _Place, feature: AR) -> None:
    place.several(TIME_DOMAIN, "ar", feature.order, place.work(2 * place.cut.length))


def _frequency(place: _Place, feature: Feature) -> None:
    bins = fft_length(place.cut.length) // 2
    cosines = place.program.table(
        "cosines", "Half a turn, for the FFT.", np.cos(np.pi * np.arange(bins) / bins)
    )
    function = type(feature).__name__.lower()
    call = place.call("semgx_spectrum.h", function, cosines, bins, place.work(3 * bins))
    place.single(f"{literal(place.cut.rate_hz / 2 / bins)} * {call}")


def _wavelet(place: _Place, feature: Any) -> None:
    import pywt

    bank = np.array(pywt.Wavelet(feature.wavelet).filter_bank[:2])[:, ::-1]
    if abs(bank[1].sum()) > LARGEST_WAVELET_LEAK:
        place.program.refused.append(f"the wavelet {feature.wavelet}")
    name = place.program.table("wavelet_bank", f"The wavelet {feature.wavelet}.", bank)
    length, taps = place.cut.length, bank.shape[1]
    work = place.work(length + (length + taps - 1) // 2)
    kind = f"SEMGX_{type(feature).__name__}"
    place.several("semgx_wavelet.h", "wavelet", kind, name, taps, feature.levels, work)


def _log_covariance(place: _Place, feature: LOGCOV) -> None:
    muscles = place.cut.channels
    work, ridge = place.work(2 * muscles**2 + 3 * muscles), literal(float(feature.ridge))
    place.program.headers.add("semgx_covariance.h")
    place.program.shared_features.append(
        f"semgx_logcov(decoder, {feature.order}, {ridge}, {work}, &inputs[{place.first}]);"
    )


WRITERS: dict[str, Writer] = {
    **{name: _plain(name.lower()) for name in ("MAV", "IAV", "RMS", "MSR", "WL", "DASDV", "MFL")},
    "LOGMAV": _logmav,
    **dict.fromkeys(("ZC", "SSC", "WAMP"), _count),
    **dict.fromkeys(("VAR", "ACT"), _plain("var")),
    "SKEW": _plain("standard_moment", 3),
    "KURT": _plain("standard_moment", 4),
    "MOB": _plain("mobility", 0),
    "COMP": _plain("comp"),
    "LS": _l_scale,
    "AR": _autoregression,
    **dict.fromkeys(("MNF", "MDF"), _frequency),
    **dict.fromkeys(("WRMS", "WVAR", "WSV"), _wavelet),
    "LOGCOV": _log_covariance,
}
