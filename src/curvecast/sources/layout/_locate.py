"""Find the table in a sheet: wide, long, transposed, or one undated curve."""

import re
from collections.abc import Sequence
from dataclasses import replace

from curvecast.errors import InputError, LateDataError
from curvecast.findings import Finding
from curvecast.sources.catalogue import look_up
from curvecast.sources.formats import Cell, Sheet, SourceFile, is_date, is_number, read_sheets, text_of
from curvecast.sources.layout._bid_ask import join_side_row
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._curve_groups import by_sheet
from curvecast.sources.layout._eiopa import eiopa_columns, is_eiopas
from curvecast.sources.layout._headings import plain, roles_of, tenor_label
from curvecast.sources.layout._long import long_columns, undated_columns
from curvecast.sources.layout._wide import heading_fact, wide_columns

_HEAD_ROWS = 300  # titles and notes above a table are no longer than this
_LEAD_COLUMNS = 8  # and the dates are mostly in one of the first few columns


def read_tables(file: SourceFile, reading: Reading) -> list[list[Column]]:
    """The tables of rates in an unpacked file, one for each sheet that has one. A file without any raises."""
    sheets = read_sheets(file, reading.findings, reading.settings.sheets)
    tables = {sheet: locate(sheet, reading) for sheet in sheets if sheet.rows}
    if all(table is None for table in tables.values()):
        is_only_headings = all(len(sheet.rows) <= 1 for sheet in tables)  # as while it is being copied
        error = LateDataError if is_only_headings else InputError
        raise error(
            f"{file.name}: no table of rates is found in it{_obstacle(sheets)}. Give dates down and tenors (3M, 10Y) "
            "across, or the two columns tenor and rate."
        )
    for sheet, table in tables.items():
        if table is None:
            reading.findings.append(Finding("note", "not read", sheet.place, "it holds no table of rates."))
        elif empty := [column.code for column in table if not len(column.values)]:
            reading.findings.append(Finding("warning", "empty", sheet.place, f"no values for {', '.join(empty[:10])}."))
    return by_sheet([table for table in tables.values() if table], reading)


def _obstacle(sheets: Sequence[Sheet]) -> str:
    """What keeps the first rows of numbers from being a table, as the end of a sentence; nothing if that is unclear."""
    for sheet in sheets:
        with_numbers = [row for row, cells in enumerate(sheet.rows[:_HEAD_ROWS]) if any(map(is_number, cells[1:]))]
        if not with_numbers:
            continue
        row = with_numbers[len(with_numbers) // 2]
        label = next(text_of(cell) for cell in sheet.rows[row] if cell != "")
        place = sheet.at(row).removeprefix(f"{sheet.file}, ")
        if tenor_label(label):
            return ": it has tenors down, but no date above each column, and no one column headed as the rate"
        if not (is_date(label, bare=True) or is_number(label)):
            return f": {place} begins with '{label[:40]}', which is neither a date nor a tenor"
    return ""


def locate(sheet: Sheet, reading: Reading) -> list[Column] | None:
    """The sheet's series, or None if it holds no table. The layouts are tried from the most to the least evident."""
    if is_eiopas(sheet):
        return eiopa_columns(sheet, reading)
    sheet = _join_date_parts(sheet)
    if long_heading := _long_heading(sheet):
        header, roles = long_heading
        return long_columns(sheet, header, roles, reading)
    sheet = join_side_row(sheet)
    # Plain numbers count as dates only where no others give a table.
    for bare in (False, True):
        columns = _dated_columns(sheet, bare, reading)
        if columns is not None:
            return columns
    return undated_columns(sheet, reading)


def _long_heading(sheet: Sheet) -> tuple[int, dict[str, list[int]]] | None:
    """The heading row of a long table, and the positions of its roles."""
    for header, row in enumerate(sheet.rows[:_HEAD_ROWS]):
        if is_date(row[0]) and header > 40:
            break
        roles = roles_of(row)
        if "value" not in roles:
            continue
        if "date" in roles and not roles.keys() & {"tenor", "series", "vintage"}:
            roles |= _unnamed_tenors(sheet, header, roles["date"][0])
        if "date" in roles and not roles.keys() & {"tenor", "series", "vintage"}:
            roles |= _unnamed_series(sheet, header, roles["date"][0])
        if "tenor" in roles or "vintage" in roles or {"series", "date"} <= roles.keys():
            return header, roles
    return None


def _dated_columns(sheet: Sheet, bare: bool, reading: Reading) -> list[Column] | None:
    """The series of a table whose dates run across, or else down."""
    dates_down = _dates_by_column(sheet, bare)
    most = max(dates_down)
    row = _row_of_dates(sheet, bare, more_than=most)
    if row is not None and (columns := wide_columns(sheet.transpose(row), 0, bare, reading, sheet.text_above(row))):
        return columns
    if not most:
        return None
    dates_at = next(position for position, count in enumerate(dates_down) if 2 * count >= most)
    sheet, dates_at = _dates_before_series(sheet, dates_at)
    return wide_columns(sheet, dates_at, bare, reading)


def _dates_by_column(sheet: Sheet, bare: bool) -> list[int]:
    """How many dates stand at the top of each of the first columns; of more columns, if those have none."""
    head = sheet.rows[:_HEAD_ROWS]
    counts = [sum(is_date(row[i], bare) for row in head) for i in range(min(sheet.width, _LEAD_COLUMNS))]
    if any(counts) or bare:
        return counts
    return [sum(is_date(row[i]) for row in head[:30]) for i in range(min(sheet.width, _HEAD_ROWS))]


def _row_of_dates(sheet: Sheet, bare: bool, more_than: int) -> int | None:
    """The first row that holds more than so many dates, and hardly anything else."""
    for row, all_cells in enumerate(sheet.rows[:20]):
        cells = all_cells[:_HEAD_ROWS]
        dates = sum(is_date(cell, bare) for cell in cells)
        others = sum(cell != "" for cell in cells) - dates
        # A row of a table with repeated columns of dates is half values.
        is_mostly_dates = others <= 3 and dates > others
        if dates > more_than and is_mostly_dates and not heading_fact(plain(cells[0])):
            return row
    return None


def _unnamed_tenors(sheet: Sheet, header: int, dates_at: int) -> dict[str, list[int]]:
    """The role `tenor` for a column that mostly holds labels such as 10Y, whatever its heading."""
    body = [row for row in sheet.rows[header + 1 : header + _HEAD_ROWS] if is_date(row[dates_at], bare=True)]
    for position in range(min(sheet.width, _LEAD_COLUMNS)):
        labels = [tenor_label(cell) for row in body if isinstance(cell := row[position], str)]
        tenor_count = sum(label is not None and not label.rest for label in labels)
        if 2 * tenor_count > len(body):
            return {"tenor": [position]}
    return {}


def _unnamed_series(sheet: Sheet, header: int, dates_at: int) -> dict[str, list[int]]:
    """The role `series` for the first column of text that tells apart the rows of one date, such as a country."""
    body = [row for row in sheet.rows[header + 1 :] if is_date(row[dates_at], bare=True)]
    date_count = len({row[dates_at] for row in body})
    number_columns = sum(any(is_number(row[i]) for row in body[:20]) for i in range(sheet.width) if i != dates_at)
    if date_count == len(body) or number_columns != 1:
        return {}
    for position in range(min(sheet.width, _LEAD_COLUMNS)):
        names = {row[position] for row in body}
        holds_names = all(name != "" and not is_number(name) and not is_date(name) for name in names)
        if holds_names and len({(row[dates_at], row[position]) for row in body}) >= 1.2 * date_count:
            return {"series": [position]}
    return {}


def _dates_before_series(sheet: Sheet, dates_at: int) -> tuple[Sheet, int]:
    """The sheet with any series that stand before the dates moved behind them, and the dates' new position.

    Row numbers and labels stay where they are.
    """
    head = sheet.rows[:_HEAD_ROWS]
    early = [i for i in range(dates_at) if _looks_like_series([text_of(row[i]) for row in head])]
    if not early:
        return sheet, dates_at
    labels = [i for i in range(dates_at) if i not in early]
    order = [*labels, dates_at, *early, *range(dates_at + 1, sheet.width)]
    rows = [[row[i] for i in order] for row in sheet.rows]
    return replace(sheet, rows=rows), len(labels)


def _looks_like_series(cells: list[str]) -> bool:
    """Whether a column holds numbers, and a tenor, a known code or decimals to show that they are no row numbers."""
    if not any(map(is_number, cells)):
        return False
    return any(tenor_label(cell) or look_up(cell) or re.fullmatch(r"-?\d+[.,]\d+ ?%?", cell) for cell in cells)


def _join_date_parts(sheet: Sheet) -> Sheet:
    """The sheet with its columns of year and month (and day), or year and quarter, as one of dates."""
    for header, row in enumerate(sheet.rows[:20]):
        first, second, third = (plain(cell) for cell in [*row[:3], "", ""][:3])
        if first in ("year", "jahr") and second in ("month", "monat", "quarter", "quartal", "qtr"):
            part_count = 3 if third in ("day", "tag") else 2
            between = "-Q" if second.startswith("q") else "-"
            body = [_with_joined_date(cells, part_count, between) for cells in sheet.rows[header + 1 :]]
            return replace(sheet, rows=sheet.rows[: header + 1] + body)
    return sheet


def _with_joined_date(cells: list[Cell], part_count: int, between: str) -> list[Cell]:
    if not re.fullmatch(r"\d{4}", text_of(cells[0])):
        return cells
    day = between.join(text_of(cell).lstrip("Qq") for cell in cells[:part_count])
    emptied = [""] * (part_count - 1)
    return [day, *emptied, *cells[part_count:]]
