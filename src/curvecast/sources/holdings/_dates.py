"""The date that a table of holdings says it is of, in a column or a title."""

import re
from contextlib import suppress
from datetime import date

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import Cell, is_date, read_dates, text_of
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.layout import plain

OWN_DATES = "own_dates"  # the key in a portfolio's `attrs`: by place, each way to read the date there, as ISO text
_MOST_DAYS_APART = 5  # a month's last trading day may fall before a long weekend
_AS_OF = (
    r"as (?:of|at)(?: date)?|(?:valuation|report(?:ing)?|holdings?|position|portfolio|nav) date"
    r"|(?:bewertungs)?stichtag|bewertungs(?:datum|tag)|stand|date de valorisation|date d.arr[eê]t[eé]"
)
_DATE = r"\d{1,4}[./-]\w{1,9}[./-]\d{2,4}|[^\W\d]{3,9}\.? \d\d?,? \d{4}|\d\d?\.? [^\W\d]{3,9}\.?,? \d{4}|\d{8}"
_DATED_TITLE = re.compile(rf"(?i)(?:\b(?:{_AS_OF}|per|zum|au)|^date|^datum)[\s:,]+({_DATE})\b")
_ANY_DATE = re.compile("date|datum")  # a heading that may also be that of a purchase


def own_dates(columns: Columns) -> dict[str, list[str]]:
    """By place, the dates that a table is said to be of. 03/04/2025 has two readings, unless the order is set."""
    block = columns.block
    written: dict[str, Cell] = {}
    for text, place in block.titles:
        if match := _DATED_TITLE.search(text):
            written[place] = match[1]
    for index in _date_columns(block):
        heading = text_of(block.headings[index])
        cells = block.column(index)
        dates = [cell for cell in dict.fromkeys(cells) if is_date(cell, bare=True)]
        is_sure = not _ANY_DATE.fullmatch(plain(heading))
        if dates[1:]:
            _check_one_date_each(columns, index, is_sure)
        if is_sure or (len(dates) == 1 and cells[1:]):
            written |= {block.sheet.at(block.rows[cells.index(cell)], heading): cell for cell in dates}
    readings = {place: _readings(cell, columns.settings.date_order) for place, cell in written.items()}
    return {place: days for place, days in readings.items() if days}


def date_findings(portfolio: pd.DataFrame, dated: date) -> list[Finding]:
    """A warning for each date in a portfolio's files that is more than a few days from the one it is taken to be of."""
    findings = {}
    for place, days in portfolio.attrs.get(OWN_DATES, {}).items():
        if all(abs((date.fromisoformat(day) - dated).days) > _MOST_DAYS_APART for day in days):
            message = (
                f"the holdings are of {' or '.join(days)}, but are taken to be of {dated}, with their market values. "
                "Give that day's file, or set portfolio_date to the file's date."
            )
            findings[place] = Finding("warning", "stale", place, message)
    return list(findings.values())


def _date_columns(block: Block) -> list[int]:
    if "date" in block.columns:
        return [block.columns["date"]]
    if block.layout in (Layout.CASH_FLOWS, Layout.TPT):
        return []
    return [
        index
        for index, heading in enumerate(block.headings)
        if re.fullmatch(f"{_AS_OF}|{_ANY_DATE.pattern}", plain(heading))
        and index not in block.columns.values()
        and not block.is_ignored(index)
    ]


def _check_one_date_each(columns: Columns, index: int, is_sure: bool) -> None:
    """A holding that stands under two dates would count twice."""
    block = columns.block
    heading = text_of(block.headings[index])
    first_dates: dict[tuple[str, str], Cell] = {}
    listed = zip(columns.texts("fund"), columns.texts("code"), columns.texts("id"), block.column(index), strict=True)
    for row, (fund, code, name, day) in zip(block.rows, listed, strict=True):
        holding = code or name
        if not holding or not is_date(day, bare=True):
            continue
        first = first_dates.setdefault((fund, holding), day)
        if first == day:
            continue
        place = block.sheet.at(row, heading)
        cause = f"{holding} stands under {text_of(first)} and under {text_of(day)}"
        if is_sure and block.layout is not Layout.TEMPLATE:
            raise InputError(
                f"{place}: {cause}, and would count twice. Keep one date's rows; or, if each row is held, list the "
                "column under holdings.FILE.ignore."
            )
        message = f"{cause}, and both rows are counted. If these are valuation dates, keep one date's rows."
        columns.findings.append(Finding("warning", "repeated", place, message))
        return


def _readings(cell: Cell, order: str | None) -> list[str]:
    if not is_date(cell, bare=True):
        return []
    days = set()
    for each in [order] if order else ["day-first", "month-first"]:
        with suppress(InputError):  # it is no date in this order
            days.add(str(read_dates([cell], each, str)[0].astype("datetime64[D]")))
    return sorted(days)
