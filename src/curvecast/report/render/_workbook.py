"""The Excel workbook: a sheet per table, with numbers as numbers and text as text."""

import io
import math
import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd

_TOO_LARGE = ("forecasts",)  # stored as Parquet only
_RATES = re.compile(
    r"zero|annual|forward|rate|repriced|spread|current|mean|q0\.\d+|shock_rate|level|share|missed_\w+|.*_share"
)
_MONEY = re.compile(
    r"amount|assets|liabilities|own_funds|loss\w*|\w*value_at_risk|expected_shortfall|change_per_bp|charge|scr|risk_margin"
)


def workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    return render_workbook({name: table for name, table in tables.items() if name not in _TOO_LARGE})


def render_workbook(tables: Mapping[str, pd.DataFrame], contents: bool = True) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # so that equal tables give equal bytes
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8eef4"})
    styles = {code: book.add_format({"num_format": code}) for code in ("yyyy-mm-dd", "0.000%", "#,##0.00", "General")}
    if contents:
        sheet = book.add_worksheet("contents")
        sheet.set_column(0, 0, 30)
        sheet.write_string(0, 0, "Rates are decimals, some shown as percent; tenors are years; a loss is positive.")
        sheet.write_row(2, 0, ["table", "rows"], heading)
        for row, (name, table) in enumerate(tables.items(), 3):
            sheet.write_url(row, 0, f"internal:'{name[:31]}'!A1", string=name)
            sheet.write_number(row, 1, len(table))
    for name, table in tables.items():
        sheet = book.add_worksheet(name[:31])
        sheet.freeze_panes(1, 0)
        for position, (title, column) in enumerate(table.items()):
            sheet.write_string(0, position, str(title), heading)
            _write_column(sheet, position, column, styles, plain=not contents)
    book.close()
    return stream.getvalue()


def _write_column(sheet: Any, position: int, column: pd.Series, styles: Mapping[str, Any], plain: bool) -> None:
    title, code, width = str(column.name), "General", 14
    if pd.api.types.is_datetime64_any_dtype(column):
        code = "yyyy-mm-dd"
    elif pd.api.types.is_float_dtype(column) and not plain:
        large = column.abs().max() > 1000
        code = "#,##0.00" if large or _MONEY.fullmatch(title) else "0.000%" if _RATES.fullmatch(title) else code
        width = 18 if large else width
    elif not pd.api.types.is_numeric_dtype(column):
        width = min(max((len(str(value)) for value in column.iloc[:500]), default=0) + 2, 90)
    sheet.set_column(position, position, max(width, len(title) + 2), styles[code])
    for row, value in enumerate(column.tolist(), 1):
        if isinstance(value, str):
            sheet.write_string(row, position, value)
        elif isinstance(value, bool):
            sheet.write_boolean(row, position, value)
        elif isinstance(value, int | float):
            if math.isfinite(value):
                sheet.write_number(row, position, value)
        elif not pd.isna(value):
            sheet.write_datetime(row, position, value, styles["yyyy-mm-dd"])
