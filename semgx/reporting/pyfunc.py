"""A decoder as an MLflow model. Logged models name this module, so it must stay where it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from semgx.core.errors import listed, require
from semgx.decoding.decoder import Decoder
from semgx.decoding.storage import load_decoder
from semgx.recordings.assembly.timebase import same_rate
from semgx.reporting.store import import_mlflow


def add_flavor(folder: Path) -> None:
    """Make a model folder loadable by `mlflow.pyfunc.load_model`. Nothing is pickled."""
    mlflow = import_mlflow()
    model = mlflow.models.Model()
    mlflow.pyfunc.add_to_model(model, loader_module=__name__, model_config={"trust": False})
    model.save(str(folder / "MLmodel"))
    # Listing semgx here would make MLflow's tools fetch a package of that name from an index.
    (folder / "requirements.txt").write_text("numpy\nscipy\nPyWavelets\n", encoding="utf-8")


@dataclass(frozen=True)
class DecoderModel:
    decoder: Decoder

    def predict(self, model_input: Any, params: Mapping[str, Any] | None = None) -> Any:
        """Raw EMG of one recording in, a table of `time_s` and `estimated` out.

        An array is (samples, channels). A DataFrame's named columns are matched by name, and its
        `time_s`, if it has one, must agree with the decoder's rate.
        """
        import pandas

        channels = list(self.decoder.channels)
        if (
            isinstance(model_input, pandas.DataFrame)
            and model_input.columns.inferred_type == "string"
        ):
            missing = [name for name in channels if name not in model_input.columns]
            require(not missing, f"The model needs columns that are missing: {listed(missing)}.")
            if "time_s" in model_input.columns and len(model_input) > 1:
                self._require_rate(float(model_input["time_s"].diff().mean()))
            model_input = model_input[channels]
        self.decoder.reset()
        estimates = self.decoder.process(model_input)
        return pandas.DataFrame({"time_s": estimates.time_s, "estimated": estimates.estimated})

    def _require_rate(self, step_s: float) -> None:
        rate_hz = self.decoder.rate_hz
        require(
            step_s > 0 and same_rate(1 / step_s, rate_hz),
            f"The model takes {rate_hz:g} Hz, but time_s advances by {step_s:g} s. Resample the "
            "EMG, or use `semgx predict`.",
        )


def _load_pyfunc(path: str, model_config: Mapping[str, Any] | None = None) -> DecoderModel:
    return DecoderModel(load_decoder(Path(path), trust=bool((model_config or {}).get("trust"))))
