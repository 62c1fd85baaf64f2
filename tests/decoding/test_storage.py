import io
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

import semgx
from semgx.decoding import storage
from tests.support.runs import made_up_trial, made_up_trials, validate, write_csv


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    decoder = validate(made_up_trials(2), "trainer.epochs=20").final["s1"].decoder
    folder = tmp_path_factory.mktemp("models") / "s1"
    storage.save_decoder(decoder, folder)
    return decoder, folder


@pytest.fixture
def model(trained, tmp_path):
    return shutil.copytree(trained[1], tmp_path / "s1")


def rewrite(model, change, arrays=None):
    """Change a model as someone would who also mends its checksum."""
    manifest = json.loads((model / "manifest.json").read_text())
    change(manifest)
    packed = arrays or (model / "arrays.npz").read_bytes()
    manifest["sha256"] = storage._checksum(manifest["decoder"], packed)
    (model / "arrays.npz").write_bytes(packed)
    (model / "manifest.json").write_text(json.dumps(manifest))


def test_a_loaded_decoder_gives_the_same_estimates(trained):
    decoder, folder = trained
    emg = made_up_trial(seed=7).emg
    np.testing.assert_array_equal(semgx.load_decoder(folder).process(emg), decoder.process(emg))


def test_help_and_predict_import_neither_torch_nor_mlflow(trained, tmp_path):
    file = write_csv(tmp_path / "new.csv", made_up_trial(seed=7), with_angle=False)
    script = f"""import sys; from semgx.cli.main import main
assert main([]) == 0 and main(['predict', {str(trained[1])!r}, {str(file)!r}]) == 0
assert not {{'torch', 'mlflow', 'hydra', 'matplotlib'}} & set(sys.modules)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "time_s,estimated\n0.248," in done.stdout


@pytest.mark.parametrize("name", ["manifest.json", "arrays.npz"])
@pytest.mark.parametrize(
    "damage",
    [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b.replace(b"500", b"501") + b" "],
    ids=["cut", "empty", "changed"],
)
def test_a_damaged_model_is_refused(model, name, damage):
    (model / name).write_bytes(damage((model / name).read_bytes()))
    with pytest.raises(semgx.SemgxError, match="damaged"):
        semgx.load_decoder(model)


def test_a_newer_format_is_refused(model):
    rewrite(model, lambda manifest: manifest.update(format_version=99))
    with pytest.raises(semgx.SemgxError, match=r"format version 99.*Upgrade"):
        semgx.load_decoder(model)


def test_an_outside_class_is_not_imported_without_trust(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "visitor.py").write_text("open('imported', 'w').close()\nclass Thing: pass")
    rewrite(model, lambda m: m["decoder"]["fields"]["steps"][0].update(type="visitor:Thing"))
    with pytest.raises(semgx.SemgxError, match="--trust"):
        semgx.load_decoder(model)
    assert not (tmp_path / "imported").exists()
    with pytest.raises(semgx.SemgxError, match="neither a Step nor a Feature"):
        semgx.load_decoder(model, trust=True)


def test_a_pickled_array_is_not_unpickled(model):
    packed = io.BytesIO()
    np.savez(packed, a0=np.array([{}], dtype=object))
    rewrite(model, lambda manifest: None, packed.getvalue())
    with pytest.raises(semgx.SemgxError, match="allow_pickle"):
        semgx.load_decoder(model)


def test_a_failed_save_leaves_the_old_model_whole(trained, model, monkeypatch):
    def full_disk(*arguments, **options):
        raise OSError("no space left")

    monkeypatch.setattr("pathlib.Path.write_text", full_disk)
    with pytest.raises(OSError, match="no space"):
        storage.save_decoder(trained[0], model)
    assert semgx.load_decoder(model).muscles == trained[0].muscles
    assert list(model.parent.iterdir()) == [model]
