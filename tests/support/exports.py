"""Small files laid out as vendors' programs write them, in versions other than the samples'.

Each holds `A` and, where it has two channels, `B`. `EXPORTS` says what a reader must find.
"""

import json
from dataclasses import dataclass

import numpy as np

ROWS = 120
A, B = np.random.default_rng(5).normal(0, 50, (2, ROWS)).round(3)


def table(*columns, separator=",", end="\n", decimal="."):
    """Rows of the columns. A shorter column leaves its last cells empty."""
    lines = []
    for row in range(max(map(len, columns))):
        cells = [column[row] if row < len(column) else "" for column in columns]
        cells = [c if isinstance(c, str) else str(c).replace(".", decimal) for c in cells]
        lines.append(separator.join(cells) + end)
    return "".join(lines)


def seconds(rate_hz, count=ROWS, decimals=7, start=0.0):
    return (start + np.arange(count) / rate_hz).round(decimals)


def clock(rate_hz, prefix="", start=43_200.0):
    return [
        f"{prefix}{int(t // 3600) % 24:02}:{int(t // 60 % 60):02}:{t % 60:06.3f}"
        for t in seconds(rate_hz, decimals=3, start=start)
    ]


def fixed(values, decimals=6):
    return [f"{value:.{decimals}f}" for value in values]


COUNT, ZEROS = np.arange(ROWS), np.zeros(ROWS, int)
CLEAN = "time_s,biceps (µV),triceps (µV)\n" + table(seconds(1000), A, B)


@dataclass
class Export:
    """`signals` maps every signal's name to its values, rate and unit."""

    format: str
    text: str
    signals: dict


def _emgworks(paired):
    labels = "".join(
        f"Label: {name} Sampling frequency: {rate} Number of points: 9 start: 0 Unit: {unit} "
        "Domain Unit: s\nSystem Gain: 909 A/D Gain: 1\nHP Cutoff: 20 LP Cutoff: 450\n"
        for name, rate, unit in (
            ("R BICEPS: Acc 1.X", "2,5e+002", "g"),
            ("R BICEPS: EMG 1", "2e+003", "V"),
        )
    )
    if paired:  # the slower channel comes first, and is padded with zeros
        padded = [[*column, *[0] * (ROWS - 15)] for column in (seconds(250, 15), B[:15])]
        head, columns = (
            'X [s];"R BICEPS: Acc 1.X";X [s];"R BICEPS: EMG 1"',
            [*padded, seconds(2000), A],
        )
    else:
        head, columns = 'X[s];"R BICEPS: Acc 1.X";"R BICEPS: EMG 1"', [seconds(2000), B, A]
    slow = (B[:15], 250, "g") if paired else (B, 2000, "g")
    return Export(
        "Delsys",
        f"{labels}\n{head}\n" + table(*columns, separator=";", decimal=","),
        {"R BICEPS: Acc 1.X": slow, "R BICEPS: EMG 1": (A, 2000, "V")},
    )


def _discover_2():
    rows = table(seconds(1250), A, seconds(1000, 96), B[:96], separator=", ").splitlines()
    rows[0] += ", , General, E1, lift, 0.05, , "
    head = [
        "Application:, Trigno Discover (2.1.0.7)",
        "Date/Time:, 2026/01/02 10:00:00",
        "Collection Length (seconds):, 0.096",
        "biceps (111), , triceps (222)",
        "sensor mode: 40, , sensor mode: 65",
        "EMG 1 Time Series (s), EMG 1 (mV), EMG 1 Time Series (s), EMG 1 (mV)",
        ", 1250 Hz, , 1000 Hz",
        ", 0.0008 s, , 0.001 s, , Type, Name, Label, Time (s), , Pair",
    ]
    signals = {"biceps.EMG 1": (A, 1250, "mV"), "triceps.EMG 1": (B[:96], 1000, "mV")}
    return Export("Delsys", "\r\n".join(head + rows) + "\r\n", signals)


def _vicon():
    text = (
        "\ufeffEvents\n100\nSubject,Context,Name,Time (s),Description\n"
        "Jane Doe,Left,Foot Strike,1.05,The heel lands\n\n"
        "Model Outputs\n100\n,,Jane Doe:RElbowAngles,\nFrame,Sub Frame,X,Y\n,,deg,deg\n"
        + table(101 + COUNT[:12], ZEROS[:12], B[:12], B[12:24])
        + "\nDevices\n1000\n,,Myon - Voltage\nFrame,Sub Frame,biceps\n,,mV\n"
        + table(101 + COUNT // 10, COUNT % 10, A)
    )
    signals = {"X": (B[:12], 100, "deg"), "Y": (B[12:24], 100, "deg"), "biceps": (A, 1000, "mV")}
    return Export("Vicon", text, signals)


def _labview(x_columns):
    def segment(rows):
        x, a, b = seconds(2000)[rows], A[rows], B[rows]
        columns = {"No": [[""], a, b], "One": [x, a, b], "Multi": [x, a, x, b]}[x_columns]
        gap, second_x = ("\t", "X_Value\t") if x_columns == "Multi" else ("", "")
        return (
            f"\t\nChannels\t2\t\t\nSamples\t60\t{gap}60\t\nY_Unit_Label\tVolts\t{gap}deg\t\n"
            f"Delta_X\t0,000500\t{gap}0,000500\t\n***End_of_Header***\t\t\t\n"
            f"X_Value\tEMG\t{second_x}Angle\tComment\n"
            + table(*columns, separator="\t", decimal=",")
        )

    head = (
        "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\nMulti_Headings\tYes\n"
        f"X_Columns\t{x_columns}\nOperator\tJane Doe\n***End_of_Header***\t\n"
    )
    signals = {"EMG": (A, 2000, "Volts"), "Angle": (B, 2000, "deg")}
    return Export("LabVIEW", head + segment(slice(60)) + segment(slice(60, None)), signals)


def _opensignals():
    devices = {
        address: {"position": position, "sampling rate": 100, "column": ["nSeq", "DI", "CH1"],
                  "label": [label], "sensor": ["EMG"]}
        for address, position, label in (("00:02", 1, "triceps"), ("00:01", 0, "biceps"))
    }  # fmt: skip
    head = f"# OpenSignals Text File Format. Version 1\n# {json.dumps(devices)}\n# EndOfHeader\n"
    rows = table(COUNT, ZEROS, A, COUNT, ZEROS, B, separator="\t", end="\t\n")
    signals = {"device1.CH1": (A, 100, None), "device2.CH1": (B, 100, None)}
    return Export("OpenSignals", head + rows, signals)


def _witmotion():
    rows = [
        f"{time}\tWT901({device})\t{values[row]}\t\n"
        for row, time in enumerate(clock(50, "2024-3-5 "))
        for device, values in (("aa", A), ("bb", B))
    ]
    signals = {"WT901(aa).AngleX": (A, 50, "°"), "WT901(bb).AngleX": (B, 50, "°")}
    return Export("WitMotion", "time\tDeviceName\tAngleX(°)\n" + "".join(rows), signals)


EXPORTS = {
    "plain": Export("table", CLEAN, {"biceps": (A, 1000, "µV"), "triceps": (B, 1000, "µV")}),
    "emgworks-paired": _emgworks(paired=True),
    "emgworks-one-time": _emgworks(paired=False),
    "discover-2": _discover_2(),
    "discover-semicolons": Export(
        "Delsys",
        "Application:; Trigno Discover (1.7.0)\nDate/Time:; 1-2-2025 10:00:00\n"
        "arm (1); \nsensor mode: 65; \nEMG 1 (mV); ACC X (G)\n1259,2593 Hz; 148,1481 Hz\n"
        + table(A, B[:14], separator="; ", decimal=","),
        {"EMG 1": (A, 1259.2593, "mV"), "ACC X": (B[:14], 148.1481, "G")},
    ),
    "noraxon-mr3-commas": Export(
        "Noraxon",
        'MR32 CSV\nName,Jane Doe\nFrequency,3000\nDate,1/2/2020\n"Time,s","BICEPS RT,uV",'
        '"Sync,On","Markers"\n' + table(seconds(3000, decimals=4), A, ZEROS, [""]),
        {"BICEPS RT": (A, 3000, "uV")},
    ),
    "noraxon-one-signal": Export(
        "Noraxon",
        '"type","name","time_units","begin_time","frequency","count","units"\n'
        '"signal","Ultium EMG-BICEPS","s","0","2000","120","uV"\n\n"time","value"\n'
        + table(seconds(2000), A),
        {"Ultium EMG-BICEPS": (A, 2000, "uV")},
    ),
    "noraxon-record": Export(
        "Noraxon",
        "type\tfrequency\tlast_name\nrecord\t1500\tJane Doe\n\ntime\tMarker\tLT BICEPS (uV)\n"
        + table(seconds(1500, decimals=5), ["", "go"], A, separator="\t"),
        {"LT BICEPS": (A, 1500, "uV")},
    ),
    "vicon-devices-last": _vicon(),
    "openbci-4": Export(
        "OpenBCI",
        "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 200.0 Hz\n"
        "%First Column = SampleIndex\n%Other Columns = EEG data in microvolts followed by Accel\n"
        + table(COUNT % 100, A, B, B[::-1], clock(200), 1557936053329 + 5 * COUNT, separator=", "),
        {"ch1": (A, 200, "microvolts"), "ch2": (B, 200, "microvolts")},
    ),
    "openbci-5": Export(
        "OpenBCI",
        "%OpenBCI Raw EEG Data\n%Sample Rate = 125 Hz\n%Board = Daisy\n"
        "Sample Index, EXG Channel 0, Other, Other, Timestamp, Timestamp (Formatted)\n"
        + table(2 * COUNT, A, B, B, 1.6e9 + COUNT // 30, clock(125, "2021-01-01 "), separator=", "),
        {"EXG Channel 0": (A, 125, None)},
    ),
    "brainflow-ganglion": Export(
        "BrainFlow",
        table(*map(fixed, [COUNT, A, B, -A, -B, *[B] * 8, 1.7e9 + COUNT / 200, ZEROS])),
        {f"ch{index}": (values, None, None) for index, values in enumerate([A, B, -A, -B], 1)},
    ),
    "opensignals-two-devices": _opensignals(),
    "biometrics-no-rate": Export(
        "Biometrics",
        "File Name: Jane Doe.log\n"
        "Channel 4: 'Recto, L', 120 values, engineering units: mV, no filters.\n"
        "Channel 8: 'Knee', 120 values, engineering units: deg, no filters.\n"
        "Digitals combined (event=16, d=8, c=4, b=2, a=1): 120 values\n\n"
        + table(A, B, ZEROS, separator="\t"),
        {"Recto, L": (A, None, "mV"), "Knee": (B, None, "deg")},
    ),
    **{f"labview-{x_columns}": _labview(x_columns) for x_columns in ("No", "One", "Multi")},
    "opensim-radians": Export(
        "OpenSim",
        "Coordinates\ninDegrees=no\nDataType=double\nendheader\ntime\telbow_flex_r\tpelvis_ty\n"
        + table(seconds(100), A, B, separator="\t"),
        {"elbow_flex_r": (A, 100, "rad"), "pelvis_ty": (B, 100, "m")},
    ),
    "opensim-muscles": Export(
        "OpenSim",
        "name emg.mot\ndatarows 120\nrange 0 1.19\ninDegrees=no\nendheader\ntime flex_dig_r\n"
        + table(seconds(100), A, separator="   "),
        {"flex_dig_r": (A, 100, None)},
    ),
    "shimmer-consensys": Export(
        "Shimmer",
        '"sep=,"\nS_TimestampSync_Unix_CAL,S_ECG_EMG_Status1_CAL,S_EMG_CH1_24BIT_CAL,\n'
        "ms,no_units,mV,\n" + table(1.6e12 + COUNT * 1000 / 512, ZEROS + 128, A, end=",\n"),
        {"S_EMG_CH1_24BIT_CAL": (A, 512, "mV")},
    ),
    "shimmer-capture": Export(
        "Shimmer",
        "Shimmer\tShimmer\tShimmer\nTimestamp\tTimestamp\tEMG CH1\nRAW\tCAL\tCAL\n"
        "no units\tmSecs\tmVolts\n" + table(32 * COUNT, COUNT / 1.024, A, separator="\t"),
        {"EMG CH1": (A, 1024, "mVolts")},
    ),
    "witmotion-tabs": _witmotion(),
    "arduino-pairs": Export(
        "Arduino log",
        "w: 3\nMyoWare ready\n"
        + "".join(f"millis:{2 * n}, raw:{A[n]} mV, env = {B[n]}\r\n" for n in COUNT),
        {"raw": (A, 500, "mV"), "env": (B, 500, None)},
    ),
    "arduino-line-each": Export(
        "Arduino log",
        "".join(f"EMG 1: {a}\nEMG 2: {b}\n" for a, b in zip(A, B, strict=True)),
        {"EMG 1": (A, None, None), "EMG 2": (B, None, None)},
    ),
    "arduino-stamped": Export(
        "Arduino log",
        "".join(f"{time} -> {a} {b}\n" for time, a, b in zip(clock(200), A, B, strict=True)),
        {"ch0": (A, 200, None), "ch1": (B, 200, None)},
    ),
}


def signals_of(recording):
    return {channel.name: channel for channel in recording.channels if channel.role == "signal"}


def assert_holds(recording, expected):
    """The recording has exactly these signals, with their values, rates and units."""
    signals = signals_of(recording)
    assert list(signals) == list(expected)
    for name, (values, rate_hz, unit) in expected.items():
        np.testing.assert_allclose(signals[name].values, values, rtol=1e-6, err_msg=name)
        assert (signals[name].rate_hz, signals[name].unit) == (rate_hz, unit), name
