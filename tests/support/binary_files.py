"""Binary files with the signals `A` and `B`, written by other libraries or byte by byte."""

import io
import struct
import warnings

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import scipy.io

from tests.support.exports import A, B


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def npy(array):
    return written(lambda stream: np.save(stream, array))


def npz(**arrays):
    return written(lambda stream: np.savez_compressed(stream, **arrays))


def mat(**variables):
    return written(lambda stream: scipy.io.savemat(stream, variables))


def parquet(**columns):
    return written(lambda stream: pyarrow.parquet.write_table(pa.table(columns), stream))


def hdf5(fill):
    import h5py

    def write(stream):
        with h5py.File(stream, "w") as file:
            fill(file)

    return written(write)


def xlsx(**sheets):
    import openpyxl

    workbook = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(workbook.save)


def edf():
    import edfio

    signals = [
        edfio.EdfSignal(A, 60, label="biceps", physical_dimension="uV"),
        edfio.EdfSignal(B[:20], 10, label="elbow", physical_dimension="deg"),
    ]
    events = [edfio.EdfAnnotation(0.5, 1.0, "lift")]
    file = edfio.Edf(signals, patient=edfio.Patient(name="Jane_Doe"), annotations=events)
    return file.to_bytes()


def c3d():
    import c3d

    writer = c3d.Writer(point_rate=100, analog_rate=1000)
    for frame in range(12):
        point = np.array([[B[frame], 0, 0, -1 if frame == 3 else 0, 0]], np.float32)
        pair = np.empty((1, 2), object)
        pair[0, 0], pair[0, 1] = point, A[None, 10 * frame : 10 * frame + 10]
        writer.add_frames(pair)
    writer.set_point_labels(["Jane:RElbow"])
    writer.set_analog_labels(["biceps"])
    writer.set_start_frame(101)
    writer.analog_group.add_str("UNITS", "", "mV", 2, 1)
    writer.point_group.add_str("ANGLES", "", "Jane:RElbow", 11, 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return written(writer.write)


def xdf(*streams):
    """Each stream is (name, nominal rate, stamps, values) of one channel, numbers or text."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def cell(value):
        if isinstance(value, str):
            return struct.pack("<BB", 1, len(value)) + value.encode()
        return struct.pack("<d", value)

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, rate_hz, stamps_s, values) in enumerate(streams, 1):
        kind = "string" if isinstance(values[0], str) else "double64"
        header = (
            f"<info><name>{name}</name><channel_count>1</channel_count><nominal_srate>{rate_hz}"
            f"</nominal_srate><channel_format>{kind}</channel_format><desc/></info>"
        )
        samples = (
            struct.pack("<Bd", 8, t) + cell(v) for t, v in zip(stamps_s, values, strict=True)
        )
        content += chunk(2, struct.pack("<I", number) + header.encode())
        content += chunk(3, struct.pack("<IBI", number, 4, len(values)) + b"".join(samples))
    return content
