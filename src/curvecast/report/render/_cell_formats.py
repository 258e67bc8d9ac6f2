"""How Excel shows a column of each unit: its cells' number format, its heading and its width."""

import pandas as pd

from curvecast.schemas.results import Column, UnitByRow
from curvecast.schemas.results.units import Notation, Unit

GENERAL = "General"
DAY = "yyyy-mm-dd"
_MONEY = "#,##0.00"
# Widths, in characters.
_USUAL_WIDTH = 14
_MONEY_WIDTH = 20
_WIDEST_TEXT = 90
_ROWS_MEASURED = 500


def number_format(unit: Unit) -> str:
    match unit.notation:
        case Notation.DAY:
            return DAY
        case Notation.MONEY:
            return _MONEY
        case Notation.DECIMALS:
            return f"#,##0{_decimals(unit.digits)}"
        case Notation.PERCENT | Notation.LEVEL:
            return f"0{_decimals(unit.digits)}%"
        case Notation.BASIS_POINTS:  # Excel has none, so percent stands in, as precisely
            return f"0{_decimals(unit.digits + 2)}%"
        case Notation.AS_STORED | Notation.HORIZON | Notation.TENOR | Notation.SIGNIFICANT:
            return GENERAL


def _decimals(digits: int) -> str:
    return "." + "0" * digits if digits else ""


def cell_formats(table: pd.DataFrame, column: Column | None) -> list[str]:
    """The number format of each cell of a column, which may be undeclared."""
    if column is None:
        return [GENERAL] * len(table)
    if isinstance(column.unit, UnitByRow):
        return [number_format(unit) for unit in column.unit.of_rows(table)]
    return [number_format(column.unit)] * len(table)


def unit_label(unit: Unit | UnitByRow, currency: str) -> str:
    """The unit that a cell's number format does not show already; empty if there is none, or it differs by row."""
    if isinstance(unit, UnitByRow):
        return ""
    if unit.notation is Notation.MONEY:
        return currency or "amount"
    return "years" if unit.words == "years" else ""


def column_width(cells: pd.Series, formats: list[str]) -> int:
    if _MONEY in formats:
        return _MONEY_WIDTH
    if pd.api.types.is_numeric_dtype(cells) or pd.api.types.is_datetime64_any_dtype(cells):
        return _USUAL_WIDTH
    longest = max(map(len, map(str, cells.iloc[:_ROWS_MEASURED].tolist())), default=0)
    return min(longest + 2, _WIDEST_TEXT)
