"""Registered and logged decoders, in the local store and on a real server."""

import json
from pathlib import Path

import numpy as np
import pandas
import pytest

import semgx
from semgx.core.errors import SemgxError
from semgx.reporting.artifacts import Artifacts
from semgx.reporting.model_uri import load_decoders
from semgx.reporting.store import Store, import_mlflow
from tests.support.mlflow_server import free_port, mlflow_server
from tests.support.runs import MUSCLES, made_up_trial

TRIAL = "trials/bob/trial1.csv"


def run_id_of(folder):
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))["run_id"]


def predicted(cli, model, *words):
    done = cli("predict", model, TRIAL, *words)
    assert done.status == 0, done.err
    return done.out


def assert_usable(cli, uri, folder, store=None):
    """`predict`, `export` and `protocol=track` do with the URI what they do with the folder."""
    flag = ["--uri", store] if store else []
    assert predicted(cli, uri, *flag) == predicted(cli, folder)
    assert cli("export", uri, "-o", "from_uri", *flag).status == 0
    assert cli("export", folder, "-o", "from_folder").status == 0
    assert len({Path(d, "semgx_model.h").read_bytes() for d in ("from_uri", "from_folder")}) == 1
    track = ["protocol=track", "subjects.names=[bob]", "data.trials=[trial1]"]
    track += [f"mlflow.uri={store}"] if store else []
    scores = [semgx.run([*track, f"protocol.model='{model}'"]).metrics for model in (uri, folder)]
    assert scores[0]["track_rmse"] == scores[1]["track_rmse"]


def test_a_registered_decoder_predicts_exports_and_tracks(study, cli):
    assert "models:/arm/1" in cli("register", study[0], "arm", "--subject", "bob").out
    assert_usable(cli, "models:/arm/1", study[0] / "models/bob")
    assert not Path("mlflow.db").exists()  # MLflow's global default was never opened


def test_versions_aliases_and_run_uris(study, cli):
    first, second = (predicted(cli, folder / "models/bob") for folder in study[:2])
    assert first != second
    cli("register", study[0] / "models/bob", "arm")
    cli("register", run_id_of(study[1])[:8], "arm", "--subject", "bob")
    client = Store.open(None, Path.cwd() / "outputs").client
    client.set_registered_model_alias("arm", "best", "1")
    version = client.get_model_version("arm", "1")
    model_id = client.get_run(version.run_id).outputs.model_outputs[0].model_id
    client.create_model_version("arm", f"runs:/{run_id_of(study[1])}/models/bob", version.run_id)
    firsts = ["models:/arm/1", "models:/arm@best", f"models:/{model_id}"]
    firsts += [f"runs:/{version.run_id}/decoder", f"runs:/{run_id_of(study[0])}/models/bob"]
    assert {predicted(cli, uri) for uri in firsts} == {first}
    assert {predicted(cli, f"models:/arm/{each}") for each in (2, 3, "latest")} == {second}


def test_only_manifests_and_arrays_are_fetched(study, cli, monkeypatch):
    fetched, read = [], Artifacts.read
    monkeypatch.setattr(Artifacts, "read", lambda a, path: fetched.append(path) or read(a, path))
    cli("register", study[0], "arm", "--subject", "=ann <b>&")
    assert list(load_decoders("models:/arm/1")) == ["=ann <b>&"]
    assert list(load_decoders(f"runs:/{run_id_of(study[0])}")) == list(load_decoders(study[0]))
    assert [Path(path).name for path in fetched] == ["manifest.json", "arrays.npz"] * 3


def test_a_damaged_or_foreign_model_is_refused(study, cli, tmp_path):
    client = Store.open(None, tmp_path / "outputs").client
    client.create_registered_model("other")
    Path("other").mkdir()
    Path("other/model.pkl").write_bytes(b"not ours")
    client.create_model_version("other", (tmp_path / "other").as_uri())
    assert "holds no semgx decoder" in cli("predict", "models:/other/1", TRIAL).err
    Path("other/manifest.json").write_bytes((study[0] / "models/bob/manifest.json").read_bytes())
    Path("other/arrays.npz").write_bytes((study[1] / "models/bob/arrays.npz").read_bytes())
    assert "models:/other/1 is damaged" in cli("predict", "models:/other/1", TRIAL).err


def test_mistakes(study, cli):
    cli("register", study[0] / "models/bob", "arm")
    for words, message in [
        (["register", study[0], "arm"], "Choose one, as in --subject"),
        (["register", study[0], "arm", "--subject", "rob"], "Did you mean 'bob'?"),
        (["register", study[0], "a/b"], "cannot be part of a URI"),
        (["register", "trials", "arm"], "is no run folder"),
        (["register", "x' or '", "arm"], "neither a logged run's folder nor a run's id"),
        (["register", "0" * 32, "arm"], "has no run 0000"),
        (["predict", "models:/arn/1", TRIAL], "Did you mean 'arm'?"),
        (["predict", "models:/arm/2", TRIAL], "Its newest is 1"),
        (["predict", "models:/arm", TRIAL], "names no version"),
        (["predict", f"runs:/{run_id_of(study[0])}", TRIAL], "Name one"),
    ]:
        done = cli(*words)
        assert done.status == 2
        assert message in done.err


def test_pyfunc_runs_on_raw_emg(study, cli, monkeypatch):
    cli("register", study[0] / "models/bob", "arm")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{Path.cwd()}/outputs/mlflow.db")
    model = import_mlflow().pyfunc.load_model("models:/arm/1")
    trial = made_up_trial()
    expected = semgx.load_decoder(study[0] / "models/bob").process(trial.emg)
    frame = pandas.DataFrame(trial.emg, columns=MUSCLES).assign(time_s=trial.time_s)
    for samples in (trial.emg, frame[frame.columns[::-1]]):
        found = model.predict(samples)
        np.testing.assert_allclose(found, np.column_stack([expected.time_s, expected.estimated]))
    with pytest.raises(SemgxError, match="missing: triceps"):
        model.predict(frame.drop(columns="triceps"))
    with pytest.raises(SemgxError, match="takes 500 Hz"):
        model.predict(frame[::2])


@pytest.mark.system
def test_through_a_real_server(study, cli, tmp_path):
    port, home = free_port(), tmp_path / "server"
    home.mkdir()
    url = f"http://127.0.0.1:{port}"
    with mlflow_server(home, f"sqlite:///{home}/mlflow.db", port):
        assert "semgx log" in cli("register", study[0] / "models/bob", "arm", "--uri", url).err
        assert cli("log", *study[:2], "--uri", url).status == 0
        assert cli("register", study[0] / "models/bob", "arm", "--uri", url).status == 0
        assert "of 2 subjects" in cli("compare", "--uri", url).out
        assert_usable(cli, "models:/arm/1", study[0] / "models/bob", url)
