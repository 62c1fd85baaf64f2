"""Parquet files, whose columns are read like those of a plain table."""

import pyarrow as pa

from semgx.recordings import limits
from semgx.recordings.formats.arrow_columns import fill_from_text, to_floats
from semgx.recordings.formats.channels import to_channels
from semgx.recordings.formats.column import Column
from semgx.recordings.formats.source import Source, library_errors, quoted
from semgx.recordings.read_options import TIME_UNITS_S
from semgx.recordings.recording import Channel

PANDAS_INDEX = "__index_level_0__"


def read(source: Source) -> list[Channel]:
    import pyarrow.parquet

    columns = []
    with library_errors("a Parquet file"), source.path.open("rb") as stream:
        file = pyarrow.parquet.ParquetFile(stream)
        limits.check_channels(file.metadata.num_columns)
        limits.check_values(file.metadata.num_columns * file.metadata.num_rows)
        table = file.read()
        for index, (name, cells) in enumerate(zip(table.column_names, table.columns, strict=True)):
            column = Column.headed(index, "" if name == PANDAS_INDEX else name)
            if pa.types.is_dictionary(cells.type):
                cells = cells.cast(cells.type.value_type)
            if _fill(column, cells, source):
                columns.append(column)
            else:
                source.note(f"The column {quoted(name)} holds {cells.type}, and was left out.")
    return to_channels(columns, source)


def _fill(column: Column, cells: pa.ChunkedArray, source: Source) -> bool:
    kind, types = cells.type, pa.types
    if types.is_timestamp(kind) or types.is_duration(kind) or types.is_time(kind):
        ticks = cells.cast(pa.int32() if types.is_time32(kind) else pa.int64())
        column.values = to_floats(ticks.cast(pa.float64(), safe=False).chunks)
        column.values *= TIME_UNITS_S[kind.unit]
        column.unit = "s"
    elif types.is_string(kind) or types.is_large_string(kind):
        fill_from_text(column, cells.cast(pa.binary()), source.options.decimal_mark or ".", source)
    elif any(
        is_kind(kind)
        for is_kind in (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    ):
        column.values = to_floats(cells.cast(pa.float64(), safe=False).chunks)
    else:
        return False
    return True
