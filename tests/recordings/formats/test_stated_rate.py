import pytest

from semgx.core.errors import SemgxError
from tests.support.exports import A, B, table

BODY = "a,b\n" + table(A, B)


@pytest.mark.parametrize(
    ("lines", "rate_hz"),
    [
        ("Sample Rate: 2,000 Hz", 2000),
        ("Sample Rate: 2.000 Hz", 2000),
        ("Sample Rate: 2 000 Hz", 2000),
        ("Sample Rate: 2.000 kHz", 2000),
        ("Sample Rate: 148.148 Hz", 148.148),
        ("Frequency: 50 Hz\nSampling rate: 1000", 1000),
        ("# subject=3, fs=2000 Hz, gain=1000", 2000),
        ("# filter=notch, frequency=50 Hz", None),
        ("# ACC fs=148 Hz", None),
    ],
)
def test_the_rate_in_a_title(load, lines, rate_hz):
    assert load(f"{lines}\n{BODY}")["a"].rate_hz == rate_hz


def test_two_rates_need_a_choice(load):
    text = f"fs = 2000\nfs = 148\n{BODY}"
    with pytest.raises(SemgxError, match=r"2000 Hz, 148 Hz.*--rate-hz"):
        load(text)
    assert load(text, rate_hz=148)["a"].rate_hz == 148
