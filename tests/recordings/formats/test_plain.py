"""Plain tables as people and spreadsheets save them."""

import re

import numpy as np
import pytest

from semgx.core.errors import SemgxError
from semgx.recordings import limits
from semgx.recordings.formats import text
from tests.support.exports import (
    CLEAN,
    COUNT,
    EXPORTS,
    ROWS,
    A,
    B,
    assert_holds,
    clock,
    fixed,
    seconds,
    signals_of,
    table,
)

HEADER, BODY = CLEAN.split("\n", 1)
LINES = CLEAN.splitlines(keepends=True)
SIGNALS = EXPORTS["plain"].signals
TIME = seconds(1000)


def timed_by(header, column):
    return f"{header},biceps (µV),triceps (µV)\n" + table(column, A, B)


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "a name in another code page above": "Иванов\n".encode("cp1251") + CLEAN.encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "zeros after a power cut": CLEAN + "\0" * 512,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned with spaces": re.sub("(?m)^", "  ", CLEAN.replace(",", "    ")),
    "space after commas": CLEAN.replace(",", ", "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN).replace(".", ","),
    "typographic minus": CLEAN.replace("-", "−"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "blank rows": "".join([*LINES[:2], "\n", "  \n", *LINES[2:9], ",,\n", *LINES[9:], ",,\n\n"]),
    "titles": "Elbow study,,\nSubject:,3\nTrial,2\n\n" + CLEAN,
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "row of units": "time,biceps,triceps\n[s],µV,(µV)\n" + BODY,
    "row of remarks": f"{HEADER}\nsince start,left arm,right arm\n{BODY}",
    "header repeated": "".join([*LINES[:60], LINES[0], *LINES[60:]]),
    "row of groups": "when,EMG,\n" + CLEAN,
    "header over two lines": '"time\n(s)","biceps\n(µV)",triceps [µV]\n' + BODY,
    "numpy's header": f"# by me\n# {HEADER}\n" + BODY.replace(",", " "),
    "pandas' index": f",{HEADER}\n" + table(COUNT, TIME, A, B),
    "comment among the rows": "".join([*LINES[:2], "# paused\n", *LINES[2:]]),
    "time last": "biceps_µV,triceps_µV,TIME_S\n" + table(A, B, TIME),
    "milliseconds": timed_by("t (ms)", COUNT),
    "microseconds": timed_by("micros", 1000 * COUNT),
    "unix milliseconds": timed_by("timestamp", 1_700_000_000_000 + COUNT),
    "another language": timed_by("Zeit/s", TIME),
    "unknown name for time": timed_by("Hora", TIME),
    "clock": timed_by("Time", clock(1000)),
    "clock over midnight": timed_by("Time", clock(1000, start=86_399.95)),
    "iso dates": timed_by("stamp", [f"{each}Z" for each in clock(1000, "2024-02-01T")]),
    "twelve-hour clock": timed_by("Time", [f"{each} PM" for each in clock(1000, "2/1/2024 ")]),
}


@pytest.mark.parametrize("name", SAME)
def test_it_gives_the_same_as_the_clean_file(load, name):
    assert_holds(load(SAME[name]), SIGNALS)


def test_pieces_join_up(load, monkeypatch):
    monkeypatch.setattr(text, "PIECE_BYTES", 100)
    monkeypatch.setattr(limits, "LONGEST_LINE_BYTES", 200)
    assert_holds(load(SAME["blank rows"]), SIGNALS)
    with pytest.raises(SemgxError, match="Line 101 has 'x'"):
        load("".join([*LINES[:100], "0.099,x,1\n", *LINES[101:]]))


WHOLE = np.arange(ROWS) * 37 % 2000
AMBIGUOUS = {
    "time_unit": (timed_by("time", 2 * COUNT), {"time_unit": "ms"}, {"biceps": A, "triceps": B}),
    "encoding": (("Бицепс\n" + table(A)).encode("cp1251"), {"encoding": "cp1251"}, {"Бицепс": A}),
    "decimal": ("emg\n" + table(A, decimal=","), {"decimal": "comma"}, {"emg": A}),
    "decimal (thousands)": (
        "emg\tb\n" + table([f"{value:,}" for value in WHOLE], WHOLE, separator="\t"),
        {"decimal": "point"},
        {"emg": WHOLE, "b": WHOLE},
    ),
    "separator": (table(A, B, separator="~"), {"separator": "~"}, {"ch0": A, "ch1": B}),
    "skip_rows": ("a,b\n" + table(A, B, A), {"skip_rows": 1}, {"ch0": A, "ch1": B, "ch2": A}),
    "rate_hz": ("Rate: 500 Hz\n" + CLEAN, {"rate_hz": 1000}, {"biceps": A, "triceps": B}),
    "time_column": (
        timed_by("time_s", TIME[::-1]),
        {"time_column": "none"},
        {"biceps": A, "triceps": B},
    ),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_an_ambiguous_file_names_the_key_that_settles_it(load, case):
    content, options, expected = AMBIGUOUS[case]
    with pytest.raises(SemgxError, match=f"data.{case.split()[0]}="):
        load(content)
    signals = signals_of(load(content, **options))
    assert list(signals) == list(expected)
    for name, values in expected.items():
        np.testing.assert_array_equal(signals[name].values, values)


@pytest.mark.parametrize("line", [2, 3, 4, 60, ROWS + 1])
@pytest.mark.parametrize("cell", ["about 1.5", "(1.5)", "1.5 mV"])
def test_a_spoilt_number_is_refused_with_its_line(load, line, cell):
    lines = LINES.copy()
    lines[line - 1] = f"{TIME[line - 2]},{cell},1.0\n"
    with pytest.raises(SemgxError, match=re.escape(f"Line {line} has '{cell}' in the column 'bic")):
        load("".join(lines))


def test_numbers_with_units_never_become_labels(load):
    with pytest.raises(SemgxError, match="unit in the header"):
        load("time_s,emg\n" + table(TIME, [f"{value} mV" for value in A]))


def test_an_open_quote_does_not_swallow_rows(load):
    labels = ["rest"] * 50 + ['"rest'] + ["rest"] * 69
    with pytest.raises(SemgxError, match="Line 52 opens a quote"):
        load("time_s,emg,label\n" + table(TIME, A, labels))


@pytest.mark.parametrize("cut", range(2, 20))
def test_a_cut_last_line_is_left_out_wherever_it_is_cut(load, cut):
    recording = load(("time_s,a,b\n" + table(fixed(TIME, 3), fixed(A, 3), fixed(B, 3)))[:-cut])
    assert_holds(recording, {"a": (A[:-1], 1000, None), "b": (B[:-1], 1000, None)})
    assert "cut short" in recording.findings[0]


def test_a_cut_label_is_no_new_class(load):
    recording = load(("emg,label\n" + table(A, ["flexion"] * ROWS))[:-4])
    assert recording["label"].categories == ("flexion",)


@pytest.mark.parametrize("row", ["0.05,7\n", "0.05,7,8,9\n"])
def test_a_row_whose_cells_may_have_shifted_is_a_gap(load, row):
    recording = load("".join([*LINES[:51], row, *LINES[52:]]))
    np.testing.assert_array_equal(recording["biceps"].values, np.where(COUNT == 50, np.nan, A))
    assert "line 52" in recording.findings[0]


@pytest.mark.parametrize("missing", ["", "NaN", "n/a", "#DIV/0!", "inf"])
def test_scattered_missing_cells_are_gaps(load, missing):
    lost = np.isin(COUNT, [0, 7, 30, 31, 90])
    cells = [missing if gone else value for gone, value in zip(lost, A, strict=True)]
    recording = load("time_s,a,b\n" + table(TIME, cells, B))
    assert_holds(recording, {"a": (np.where(lost, np.nan, A), 1000, None), "b": (B, 1000, None)})


@pytest.mark.parametrize("every", [2, 10])
def test_a_slower_channel_leaves_cells_empty(load, every):
    cells = [value if row % every == 1 else "" for row, value in enumerate(B)]
    expected = {"a": (A, 1000, None), "angle": (B[1::every], 1000 / every, "deg")}
    for recording in (
        load("time_s,a,angle_deg\n" + table(TIME, A, cells)),
        load("a,angle_deg\n" + table(A, cells), rate_hz=1000),
    ):
        assert_holds(recording, expected)
        np.testing.assert_allclose(recording["angle"].time_s, TIME[1::every])


def test_tables_merged_by_time_keep_their_own_rates(load):
    rows = [f"{time},{value}," for time, value in zip(TIME, A, strict=True)]
    rows += [
        f"{time},,{value}" for time, value in zip(seconds(80, 9, start=0.0003), B, strict=False)
    ]
    rows.sort(key=lambda row: float(row.split(",")[0]))
    recording = load("time_s,a,b\n" + "\n".join(rows) + "\n")
    assert_holds(recording, {"a": (A, 1000, None), "b": (B[:9], 80, None)})
    assert recording.findings == ()


def test_each_signal_may_have_its_own_time_column(load):
    content = "t_emg (s),a,t_angle (s),b\n" + table(TIME, A, seconds(100, 12), B[:12])
    assert_holds(load(content), {"a": (A, 1000, None), "b": (B[:12], 100, None)})


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Sample Index", COUNT),
        ("FRAME", COUNT // 4),
        ("whatever", COUNT % 16),
        ("host_time", 1.7e9 + COUNT // 10),
        ("Time (samples)", COUNT),
        ("Trigger 1", B),
        ("gesture", COUNT // 10),
        ("foot", 5.0 * (COUNT > 60)),
        ("remark", ["ok"] * ROWS),
        ("", COUNT),
    ],
)
def test_counters_clocks_and_markers_are_never_signals(load, header, values):
    recording = load(f"time_s,{header},a\n" + table(TIME, values, A))
    assert_holds(recording, {"a": (A, 1000, None)})


@pytest.mark.parametrize("name", ["T", "S", "X", "triceps_m", "biceps (left)", "Sensor (81457)"])
def test_a_muscle_may_be_named_like_a_unit_or_time(load, name):
    assert_holds(load(f"{name},b\n" + table(A, B)), {name: (A, None, None), "b": (B, None, None)})


def test_no_rate_is_guessed(load):
    assert load(table(A, B))["ch0"].rate_hz is None
    assert load(table(A, B), rate_hz=460)["ch0"].rate_source == "option"
    assert load("Notch frequency: 50\n" + table(A, B))["ch0"].rate_hz is None
    assert load("# Sampling Rate (kHz):= 1.5\n" + table(A, B))["ch0"].rate_hz == 1500
    millis = load(table(500 + 2 * COUNT, A))
    assert_holds(millis, {"ch1": (A, None, None)})
    assert "time_unit" in millis.findings[0]


def test_what_is_assumed_or_overruled_is_said(load):
    assert "taken as time in seconds" in load(timed_by("time", TIME)).findings[0]
    assert "in place of the 500 Hz" in load(CLEAN, rate_hz=500).findings[0]
    assert "cp1252" in load(("Schlüssel\n" + table(A)).encode("cp1252")).findings[0]


@pytest.mark.parametrize(
    ("header", "names"),
    [("time_s,1,2", ["1", "2"]), ("0,1,2", ["1", "2"]), ("t,a,a", ["a", "a_2"])],
)
def test_numbered_and_repeated_names(load, header, names):
    recording = load(f"{header}\n" + table(TIME, A, B))
    assert_holds(recording, {names[0]: (A, 1000, None), names[1]: (B, 1000, None)})
    assert [channel.label for channel in recording.channels] == header.split(",")[1:]


def test_labels_are_categories_in_one_spelling(load):
    labels = ["rest"] * 59 + [" Rest"] + ["Beuge\u0301"] * 30 + ["Beugé"] * 29 + [""]
    channel = load("emg,label\n" + table(A, labels))["label"]
    assert channel.categories == ("rest", "Beugé")
    np.testing.assert_array_equal(channel.values, [0] * 60 + [1] * 59 + [np.nan])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{CLEAN}\ntime_s,angle,force\n{BODY}", "Line 123 heads a second table"),
        ("time_s,muscle,value\n" + table(TIME.repeat(2)[:ROWS], ["a", "b"] * 60, A), "take turns"),
        ("Dear all,\nhere are my files.\nBest, 1 person\n", "not a table"),
    ],
)
def test_what_is_not_one_table_of_signals_is_refused(load, content, message):
    with pytest.raises(SemgxError, match=message):
        load(content)


def test_spaces_inside_cells_do_not_split_a_table_of_tabs(load):
    labels = ["grip 1", "grip 2"] * (ROWS // 2)
    recording = load("time_s\tbiceps\tlabel\n" + table(TIME, A, labels, separator="\t"))
    assert recording["label"].categories == ("grip 1", "grip 2")
    np.testing.assert_array_equal(recording["biceps"].values, A)


def test_a_time_column_may_end_in_its_unit(load):
    assert_holds(load(timed_by("timeMs", np.arange(ROWS))), SIGNALS)


@pytest.mark.parametrize("date", ["1 Mar 2024 ", "March 1 2024 "])
def test_a_date_may_name_its_month(load, date):
    assert_holds(load(timed_by("Timestamp", clock(1000, date))), SIGNALS)


@pytest.mark.parametrize("time", [TIME, clock(1000)], ids=["seconds", "clock"])
def test_a_spreadsheets_totals_are_no_samples(load, time):
    recording = load(timed_by("time (s)", time) + ",,\nTotal,9000,8000\nMean,75,66.7\n")
    assert_holds(recording, SIGNALS)
    assert recording.findings == ("It ends with 2 rows of totals. Such rows were left out.",)


def test_a_last_label_called_max_is_no_total(load):
    labels = ["rest"] * (ROWS - 3) + ["max"] * 3
    assert len(load("label,biceps\n" + table(labels, A))["biceps"].values) == ROWS
