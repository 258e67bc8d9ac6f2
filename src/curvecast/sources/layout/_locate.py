"""Find the table in a sheet: wide, long, transposed, or one undated curve."""

import re
from dataclasses import replace

from curvecast.sources._catalogue import look_up
from curvecast.sources.formats import EIOPA_SHEETS, Sheet, is_date, is_number, text_of
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._eiopa import eiopa_columns
from curvecast.sources.layout._headings import plain, roles_of, tenor_label
from curvecast.sources.layout._long import long_columns, undated_columns
from curvecast.sources.layout._wide import heading_fact, wide_columns

_HEAD_ROWS = 300  # titles and notes above a table are no longer than this
_LEAD_COLUMNS = 8  # and the dates are mostly in one of the first few columns


def locate(sheet: Sheet, reading: Reading) -> list[Column] | None:
    """The sheet's series, or None if it holds no table."""
    if sheet.name in EIOPA_SHEETS:
        return eiopa_columns(sheet, reading)
    sheet = _join_date_parts(sheet)
    for header, row in enumerate(sheet.rows[:_HEAD_ROWS]):
        if is_date(row[0]) and header > 40:
            break
        roles = roles_of(row)
        if {"value", "date"} <= roles.keys() and not roles.keys() & {"tenor", "series", "vintage"}:
            roles |= _unnamed_tenors(sheet, header, roles["date"][0])
        if "value" in roles and ("tenor" in roles or {"series", "date"} <= roles.keys() or "vintage" in roles):
            return long_columns(sheet, header, roles, reading)
    head = sheet.rows[:_HEAD_ROWS]
    for bare in (False, True):
        down = [sum(is_date(row[i], bare) for row in head) for i in range(min(sheet.width, _LEAD_COLUMNS))]
        if not any(down) and not bare:
            down = [sum(is_date(row[i]) for row in head[:30]) for i in range(min(sheet.width, _HEAD_ROWS))]
        across = [sum(is_date(cell, bare) for cell in row[:_HEAD_ROWS]) for row in head[:20]]
        filled = [sum(cell != "" for cell in row[:_HEAD_ROWS]) for row in head[:20]]
        # A row of dates has hardly anything else; a row with repeated date columns is half values.
        dated = [
            i
            for i, count in enumerate(across)
            if count > max(down)
            and count >= filled[i] - 3
            and 2 * count > filled[i]
            and not heading_fact(plain(head[i][0]))
        ]
        if dated and (found := wide_columns(sheet.transpose(dated[0]), 0, bare, reading, sheet.text_above(dated[0]))):
            return found
        first = next((i for i, count in enumerate(down) if count and 2 * count >= max(down)), None)
        if (
            first is not None
            and (found := wide_columns(*_dates_before_series(sheet, first), bare, reading)) is not None
        ):
            return found
    return undated_columns(sheet, reading)


def _unnamed_tenors(sheet: Sheet, header: int, dates_at: int) -> dict[str, list[int]]:
    """A column that mostly holds labels such as 10Y is that of the tenors, whatever its heading."""
    body = [row for row in sheet.rows[header + 1 : header + _HEAD_ROWS] if is_date(row[dates_at], True)]
    for i in range(min(sheet.width, _LEAD_COLUMNS)):
        labels = [tenor_label(cell) for row in body if isinstance(cell := row[i], str)]
        if 2 * sum(label is not None and not label.rest for label in labels) > len(body):
            return {"tenor": [i]}
    return {}


def _dates_before_series(sheet: Sheet, dates_at: int) -> tuple[Sheet, int]:
    """Move series that stand before the dates behind them. Row numbers and labels stay where they are."""

    def is_series(cells: list[str]) -> bool:
        return any(map(is_number, cells)) and any(
            tenor_label(cell) or look_up(cell) or re.fullmatch(r"-?\d+[.,]\d+ ?%?", cell) for cell in cells
        )

    early = [i for i in range(dates_at) if is_series([text_of(row[i]) for row in sheet.rows[:_HEAD_ROWS]])]
    if not early:
        return sheet, dates_at
    order = [i for i in range(dates_at + 1) if i not in early] + early + list(range(dates_at + 1, sheet.width))
    return replace(sheet, rows=[[row[i] for i in order] for row in sheet.rows]), dates_at - len(early)


def _join_date_parts(sheet: Sheet) -> Sheet:
    """Columns of year and month (and day), or year and quarter, become one of dates."""
    for header, row in enumerate(sheet.rows[:20]):
        names = [plain(cell) for cell in row[:3]] + ["", ""]
        if names[0] in ("year", "jahr") and names[1] in ("month", "monat", "quarter", "quartal", "qtr"):
            count, between = 2 + (names[2] in ("day", "tag")), "-Q" if names[1][0] == "q" else "-"
            rows = [
                [
                    between.join(text_of(cell).lstrip("Qq") for cell in cells[:count]),
                    *[""] * (count - 1),
                    *cells[count:],
                ]
                if number > header and re.fullmatch(r"\d{4}", text_of(cells[0]))
                else cells
                for number, cells in enumerate(sheet.rows)
            ]
            return replace(sheet, rows=rows)
    return sheet
