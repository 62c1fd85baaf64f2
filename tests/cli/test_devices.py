import io
import subprocess

import numpy as np
import pytest
import yaml

from semgx.config.building import build_plugin
from semgx_devices import Actuator, Arduino, Source
from semgx_devices.emulators import EMULATORS, ArduinoEmulator
from tests.support.needs import ROOT
from tests.support.shell import SEMGX
from tests.support.wires import Scripted

OPTIONS = [
    path
    for group in ("emg", "reference", "actuator")
    for path in sorted((ROOT / "conf/device" / group).glob("*.yaml"))
]


def table(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)


def test_list_shows_every_driver_and_the_manual_says_how_it_was_tested(cli):
    listing, manual = cli("devices", "list").out, (ROOT / "docs/devices.md").read_text("utf-8")
    names = {path.stem for path in OPTIONS} - {"simulated"}
    assert names >= set(EMULATORS)
    for name in names:
        assert f"  {name} " in listing
        assert f"| `{name}` |" in manual


@pytest.mark.parametrize("path", [p for p in OPTIONS if p.stem != "replay"], ids=lambda p: p.stem)
def test_every_option_builds_without_touching_a_device(path):
    plugin = build_plugin(yaml.safe_load(path.read_text("utf-8")), "device")
    device = plugin.create(emg=Arduino(channels=2))
    assert plugin.name == path.stem
    assert isinstance(device, Actuator if path.parent.name == "actuator" else Source)


def test_read_prints_an_imu_unwrapped_and_then_its_rate_and_losses(cli):
    near_the_wrap = [
        bytes.fromhex(f"55 53 00 {high} 00 00 00 00 00 00 {total}")
        for high, total in [("70", "18"), ("90", "38")]
    ]
    with Scripted(pieces=near_the_wrap * 1000, period_s=0.02) as imu:
        outcome = cli("devices", "read", "wt901c", "--seconds", 0.5, f"port={imu.port}")
    assert outcome.out.startswith("time_s,angle\n0,157.5\n")
    assert table(outcome.out)[:3, 1].tolist() == [157.5, 202.5, 157.5]
    assert "measured rate" in outcome.err
    assert "0 lost" in outcome.err


def test_read_keeps_its_rows_when_the_cable_is_pulled(cli, monkeypatch):
    with ArduinoEmulator() as board:
        read = Arduino.read

        def read_and_pull(source, timeout_s):
            samples = read(source, timeout_s)
            if len(samples):
                board.inject("disconnect")
            return samples

        monkeypatch.setattr(Arduino, "read", read_and_pull)
        outcome = cli("devices", "read", "arduino", f"port={board.port}", "inputs=[1,0]")
    assert outcome.status == 2
    assert outcome.out.startswith("time_s,ch1,ch0\n")
    assert f"{len(table(outcome.out))} samples (mV)" in outcome.err
    assert "Lost the link" in outcome.err


def test_read_plays_a_file_to_its_end_and_leaves_out_what_is_lost(cli, tmp_path):
    (tmp_path / "a.csv").write_text("time_s,a\n0,1\n0.001,2\n0.002,\n0.003,4\n0.004,5\n")
    outcome = cli("devices", "read", "replay", "path=a.csv")
    assert outcome.out == "time_s,a\n0,1\n0.001,2\n0.003,4\n0.004,5\n"
    assert "1 lost" in outcome.err


def test_emulate_prints_a_port_that_read_can_use(cli):
    command = [*SEMGX, "devices", "emulate", "trigno", "channels=2", "--seconds", "120"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as emulator:
        try:
            port = emulator.stdout.readline().strip()
            outcome = cli(
                "devices", "read", "trigno", f"port={port}", "channels=2", "--seconds=0.1"
            )
        finally:
            emulator.terminate()
    rows = table(outcome.out)
    np.testing.assert_allclose(rows[:, 0], np.arange(len(rows)) / 2000)
    assert 0 < len(rows) <= 200
    assert rows.shape[1] == 3


def test_emulate_starts_a_fault_and_ends_by_itself(cli):
    outcome = cli("devices", "emulate", "maestro", "--fault", "stall", "--seconds", 1)
    assert (outcome.status, outcome.out[:5]) == (0, "/dev/")
    assert "'stall' has begun" in outcome.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("read wt901", "Did you mean 'wt901c'"),
        ("read wt901c", "device.reference.port"),
        ("read wt901c prot=x", "Did you mean 'device.reference.port'"),
        ("read wt901c baud=fast", "whole number"),
        ("read wt901c COM3", "not key=value"),
        ("read wt901c --seconds 0", "above 0"),
        ("read grbl", "is an actuator"),
        ("emulate lsl", "Choose from"),
        ("emulate grbl --fault lifted", "stall"),
        ("emulate arduino channels=7", "6 inputs"),
    ],
)
def test_mistakes(cli, words, message):
    outcome = cli("devices", *words.split())
    assert outcome.status == 2
    assert message in outcome.err
