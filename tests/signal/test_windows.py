import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semgx.core.errors import SemgxError
from semgx.signal.windows import Window, Windows, count_windows


@pytest.mark.parametrize(
    ("window", "rate_hz", "samples"),
    [
        (Window(), 1000, (250, 50)),
        (Window(200, 50), 1024, (205, 51)),
        (Window(25, 100), 1200, (30, 120)),
        (Window(1, 1), 200, (1, 1)),
    ],
)
def test_times_round_to_whole_samples(window, rate_hz, samples):
    assert window.samples(rate_hz) == samples


@pytest.mark.parametrize("key", ["length_ms", "step_ms"])
@pytest.mark.parametrize("value", [0, -5, float("nan"), float("inf"), "250", None])
def test_a_bad_time_names_its_key(key, value):
    with pytest.raises(SemgxError, match=f"window.{key} must be a number above 0"):
        Window(**{key: value})


@pytest.mark.parametrize(("samples", "count"), [(0, 0), (9, 0), (10, 1), (13, 1), (14, 2)])
def test_only_whole_windows_count(samples, count):
    assert count_windows(samples, 10, 4) == count


@given(
    length=st.integers(3, 700),
    step=st.integers(1, 300),
    count=st.integers(1, 12),
    channels=st.integers(1, 9),
    order=st.integers(0, 2),
)
def test_sums_and_samples_are_those_of_each_slice(length, step, count, channels, order):
    signal = np.random.default_rng(0).normal(size=((count - 1) * step + length, channels))
    windows = Windows(signal, length, step, 1000)
    slices = np.array([signal[k * step : k * step + length] for k in range(count)])
    differences = np.diff(slices, order, axis=1)
    series = windows.difference(order)

    np.testing.assert_array_equal(windows.samples, slices.swapaxes(1, 2))
    np.testing.assert_allclose(windows.mean(series), differences.mean(axis=1), atol=1e-12)
    np.testing.assert_array_equal(windows.sum(series > -3), (differences > -3).sum(axis=1))


@pytest.mark.parametrize("step", [255, 256])
def test_counts_do_not_wrap_round(step):
    windows = Windows(np.ones((4 * step, 2)), 3 * step, step, 1000)
    np.testing.assert_array_equal(windows.sum(windows.signal > 0), np.full((2, 2), 3 * step))
