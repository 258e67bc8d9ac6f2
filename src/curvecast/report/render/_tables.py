"""Rows of a result table as a block of a report, each column in its declared format."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from curvecast.report.render._blocks import Table
from curvecast.report.render._formats import UNSCALED, Money, undeclared, written
from curvecast.schemas.results import ResultTable, UnitByRow
from curvecast.schemas.results.units import Unit

_MOST_ROWS = 60

Form = Unit | UnitByRow | Callable[[Any], str]


class Shown(NamedTuple):
    """A column that no declaration covers, or whose text is reworded: its heading, and its unit or its wording."""

    heading: str
    form: Form


Headings = Mapping[str, str | Shown]  # by column, in the order shown


def table(
    caption: str,
    rows: pd.DataFrame,
    declared: ResultTable | None,
    headings: Headings,
    *,
    money: Money = UNSCALED,
    folded: bool = False,
) -> Table:
    """The chosen columns of some rows. One that is given only a heading is written in its declared unit."""
    shown = {
        name: heading if isinstance(heading, Shown) else Shown(heading, _declared_form(declared, name))
        for name, heading in headings.items()
    }
    columns = [_cells(rows, name, column.form, money) for name, column in shown.items()]
    return Table(
        caption,
        headings=[column.heading for column in shown.values()],
        rows=list(zip(*columns, strict=True)),
        numeric=[pd.api.types.is_numeric_dtype(rows[name]) for name in shown],
        folded=folded,
    )


def whole_table(
    caption: str, rows: pd.DataFrame, declared: ResultTable | None, *, money: Money = UNSCALED, folded: bool = False
) -> Table:
    """Every column that holds anything, under its own name. A long table is cut short, and says so."""
    if len(rows) > _MOST_ROWS:
        stored_in = "the workbook" if declared is None or declared.is_in_workbook else "the stored table"
        caption += f" (the first {_MOST_ROWS} of {len(rows):,} rows; all are in {stored_in})"
    headings = {}
    for name in rows.dropna(axis="columns", how="all"):
        form = _declared_form(declared, name) if declared else undeclared
        heading = str(name).replace("_", " ").capitalize()
        if isinstance(form, Unit) and form.symbol:
            heading += f", {form.symbol}"
        headings[name] = Shown(heading, form)
    return table(caption, rows.head(_MOST_ROWS), declared, headings, money=money, folded=folded)


def _declared_form(declared: ResultTable | None, name: str) -> Unit | UnitByRow:
    column = declared.column(name) if declared else None
    if column is None:
        raise KeyError(f"{declared} declares no column {name}. Give its unit with `Shown`.")
    return column.unit


def _cells(rows: pd.DataFrame, name: str, form: Form, money: Money) -> list[str]:
    """A column as text; a cell without a value stays empty."""
    values = rows[name]
    if isinstance(form, UnitByRow):
        return [
            "" if pd.isna(value) else f"{written(value, unit, money)} {unit.symbol}".strip()
            for value, unit in zip(values, form.of_rows(rows), strict=True)
        ]
    if isinstance(form, Unit):
        return ["" if pd.isna(value) else written(value, form, money) for value in values]
    return ["" if pd.isna(value) else form(value) for value in values]
