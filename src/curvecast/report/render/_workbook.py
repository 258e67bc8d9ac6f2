"""The Excel workbook: a sheet per table, with numbers as numbers and text as text."""

import io
import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd

from curvecast.report.render._dictionary import dictionary_table
from curvecast.schemas.results import ResultTable, UnitByRow, declaration_of, declared_tables
from curvecast.schemas.results.units import Notation, Unit

DICTIONARY_SHEET = "dictionary"

_LONGEST_SHEET_NAME = 31  # Excel's limit
_GENERAL = "General"
_DAY = "yyyy-mm-dd"
_MONEY = "#,##0.00"
# Widths, in characters.
_USUAL_WIDTH = 14
_MONEY_WIDTH = 20
_WIDEST_TEXT = 90
_ROWS_MEASURED = 500


def workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A run's tables as an Excel file, after a list of contents and the data dictionary.

    Cells hold the stored values, and are shown in their declared units: a solvency ratio of 4.69 as 469%.
    """
    left_out = {name for name, declared in declared_tables().items() if not declared.is_in_workbook}
    shown = {name: table for name, table in tables.items() if name not in left_out}
    book = _Book()
    book.add_contents(shown)
    book.add_table(DICTIONARY_SHEET, dictionary_table(tables))
    for name, table in shown.items():
        book.add_table(name, table, declaration_of(name, table))
    return book.content()


def _number_format(unit: Unit) -> str:
    match unit.notation:
        case Notation.DAY:
            return _DAY
        case Notation.MONEY:
            return _MONEY
        case Notation.DECIMALS:
            return f"#,##0{_decimals(unit.digits)}"
        case Notation.PERCENT | Notation.LEVEL:
            return f"0{_decimals(unit.digits)}%"
        case Notation.BASIS_POINTS:  # Excel has none, so percent stands in, as precisely
            return f"0{_decimals(unit.digits + 2)}%"
        case Notation.AS_STORED | Notation.HORIZON | Notation.TENOR | Notation.SIGNIFICANT:
            return _GENERAL


def _decimals(digits: int) -> str:
    return "." + "0" * digits if digits else ""


def _cell_formats(table: pd.DataFrame, name: str, declared: ResultTable | None) -> list[str]:
    """The number format of each cell of a column."""
    column = declared.column(name) if declared else None
    if column is None:
        return [_GENERAL] * len(table)
    if isinstance(column.unit, UnitByRow):
        return [_number_format(unit) for unit in column.unit.of_rows(table)]
    return [_number_format(column.unit)] * len(table)


def _width(cells: pd.Series, formats: list[str]) -> int:
    if _MONEY in formats:
        return _MONEY_WIDTH
    if pd.api.types.is_numeric_dtype(cells) or pd.api.types.is_datetime64_any_dtype(cells):
        return _USUAL_WIDTH
    longest = max((len(str(value)) for value in cells.head(_ROWS_MEASURED)), default=0)
    return min(longest + 2, _WIDEST_TEXT)


class _Book:
    """A workbook that is being written in memory."""

    def __init__(self) -> None:
        import xlsxwriter

        self._stream = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self._book.set_properties({"created": datetime(2000, 1, 1)})  # so that equal tables give equal bytes
        self._heading = self._book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8eef4"})
        self._styles: dict[str, Any] = {}  # by number format

    def add_contents(self, tables: Mapping[str, pd.DataFrame]) -> None:
        sheet = self._book.add_worksheet("contents")
        sheet.set_column(0, 0, 30)
        sheet.write_string(0, 0, "Rates are decimals, some shown as percent; tenors are years; a loss is positive.")
        sheet.write_row(2, 0, ["table", "rows"], self._heading)
        for row, (name, table) in enumerate(tables.items(), 3):
            sheet.write_url(row, 0, f"internal:'{name[:_LONGEST_SHEET_NAME]}'!A1", string=name)
            sheet.write_number(row, 1, len(table))

    def add_table(self, name: str, table: pd.DataFrame, declared: ResultTable | None = None) -> None:
        sheet = self._book.add_worksheet(name[:_LONGEST_SHEET_NAME])
        sheet.freeze_panes(1, 0)
        for column, (title, cells) in enumerate(table.items()):
            formats = _cell_formats(table, title, declared)
            sheet.set_column(column, column, max(_width(cells, formats), len(str(title)) + 2))
            sheet.write_string(0, column, str(title), self._heading)
            for row, (value, number_format) in enumerate(zip(cells.tolist(), formats, strict=True), 1):
                self._write(sheet, row, column, value, number_format)

    def content(self) -> bytes:
        self._book.close()
        return self._stream.getvalue()

    def _write(self, sheet: Any, row: int, column: int, value: Any, number_format: str) -> None:
        """Text is never taken for a formula. Excel has no infinity, so that leaves the cell empty, as no value does."""
        if isinstance(value, str):
            sheet.write_string(row, column, value)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            if math.isfinite(value):
                sheet.write_number(row, column, value, self._style(number_format))
        elif not pd.isna(value):
            sheet.write_datetime(row, column, value, self._style(_DAY))

    def _style(self, number_format: str) -> Any:
        if number_format not in self._styles:
            self._styles[number_format] = self._book.add_format({"num_format": number_format})
        return self._styles[number_format]
