"""A Parquet file as columns, measured before it is expanded."""

import io
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from curvecast.errors import InputError
from curvecast.sources.formats._files import MOST_BYTES, SourceFile, check_cells, check_rows, check_size

_REPEATING = {"PLAIN_DICTIONARY", "RLE_DICTIONARY", "DELTA_BYTE_ARRAY"}  # encodings that store a text once


def parquet_columns(file: SourceFile) -> list[list[Any]]:
    """Each column as its name followed by its values; those of dates first, since pandas stores its index last."""
    try:
        source = pq.ParquetFile(io.BytesIO(file.content))
        _check_expansion(file.name, source)
        table = source.read()
        named = list(zip(table.column_names, table.columns, strict=True))
        named.sort(key=lambda pair: not pa.types.is_temporal(pair[1].type))
        return [[name, *column.to_pylist()] for name, column in named]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as failure:
        raise InputError(f"{file.name}: this Parquet file is damaged ({failure}). Save it again.") from None


def _check_expansion(name: str, source: Any) -> None:
    """Refuse a file whose rows, cells or text would pass the limits once read."""
    about = source.metadata
    check_cells(name, about.num_rows * about.num_columns)
    check_rows(name, about.num_rows)
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    check_size(name, sum(group.total_byte_size for group in groups))
    chunks = [(number, place) for number in range(len(groups)) for place in range(about.num_columns)]
    # A cell may hold a list, so there can be more values than cells.
    check_cells(name, sum(groups[number].column(place).num_values for number, place in chunks))
    total = 0
    for number, place in chunks:
        total += _text_size(source, number, place)
        check_size(name, total)


def _text_size(source: Any, group: int, place: int) -> int:
    """The bytes of text in one column of one row group, counted no further than just past the limit."""
    chunk = source.metadata.row_group(group).column(place)
    column = source.schema.column(place)
    if chunk.physical_type == "FIXED_LEN_BYTE_ARRAY":
        return int(chunk.num_values * column.length)
    if chunk.physical_type != "BYTE_ARRAY":
        return 0
    stored = max(int(chunk.total_uncompressed_size), 1)  # no single value is longer
    if _REPEATING.isdisjoint(chunk.encodings):
        return stored
    if column.max_repetition_level:  # one row can hold all the values, so it cannot be read in parts
        return int(chunk.num_values * stored)
    size = 0
    batch_rows = max(MOST_BYTES // 2 // stored, 1)
    for batch in source.iter_batches(batch_rows, [group], [column.path], use_threads=False):
        size += sum(map(_expanded_size, batch.columns))
        if size > MOST_BYTES:
            break
    return size


def _expanded_size(values: Any) -> int:
    """The bytes of an Arrow array with each of its repeated texts written out."""
    if pa.types.is_struct(values.type):
        return sum(map(_expanded_size, values.flatten()))
    if pa.types.is_dictionary(values.type):
        return int(pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0)
    return int(values.nbytes)
