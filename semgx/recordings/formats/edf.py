"""EDF, EDF+ and BDF files. The patient's details in their header are never read."""

import numpy as np

from semgx.core.errors import import_extra, require
from semgx.recordings import limits
from semgx.recordings.formats.source import Source, library_errors
from semgx.recordings.formats.text import decode
from semgx.recordings.recording import Channel, Event
from semgx.recordings.vocabulary import role_of

HEADER_BYTES = 256
RECORD_COUNT = slice(236, 244)
SIGNAL_COUNT = slice(252, 256)


def read(source: Source) -> list[Channel]:
    edfio = import_extra("edfio", "formats")
    with source.path.open("rb") as stream:
        header = stream.read(HEADER_BYTES)
    with library_errors("an EDF or BDF file"):
        signals, records = (int(header[at].strip(b" \0")) for at in (SIGNAL_COUNT, RECORD_COUNT))
        limits.check_channels(signals)
        limits.check_claim(HEADER_BYTES * (signals + 1), source.path.stat().st_size, "bytes")
        load = edfio.read_bdf if header.startswith(b"\xff") else edfio.read_edf
        file = load(source.path.read_bytes(), header_encoding="latin-1")
        limits.check_claim(records, file.num_data_records, "records")
        require(
            not file.reserved.endswith("+D") or file.is_continuous,
            "It has pauses between its records (EDF+D). Export each part as a continuous file.",
        )
        source.events += [
            Event(float(each.onset), each.text, float(each.duration or 0))
            for each in file.annotations
        ]
        return [
            Channel(
                name or f"ch{index}",
                np.array(signal.data, dtype=float),
                float(signal.sampling_frequency),
                decode(signal.physical_dimension.encode("latin-1")) or None,
                role=role_of(name),
                label=name or None,
            )
            for index, signal in enumerate(file.signals)
            for name in [decode(signal.label.encode("latin-1"))]
        ]
