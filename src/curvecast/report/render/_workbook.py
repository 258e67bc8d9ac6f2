"""The Excel workbook: a summary, and a sheet per table, with numbers as numbers and text as text."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import pandas as pd

from curvecast.report.render._cell_formats import DAY, GENERAL, cell_formats, column_width, number_format, unit_label
from curvecast.report.render._dictionary import dictionary_table
from curvecast.schemas.results import ResultTable, declaration_of, declared_tables
from curvecast.schemas.results.units import Unit

DICTIONARY_SHEET = "dictionary"
SUMMARY_SHEET = "summary"

_LONGEST_SHEET_NAME = 31  # Excel's limit
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#e8eef4"}
_SUMMARY_COLUMNS = {"Figure": 48, "Value": 20, "Unit": 9, "Sheet": 16, "Remark": 50}  # with their widths
_LINE_HEIGHT = 15  # points
_A4 = 9  # Excel's number for it


class SummaryFigure(NamedTuple):
    label: str
    value: float
    unit: Unit
    sheet: str  # where it comes from
    remark: str = ""


@dataclass(frozen=True)
class Summary:
    """What the first sheet shows."""

    title: str
    remarks: Sequence[str]
    figures: Sequence[SummaryFigure]
    decisions: Sequence[str]


def tables_workbook(tables: Mapping[str, pd.DataFrame], summary: Summary | None = None, currency: str = "") -> bytes:
    """An Excel file of the summary, the contents, the dictionary and the tables, whose amounts are in `currency`."""
    left_out = {name for name, declared in declared_tables().items() if not declared.is_in_workbook}
    shown = {name: table for name, table in tables.items() if name not in left_out}
    book = _Book(currency)
    if summary:
        book.add_summary(summary)
    book.add_contents(shown)
    book.add_table(DICTIONARY_SHEET, dictionary_table(tables))
    for name, table in shown.items():
        book.add_table(name, table, declaration_of(name, table))
    return book.content()


class _Book:
    """A workbook that is being written in memory."""

    def __init__(self, currency: str) -> None:
        import xlsxwriter

        self._currency = currency
        self._stream = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self._book.set_properties({"created": datetime(2000, 1, 1)})  # so that equal tables give equal bytes
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}  # by their properties

    def add_summary(self, summary: Summary) -> None:
        sheet = self._book.add_worksheet(SUMMARY_SHEET)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(_SUMMARY_COLUMNS.values()):
            sheet.set_column(column, column, width)
        sheet.write_string(0, 0, summary.title, self._style(bold=True, font_size=16, font_color="#1f4e79"))
        row = self._add_paragraphs(sheet, 1, summary.remarks) + 1
        sheet.write_row(row, 0, list(_SUMMARY_COLUMNS), self._style(**_HEADING))
        for figure in summary.figures:
            row += 1
            self._add_figure(sheet, row, figure)
        sheet.write_string(row + 2, 0, "What needs a decision", self._style(bold=True))
        self._add_paragraphs(sheet, row + 3, summary.decisions or ["Nothing in this run's figures."])

    def add_contents(self, tables: Mapping[str, pd.DataFrame]) -> None:
        sheet = self._book.add_worksheet("contents")
        sheet.set_column(0, 0, 30)
        sheet.write_string(0, 0, "Rates are decimals, some shown as percent; tenors are years; a loss is positive.")
        sheet.write_row(2, 0, ["table", "rows"], self._style(**_HEADING))
        for row, (name, table) in enumerate(tables.items(), 3):
            sheet.write_url(row, 0, _link(name), string=name)
            sheet.write_number(row, 1, len(table))

    def add_table(self, name: str, table: pd.DataFrame, declared: ResultTable | None = None) -> None:
        """A heading's number format adds its unit, so that a program still reads the column's plain name."""
        sheet = self._book.add_worksheet(name[:_LONGEST_SHEET_NAME])
        sheet.freeze_panes(1, 0)
        currency = "" if "currency" in table else self._currency  # a row's amounts may be in its own
        for place, (title, cells) in enumerate(table.items()):
            column = declared.column(title) if declared else None
            formats = cell_formats(table, column)
            unit = unit_label(column.unit, currency) if column else ""
            heading = self._style(**_HEADING, num_format=f'@" ({unit})"' if unit else GENERAL)
            sheet.set_column(place, place, max(column_width(cells, formats), len(f"{title} ({unit})")))
            sheet.write_string(0, place, str(title), heading)
            self._add_cells(sheet, place, cells.tolist(), formats)

    def content(self) -> bytes:
        self._book.close()
        return self._stream.getvalue()

    def _add_figure(self, sheet: Any, row: int, figure: SummaryFigure) -> None:
        sheet.write_string(row, 0, figure.label)
        if math.isfinite(figure.value):
            sheet.write_number(row, 1, figure.value, self._style(num_format=number_format(figure.unit)))
        else:
            sheet.write_string(row, 1, figure.unit.if_infinite, self._style(align="right"))
        sheet.write_string(row, 2, unit_label(figure.unit, self._currency))
        sheet.write_url(row, 3, _link(figure.sheet), string=figure.sheet)
        sheet.write_string(row, 4, figure.remark, self._style(text_wrap=True))

    def _add_paragraphs(self, sheet: Any, first_row: int, paragraphs: Sequence[str]) -> int:
        """Each across the summary's columns. Returns the row after the last."""
        style = self._style(text_wrap=True, valign="top")
        for row, text in enumerate(paragraphs, first_row):
            sheet.merge_range(row, 0, row, len(_SUMMARY_COLUMNS) - 1, "", style)
            sheet.write_string(row, 0, text, style)
            sheet.set_row(row, _LINE_HEIGHT * math.ceil(len(text) / sum(_SUMMARY_COLUMNS.values())))
        return first_row + len(paragraphs)

    def _add_cells(self, sheet: Any, column: int, values: list[Any], formats: list[str]) -> None:
        """Text is never taken for a formula. Excel has no infinity, so that leaves the cell empty, as no value does."""
        styles = {name: None if name == GENERAL else self._style(num_format=name) for name in dict.fromkeys(formats)}
        day = self._style(num_format=DAY)
        for row, (value, name) in enumerate(zip(values, formats, strict=True), 1):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, (float, int)):
                if math.isfinite(value):
                    sheet.write_number(row, column, value, styles[name])
            elif not pd.isna(value):
                sheet.write_datetime(row, column, value, day)

    def _style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]


def _link(name: str) -> str:
    return f"internal:'{name[:_LONGEST_SHEET_NAME]}'!A1"
