import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.core.errors import SemgxError
from semgx.recordings.formats.timing import time_base

COUNT = np.arange(6000)
RATES_HZ = [51.2, 60, 430, 600, 800, 1000, 1259.259, 1500, 2000, 2048, 2148.148, 4000]


@pytest.mark.parametrize("decimals", [3, 4, 6])
@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_rounded_stamps_give_the_rate_and_no_gaps(rate_hz, decimals):
    base = time_base((12.3 + COUNT / rate_hz).round(decimals))
    assert base.rate_hz == pytest.approx(rate_hz, rel=1e-4)
    assert (base.slots, base.stamps_s, base.findings) == (None, None, ())


@pytest.mark.parametrize("rate_hz", [60, 1000, 1500, 2000, 2048])
def test_a_round_rate_comes_out_exactly(rate_hz):
    assert time_base((1.7e9 + COUNT / rate_hz).round(4)).rate_hz == rate_hz


@given(
    rate_hz=st.sampled_from([60, 1000, 1500, 2000]),
    losses=st.lists(st.tuples(st.integers(1, 5000), st.integers(1, 300)), min_size=1, max_size=6),
)
def test_missing_rows_come_back_as_gaps_in_their_place(rate_hz, losses):
    kept = np.ones(len(COUNT), bool)
    for start, length in losses:
        kept[start : start + length] = False
    base = time_base((COUNT[kept] / rate_hz).round(4))
    assert base.rate_hz == rate_hz
    np.testing.assert_array_equal(base.place(COUNT[kept]), np.where(kept, COUNT, np.nan))
    assert f"{(~kept).sum()} row" in base.findings[0]


def test_rows_lost_at_random_are_not_taken_for_a_lower_rate():
    kept = np.random.default_rng(0).random(len(COUNT)) > 0.1
    assert time_base((COUNT[kept] / 1000).round(3)).rate_hz == 1000


@pytest.mark.parametrize("rate_hz", [800, 2000])
def test_a_gap_among_coarse_stamps(rate_hz):
    base = time_base((np.delete(COUNT, slice(2000, 2400)) / rate_hz).round(3))
    assert base.rate_hz == pytest.approx(rate_hz, rel=1e-3)
    assert base.slots[-1] == pytest.approx(COUNT[-1], abs=2)


def test_stamps_of_arrival_do_not_disturb_a_steady_stream():
    rng = np.random.default_rng(1)
    jittered = (COUNT + rng.uniform(-0.45, 0.45, len(COUNT))) / 1000
    bunched = (COUNT // 40 * 40 + rng.uniform(0, 5, 150).repeat(40)) / 1000 + COUNT % 40 * 1e-6
    for stamps_s in (jittered, bunched):
        base = time_base(stamps_s)
        assert (base.rate_hz, base.slots, base.stamps_s) == (1000, None, None)
        assert "uneven" in base.findings[0]


def test_a_slow_uneven_signal_keeps_its_stamps():
    stamps_s = np.cumsum(np.random.default_rng(2).uniform(0.01, 0.03, 500))
    base = time_base(stamps_s)
    np.testing.assert_array_equal(base.stamps_s, stamps_s)
    assert base.rate_hz == pytest.approx(50, rel=0.05)


@pytest.mark.parametrize(
    "rows",
    [COUNT % 4000, np.where(COUNT == 900, 0, COUNT), np.r_[0:50, 51, 50, 52:6000]],
    ids=["restart", "glitch", "swap"],
)
def test_time_going_backwards_is_reported_and_keeps_the_rate(rows):
    base = time_base(rows / 2000)
    assert (base.rate_hz, base.slots) == (2000, None)
    assert "backwards 1 time" in base.findings[0]


def test_a_jump_too_long_to_fill_is_refused():
    with pytest.raises(SemgxError, match=r"jumps by 1e\+06 s"):
        time_base(COUNT / 1000 + 1e6 * (COUNT > 99))


def test_a_row_written_twice_counts_once():
    rows = np.insert(COUNT, 50, 50)
    base = time_base(rows / 1000)
    np.testing.assert_array_equal(base.place(rows), COUNT)
    assert base.rate_hz == 1000 and "repeats 1 time" in base.findings[0]
