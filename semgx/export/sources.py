"""Every file of an export, as text. Nothing here touches the output folder."""

from dataclasses import dataclass
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from semgx.core.errors import SemgxError, listed
from semgx.core.version import __version__
from semgx.decoding.decoder import Decoder
from semgx.decoding.front_end import OLDEST_ANGLE_S
from semgx.decoding.readout import Classification
from semgx.export import features, literals
from semgx.export.filters import ignores_offset, write_filters
from semgx.export.program import Program
from semgx.export.self_test import self_test_of
from semgx.export.settings import Footprint, flat_samples, footprint_of, settings_of
from semgx.export.steps import Vector, write_steps
from semgx.models.kalman import Kalman

ALWAYS_COPIED = (
    "Makefile",
    "replay.c",
    "semgx_decoder.c",
    "semgx_decoder.h",
    "semgx_math.h",
    "semgx_self_test.c",
)
GENERATED = ("README.md", "semgx_config.h", "semgx_model.h", "semgx_self_test_data.h")


@dataclass(frozen=True)
class Sources:
    """Each file's text by its name."""

    files: dict[str, str]
    footprint: Footprint


def sources_of(decoder: Decoder) -> Sources:
    """The decoder as C. Whatever has no C version is refused by name, all at once."""
    program, front_end = Program(), decoder.front_end
    write_filters(program, front_end.filters)
    features.write_features(program, front_end.features)
    program.table("levels", "Each muscle's amplitude in a strong contraction.", decoder.levels)
    outputs = write_steps(program, decoder.steps, Vector("decoder->inputs", len(front_end.columns)))
    copied = {*ALWAYS_COPIED, *program.headers, *_readout_headers(decoder, program)}
    _refuse(program.refused)

    settings = settings_of(decoder, program, outputs.width)
    footprint = footprint_of(settings, program)
    values = {
        "version": __version__,
        "decoder": decoder,
        "program": program,
        "outputs": outputs,
        "settings": settings,
        "footprint": footprint,
        "test": self_test_of(decoder),
        "flat_samples": flat_samples(decoder),
        "ignores_offset": ignores_offset(front_end.filters),
        "oldest_angle_s": OLDEST_ANGLE_S,
    }
    parts, templates = files("semgx.export") / "c", _templates()
    texts = {name: (parts / name).read_text(encoding="utf-8") for name in sorted(copied)}
    texts |= {name: templates.get_template(f"{name}.jinja").render(values) for name in GENERATED}
    return Sources(texts, footprint)


def _readout_headers(decoder: Decoder, program: Program) -> list[str]:
    if isinstance(decoder.readout, Classification):
        return ["semgx_classification.h"]
    kalman = decoder.readout.kalman
    if kalman and type(kalman) is not Kalman:
        program.refused.append(f"the step {type(kalman).__name__}")
    return ["semgx_regression.h", *(["semgx_kalman.h"] if kalman else [])]


def _refuse(refused: list[str]) -> None:
    if not refused:
        return
    missing, covered = listed(dict.fromkeys(refused)), ", ".join(sorted(features.WRITERS))
    is_feature = any(part.startswith("the feature") for part in refused)
    raise SemgxError(
        f"This decoder cannot be exported: there is no C version of {missing}. Nothing was "
        "written. Train it with other parts: all of semgx's own filters and models can be "
        "exported." + (f"\nSo can these features: {covered}." if is_feature else "")
    )


def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("semgx.export"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    for convert in (literals.literal, literals.rows, literals.wrapped, literals.markdown):
        environment.filters[convert.__name__] = convert
    return environment
