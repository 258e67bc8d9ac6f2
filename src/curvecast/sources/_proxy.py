"""A proxy's files as checked tables: the design, the firm's results, and its expected payments."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import Sheet, SourceFile, evident_mark, read_numbers, read_sheets, text_of, unpack

if TYPE_CHECKING:
    from pandera.pandas import DataFrameSchema

_TITLE_ROWS = 20  # that may stand above the headings
_TEXTS = ("id", "role")
_RATE_RANGE = (-0.5, 1.0)


def read_design(file: SourceFile, curve_columns: Sequence[str], findings: list[Finding]) -> pd.DataFrame:
    """`id`, `role`, and every other column as numbers. The `curve_columns` must be among them, and hold decimals."""
    from curvecast.schemas.proxy_tables import PROXY_DESIGN

    sheet = _sheet_with(file, _TEXTS, findings)
    known = {_key(name): name for name in (*_TEXTS, *curve_columns)}
    headings = [known.get(_key(cell), text_of(cell)) for cell in sheet.rows[0]]
    if absent := [name for name in curve_columns if name not in headings]:
        raise InputError(f"{sheet.place}: it has no column {absent[0]}. Use it as `curvecast proxy design` wrote it.")
    table = _table(sheet, headings, findings)
    numbers = table.drop(columns=list(_TEXTS))
    _refuse(sheet, numbers.isna(), "it is empty. Restore it, or delete the row")
    rates = numbers[list(curve_columns)]
    _refuse(sheet, (rates < _RATE_RANGE[0]) | (rates > _RATE_RANGE[1]), "it is no rate as a decimal. Restore it")
    _refuse(sheet, table[["id"]].apply(pd.Series.duplicated), "an earlier row has this id. Remove one")
    return _validated(PROXY_DESIGN, table, sheet)


def read_proxy_results(file: SourceFile, findings: list[Finding]) -> pd.DataFrame:
    """`id`, `best_estimate`, and any of `standard_error` and `best_estimate_fixed_bonuses`."""
    from curvecast.schemas.proxy_tables import PROXY_RESULTS

    return _read(file, PROXY_RESULTS, findings)


def read_proxy_cash_flows(file: SourceFile, findings: list[Finding]) -> pd.DataFrame:
    """`year`, `benefits`, and any of `premiums` and `id`."""
    from curvecast.schemas.proxy_tables import PROXY_CASH_FLOWS

    return _read(file, PROXY_CASH_FLOWS, findings)


def _read(file: SourceFile, schema: "DataFrameSchema", findings: list[Finding]) -> pd.DataFrame:
    required = [name for name, column in schema.columns.items() if column.required]
    sheet = _sheet_with(file, required, findings)
    keys = [_key(cell) for cell in sheet.rows[0]]
    # Results are often written beside the design's own columns.
    unread = [key for key in keys if key and key not in schema.columns]
    if unread and "role" not in unread:
        message = f"these columns are not read: {', '.join(unread[:8])}. Known are {', '.join(schema.columns)}."
        findings.append(Finding("warning", "not read", sheet.place, message))
    return _validated(schema, _table(sheet, [key if key in schema.columns else "" for key in keys], findings), sheet)


def _key(heading: object) -> str:
    return re.sub(r"[\s_-]+", "_", str(heading).strip().lower())


def _sheet_with(file: SourceFile, headings: Collection[str], findings: list[Finding]) -> Sheet:
    """The one table of a file that has these headings, from their row on."""
    found = []
    for sheet in (sheet for member in unpack(file) for sheet in read_sheets(member, findings)):
        for first, row in enumerate(sheet.rows[:_TITLE_ROWS]):
            if set(headings) <= set(map(_key, row)):
                found.append(Sheet(sheet.file, sheet.name, sheet.rows[first:], sheet.numbers[first:], sheet.separator))
                break
    if not found:
        raise InputError(f"{file.name}: no row has the headings {', '.join(headings)}. Add them, or name another file.")
    if len(found) > 1:
        raise InputError(f"{file.name}: both {found[0].place} and {found[1].place} hold such a table. Keep one.")
    if len(found[0].rows) == 1:
        raise InputError(f"{found[0].place}: it has headings and no rows. Fill it in.")
    return found[0]


def _table(sheet: Sheet, headings: Sequence[str], findings: list[Finding]) -> pd.DataFrame:
    """The columns that have a heading. Its index holds each row's place in the sheet."""
    named = [name for name in headings if name]
    if len(set(named)) < len(named):
        doubled = next(name for name in named if named.count(name) > 1)
        raise InputError(f"{sheet.place}: two columns are headed {doubled}. Remove one.")
    cells = {name: column for name, column in zip(headings, zip(*sheet.rows[1:], strict=True), strict=True) if name}
    numeric = [cell for name, column in cells.items() if name not in _TEXTS for cell in column]
    mark = "point" if sheet.separator == "," else evident_mark(numeric)

    def numbers(name: str) -> Floats:
        if mark == "point":
            with suppress(ValueError):  # a design has 90,000 plain numbers, which need no closer look
                return np.array(cells[name], dtype=np.float64)
        read = read_numbers(cells[name], mark, lambda row: sheet.at(row + 1, name))
        if read.unsure is not None:
            message = f"'{cells[name][read.unsure]}' and its like are taken to hold decimals, not thousands."
            findings.append(Finding("warning", "assumed", sheet.at(read.unsure + 1, name), message))
        return np.where(read.in_percent, read.values / 100, read.values)

    columns = {name: list(map(text_of, cells[name])) if name in _TEXTS else numbers(name) for name in cells}
    table = pd.DataFrame(columns, index=range(1, len(sheet.rows)))
    _refuse(sheet, table.filter(["id"]) == "", "it is empty. Give the point's id, or delete the row")
    return table


def _refuse(sheet: Sheet, is_faulty: pd.DataFrame, cause: str) -> None:
    rows, columns = np.nonzero(is_faulty.to_numpy(dtype=bool))
    if len(rows):
        raise InputError(f"{sheet.at(is_faulty.index[rows[0]], is_faulty.columns[columns[0]])}: {cause}.")


def _validated(schema: "DataFrameSchema", table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    from pandera.errors import SchemaError

    try:
        schema.validate(table.filter(list(schema.columns)))
    except SchemaError as failure:
        place = sheet.at(int(failure.failure_cases["index"].iloc[0]), str(failure.schema.name))
        raise InputError(f"{place}: it must be {getattr(failure.check, 'error', 'a number')}. Correct it.") from None
    return table
