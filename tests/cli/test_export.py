"""`semgx export`: what it writes, what it refuses, and what it leaves alone."""

import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.decoding.storage import save_decoder
from semgx.export.folder import INVENTORY, export_decoder
from semgx.models.linear import Linear
from semgx.signal.features.amplitude import MAV
from semgx.signal.filters import Rectify
from tests.support.exported import bare, on_made_up_data


@dataclass
class Squared(Rectify):
    def process(self, chunk):
        return chunk**2


@dataclass(frozen=True)
class Loudness(MAV):
    pass


@pytest.fixture
def export(cli):
    def run(decoder, *options, folder="out"):
        save_decoder(decoder, Path("model"))
        return cli("export", "model", "-o", folder, *options)

    return run


def contents(folder="out"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_the_readme_gives_channels_rate_units_and_memory(export):
    done = export(on_made_up_data("torque_5_3_1")[0])
    readme = contents()["README.md"].decode()
    assert done.status == 0 and "biceps, triceps, brachioradialis, angle, at 500 Hz" in done.out
    for fact in ("| 1 | triceps | mV |", "| 3 | angle | degrees", "500 Hz", "N·m", "RAM", "Flash"):
        assert fact in readme
    assert "simulated" not in readme + done.err


def test_a_model_of_simulated_data_says_so(export):
    done = export(replace(bare(), simulated=True))
    assert "simulated data" in done.err and b"simulated data" in contents()["README.md"]


def test_the_same_model_gives_the_same_files_and_needs_neither_torch_nor_mlflow(export):
    export(on_made_up_data("angle")[0])
    script = (
        "import sys; from semgx.cli.main import main; "
        "sys.exit(main(['export', 'model', '-o', 'again']) or {'torch', 'mlflow'} & {*sys.modules} "
        "or 0)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert contents("again") == contents()


def test_all_that_has_no_c_version_is_named_and_nothing_is_written(export):
    features = ["MAV", "SAMPEN", "TDPSD", Loudness(), {"name": "WSV", "wavelet": "dmey"}]
    decoder = bare(features, filters=[Squared()])
    decoder.steps = [*decoder.steps, Squared()]
    done = export(decoder, "--trust", folder="new/out")
    assert done.status == 2 and not Path("new").exists()
    for part in ("filter Squared", "SAMPEN", "TDPSD", "Loudness", "wavelet dmey", "step Squared"):
        assert part in done.err


def test_a_scikit_learn_estimator_is_refused(export):
    pytest.importorskip("skops")
    estimator = "model.estimator._target_=sklearn.linear_model.Ridge"
    done = export(on_made_up_data("torque_linear", "model=sklearn", estimator)[0])
    assert done.status == 2 and "scikit-learn" in done.err and not Path("out").exists()


def test_a_number_beyond_float32_is_refused(tmp_path):
    decoder = replace(bare(), steps=[Linear(np.full((2, 1), 1e40), np.zeros(1))])
    with pytest.raises(SemgxError, match="1e\\+40"):
        export_decoder(decoder, tmp_path)
    assert not contents(tmp_path)


def test_a_folder_that_is_not_empty_needs_force(export):
    Path("out").mkdir()
    assert export(bare("MNF")).status == 0
    before = contents()
    done = export(bare("RMS"))
    assert done.status == 2 and "--force" in done.err and contents() == before


def test_force_replaces_an_earlier_export_and_nothing_else(export):
    export(bare("MNF"))
    Path("out/board").mkdir()
    own = {"main.c": b"mine", "semgx_glue.h": b"mine too", "board/pins.h": b"and this"}
    for name, content in own.items():
        Path("out", name).write_bytes(content)
    Path("beside.txt").touch()
    with Path("out", INVENTORY).open("a", encoding="utf-8") as inventory:
        inventory.write("../beside.txt\nboard/pins.h\n")

    assert export(bare("RMS"), "--force").status == 0
    export(bare("RMS"), folder="fresh")
    assert contents() == contents("fresh") | own
    assert Path("beside.txt").exists()


@pytest.mark.parametrize("name", ["Makefile", "README.md", INVENTORY])
def test_force_does_not_overwrite_a_projects_own_file(name, export):
    Path("out").mkdir()
    Path("out", name).write_bytes(b"mine")
    done = export(bare(), "--force")
    assert done.status == 2 and name in done.err and contents() == {name: b"mine"}


def test_a_file_is_no_output_folder(export):
    Path("out").write_bytes(b"mine")
    done = export(bare(), "--force")
    assert done.status == 2 and "is a file" in done.err and Path("out").read_bytes() == b"mine"
