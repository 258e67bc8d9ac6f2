"""A file or a sheet for each day, with its date in its name."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from curvecast.findings import Finding
from curvecast.sources.formats import Sheet, is_date, read_dates
from curvecast.sources.layout._column import Column, Reading

_YEAR = r"(?:19|20)\d\d"
_MONTH = r"(?:0[1-9]|1[0-2])"
_DAY = r"(?:0[1-9]|[12]\d|3[01])"
# Each form, and how to spell it as a cell would. The first that fits counts.
_FORMS = {
    rf"({_YEAR})[-_. ]?({_MONTH})[-_. ]?({_DAY})(?:\d{{4}}|\d{{6}})?": "{0}-{1}-{2}",
    rf"({_YEAR})[-_. ](\d\d?)[-_. ](\d\d?)": "{0}-{1}-{2}",
    rf"(\d\d?)\.(\d\d?)\.({_YEAR})": "{0}.{1}.{2}",
    rf"(\d\d?)[-_ ](\d\d?)[-_ ]({_YEAR})": "{0}/{1}/{2}",
    rf"({_DAY})({_DAY})({_YEAR})": "{0}/{1}/{2}",
    rf"(\d\d?)[-_. ]*([A-Za-z]{{3,9}})[-_. ]*({_YEAR})": "{0} {1} {2}",
    rf"({_YEAR})[-_. ]?({_MONTH})": "{0}-{1}",
}

Table = list[Column]


def with_dates_from_names(tables: Sequence[Table], reading: Reading) -> tuple[list[Table], list[str]]:
    """The tables, with undated ones dated by their names, and the places of those.

    A lone curve stays undated whatever its name, and so do several of one day: they serve any valuation date.
    """
    undated = [table for table in tables if table and all(np.isnat(column.dates).all() for column in table)]
    named = {table[0].sheet: text for table in undated if (text := _date_in_names(table[0].sheet))}
    dated_codes = {column.code for table in tables for column in table if not np.isnat(column.dates).all()}
    continues_a_history = any(column.code in dated_codes for table in undated for column in table)
    if not named or not (len(set(named.values())) > 1 or continues_a_history):
        return list(tables), []

    places = [sheet.place for sheet in named]
    days = read_dates(list(named.values()), reading.settings.date_order, places.__getitem__)
    day_of = dict(zip(named, days, strict=True))
    message = f"{len(named)} undated tables take the dates in their names, from {days.min()} to {days.max()}."
    reading.assume(places[0], message)
    return [[_dated(column, day_of.get(column.sheet)) for column in table] for table in tables], places


def _dated(column: Column, day: np.datetime64 | None) -> Column:
    return column if day is None else replace(column, dates=np.full(len(column.dates), day))


def _date_in_names(sheet: Sheet) -> str | None:
    """The one date in the sheet's name, or else in the file's."""
    for name in (sheet.name, PurePosixPath(sheet.file).name):
        for form, spelling in _FORMS.items():
            written = {spelling.format(*match.groups()) for match in re.finditer(rf"(?<!\d){form}(?!\d)", name)}
            if dates := set(filter(is_date, written)):
                return dates.pop() if len(dates) == 1 else None
    return None


def once_for_all(findings: Iterable[Finding], places: Collection[str]) -> list[Finding]:
    """The findings, with one in place of those that several of these daily tables share."""
    daily = set(places)
    alike: dict[Finding, list[str]] = defaultdict(list)
    for finding in findings:
        alike[replace(finding, place="") if finding.place in daily else finding].append(finding.place)
    return [
        replace(finding, place=f"{at[0]} and {len(at) - 1} more" if at[1:] else at[0]) for finding, at in alike.items()
    ]
