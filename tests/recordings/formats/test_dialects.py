import pytest

from semgx.core.errors import SemgxError
from semgx.recordings.recording import Event
from tests.support.exports import EXPORTS, assert_holds


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", EXPORTS)
def test_other_versions_of_each_format(load, name, encoding):
    export = EXPORTS[name]
    recording = load(export.text.removeprefix("\ufeff").encode(encoding))
    assert recording.format == export.format
    assert_holds(recording, export.signals)
    assert "Jane" not in repr((recording.channels, recording.events, recording.findings))


@pytest.mark.parametrize("name", ["vicon-devices-last", "discover-2", "emgworks-paired"])
def test_an_export_that_a_spreadsheet_saved_again(load, name):
    export = EXPORTS[name]
    separator = ";" if name == "emgworks-paired" else ","
    lines = [line + 2 * separator for line in export.text.removeprefix("\ufeff").splitlines()]
    assert_holds(load("\r\n".join([f"sep={separator}", *lines, ""])), export.signals)


def test_vicon_blocks_and_events_share_a_clock(load):
    recording = load(EXPORTS["vicon-devices-last"].text)
    assert recording["RElbowAngles.X"].start_s == recording["biceps"].start_s == 1.0
    assert recording.events == (Event(1.05, "Left Foot Strike"),)


def test_discover_sensors_find_their_emg_and_keep_its_name(load):
    recording = load(EXPORTS["discover-2"].text)
    assert (recording["triceps"].name, recording["triceps"].label) == ("triceps.EMG 1", "EMG 1")
    assert recording.events == (Event(0.05, "lift"),)


def test_lost_packets_are_reported(load):
    lines = EXPORTS["openbci-4"].text.splitlines(keepends=True)
    assert load("".join(lines)).findings == ()
    assert "skips 1 time" in load("".join(lines[:50] + lines[53:])).findings[0]


def test_labview_segments_with_other_channels_are_refused(load):
    first, _, second = EXPORTS["labview-One"].text.rpartition("Angle")
    with pytest.raises(SemgxError, match="different channels"):
        load(f"{first}Force{second}")


@pytest.mark.parametrize(
    "name", [name for name in EXPORTS if not name.startswith(("shimmer", "witmotion", "brainflow"))]
)
def test_a_title_above_the_header_changes_nothing(load, name):
    export = EXPORTS[name]
    recording = load("Elbow study\n\n" + export.text.removeprefix("\ufeff"))
    assert recording.format == export.format
    assert_holds(recording, export.signals)


def test_a_vicon_block_without_its_rate_is_not_dropped_in_silence(load):
    block = "Devices\n,,EMG\nFrame,Sub Frame,biceps\n,,V\n1,0,0.1\n1,1,0.2\n\n"
    with pytest.raises(SemgxError, match="block without a rate"):
        load(block + block.replace("Devices", "Trajectories\n100"))
