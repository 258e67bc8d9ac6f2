"""Large tables, written piece by piece for other programs to read."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError
from curvecast.report.render._csv import csv_text
from curvecast.report.render._workbook import single_sheet

EXCEL_ROWS = 1_048_575  # below the header


def export_table(pieces: Iterable[pd.DataFrame], file: str | Path) -> None:
    """Write Parquet, CSV or Excel by the file's extension. The file appears only when it is whole."""
    target = Path(file)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"{file}: the format is unknown. End the name in {', '.join(_WRITERS)}.")
    refuse_run_folder(target)
    partial = target.with_name(f".{target.name}.partial")
    try:
        partial.touch()
    except OSError as failure:
        raise InputError(f"{file}: {failure.strerror}. Choose a place that can be written.") from None
    try:
        _WRITERS[target.suffix.lower()](pieces, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _parquet(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    tables = (pa.Table.from_pandas(piece, preserve_index=False) for piece in pieces)
    first = next(tables)
    with pq.ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)


def _csv(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        for number, piece in enumerate(pieces):
            text = csv_text(piece)
            stream.write(text.partition("\n")[2] if number else text)


def _excel(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    kept = []
    for piece in pieces:
        kept.append(piece)
        if sum(map(len, kept)) > EXCEL_ROWS:
            raise InputError(f"Excel holds {EXCEL_ROWS:,} rows a sheet. Export fewer --paths, or to Parquet or CSV.")
    path.write_bytes(single_sheet("paths", pd.concat(kept)))


_WRITERS: dict[str, Callable[[Iterable[pd.DataFrame], Path], None]] = {
    ".parquet": _parquet,
    ".csv": _csv,
    ".xlsx": _excel,
}
