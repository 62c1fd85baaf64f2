import re
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from semgx_devices.framing import FrameScanner, GapFiller, RateMeter
from semgx_devices.serial_link import LineSplitter


def pieces_of(data, cuts):
    edges = [0, *sorted(cuts), len(data)]
    return [data[start:end] for start, end in pairwise(edges)]


@given(
    st.lists(st.sampled_from([b"AB12.", b"AB", b"A", b"ABAB.", b"x."]), max_size=20),
    st.lists(st.integers(0, 60), max_size=8),
)
def test_frames_do_not_depend_on_how_the_bytes_are_cut(parts, cuts):
    data = b"".join(parts)
    scanner = FrameScanner(b"AB", 5, lambda frame: frame.endswith(b"."))
    frames = [frame for piece in pieces_of(data, cuts) for frame in scanner.feed(piece)]
    assert frames == re.findall(rb"AB..\.", data)


@given(st.sets(st.integers(1, 600), max_size=200), st.lists(st.integers(0, 400), max_size=5))
def test_every_sample_keeps_its_row_whatever_is_lost(lost, cuts):
    kept = np.array([number for number in range(602) if number not in lost])
    gaps = GapFiller(256)
    filled = [gaps.fill(piece % 256, piece[:, None] * 1.0) for piece in pieces_of(kept, cuts)]
    expected = [np.nan if number in lost else number for number in range(602)]
    np.testing.assert_array_equal(np.concatenate(filled)[:, 0], expected)


def test_a_backlog_does_not_raise_the_measured_rate():
    meter = RateMeter()
    for count, now_s in [(0, 9.0), (500, 10.0), (25, 10.25), (25, 10.5), (0, 20.0)]:
        meter.add(count, now_s)
    assert meter.rate_hz == 100


def test_lines_end_in_any_way_and_wait_for_their_end():
    lines = LineSplitter()
    assert lines.feed(b"a\r\nb\rc\n\nd") == ["a", "b", "c"]
    assert lines.feed(b"e\n") == ["de"]
