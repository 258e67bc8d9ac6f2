"""Large tables, written piece by piece for other programs to read."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError
from curvecast.report.render._csv import csv_text

EXCEL_ROWS = 1_048_575  # below the header
_EXCEL_COLUMNS = 16_384
_FORMATS = (".parquet", ".csv", ".xlsx")
_CONVENTIONS = "conventions"


def export_table(
    pieces: Iterable[pd.DataFrame],
    file: str | Path,
    conventions: Callable[[], pd.DataFrame] | None = None,
    rows: int = 0,
) -> None:
    """Write Parquet, CSV or Excel by the file's extension. The file appears only when it is whole.

    Args:
        pieces: Tables with the same columns. Only one is held at a time.
        file: Where to write.
        conventions: Gives a table about the file, for a second sheet. Where the format has none, it goes beside the
            file: that of `paths.csv` is `paths.csv.conventions.csv`.
        rows: How many there will be, if known, so that too many for Excel are refused at once.
    """
    target = Path(file)
    suffix = target.suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(f"{file}: the format is unknown. End the name in {', '.join(_FORMATS)}.")
    with ExitStack() as files:
        partial = files.enter_context(_when_whole(target))
        if suffix == ".xlsx":
            _check_fits_excel(rows)
            _excel(pieces, partial, conventions)
            return
        if conventions:
            beside = target.with_name(f"{target.name}.{_CONVENTIONS}.csv")
            partial_beside = files.enter_context(_when_whole(beside))
        (_csv if suffix == ".csv" else _parquet)(pieces, partial)
        if conventions:
            _csv([conventions()], partial_beside)


@contextmanager
def _when_whole(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's place unless something fails."""
    refuse_run_folder(target)
    if target.is_dir():
        raise InputError(f"{target}: this is a folder. Give a file's name.")
    partial = target.with_name(f".{target.name}.partial")
    try:
        partial.touch()
    except OSError as failure:
        raise InputError(f"{target}: {failure.strerror}. Choose a place that can be written.") from None
    try:
        yield partial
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


def _excel(pieces: Iterable[pd.DataFrame], path: Path, conventions: Callable[[], pd.DataFrame] | None) -> None:
    import xlsxwriter

    with TemporaryDirectory() as rows_folder:
        options = {"constant_memory": True, "tmpdir": rows_folder, "use_zip64": True}
        options |= {"strings_to_formulas": False, "strings_to_urls": False, "default_date_format": "yyyy-mm-dd"}
        with xlsxwriter.Workbook(path, options) as book:
            book.set_properties({"created": datetime(2000, 1, 1)})  # so that equal tables give equal bytes
            heading = book.add_format({"bold": True})
            _fill(book.add_worksheet("paths"), pieces, heading)
            if conventions:
                sheet = book.add_worksheet(_CONVENTIONS)
                sheet.set_column(0, 4, 26)
                _fill(sheet, [conventions()], heading)


def _fill(sheet: Any, pieces: Iterable[pd.DataFrame], heading: Any) -> None:
    """Row after row, since each goes to disk as the next begins."""
    sheet.freeze_panes(1, 0)
    written = 0
    for piece in pieces:
        _check_fits_excel(written + len(piece), len(piece.columns))
        if not written:
            sheet.write_row(0, 0, list(map(str, piece.columns)), heading)
        for row, cells in enumerate(piece.itertuples(index=False, name=None), written + 1):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell)
                elif math.isfinite(cell) if isinstance(cell, float) else not pd.isna(cell):
                    sheet.write(row, column, cell)
        written += len(piece)


def _check_fits_excel(rows: int, columns: int = 0) -> None:
    if rows > EXCEL_ROWS:
        raise InputError(f"Excel holds {EXCEL_ROWS:,} rows a sheet. Export fewer --paths, or to Parquet or CSV.")
    if columns > _EXCEL_COLUMNS:
        raise InputError(f"Excel holds {_EXCEL_COLUMNS:,} columns a sheet. Export fewer series, or to Parquet or CSV.")
