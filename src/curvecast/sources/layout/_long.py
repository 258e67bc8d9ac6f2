"""A row per observation, with a column that says of which series; and one curve without dates."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Dates
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import Cell, Sheet, check_series, is_date, is_number, read_dates, text_of
from curvecast.sources.layout._bid_ask import is_side, side_in
from curvecast.sources.layout._column import Column, Reading, read_column
from curvecast.sources.layout._curve_groups import currency_in, parted, parting_columns
from curvecast.sources.layout._headings import bare_number, is_tenor_unit, plain, roles_of, tenor_label
from curvecast.sources.layout._wide import series_in_name

_KEYS = ("curve", "series", "tenor", "quote", "currency", "side")  # the roles that tell one series from another
_FACTS = ("tenor", "curve", "quote", "compounding", "currency", "unit", "title", "side")
_OWN_OUTPUT = ["date", "series", "tenor", "quote", "compounding", "value"]  # of `curvecast read`
_REMARK = re.compile(r"(?i)#(?!n/a|ref!|value!|div/0|name\?|num!)|(source|quelle|note|total|sum|average|mean)")


@dataclass(frozen=True)
class _Table:
    """Where a long table stands. Rows and columns are indices into the sheet."""

    sheet: Sheet
    header: int  # the row of headings
    values_at: int
    column_of: Mapping[str, int]  # by role, such as `date`, `tenor` or `series`

    @property
    def headings(self) -> list[str]:
        return [text_of(cell) for cell in self.sheet.rows[self.header]]

    def cell(self, row: int, role: str) -> Cell:
        return self.sheet.rows[row][self.column_of[role]]


def long_columns(sheet: Sheet, header: int, roles: Mapping[str, list[int]], reading: Reading) -> list[Column]:
    """The series under the row of headings `header`. `roles` is what `roles_of` found in it."""
    tables = [_find_table(sheet, header, roles, at) for at in _value_columns(sheet, header, roles["value"], reading)]
    return [column for table in tables for column in _columns(table, reading)]


def _columns(table: _Table, reading: Reading) -> list[Column]:
    sheet = table.sheet
    header = table.header
    rows = _data_rows(table)
    if "vintage" in table.column_of:
        rows = _latest_vintages(table, rows, reading)
    if not rows:
        raise InputError(f"{sheet.at(header)}: no data follows this heading. Save or download the file again.")
    dates = _dates(table, rows, reading)
    parting = parting_columns(sheet, header, rows, table.column_of)
    tenor_unit_at = _tenor_unit_column(table, rows)
    series = _entries_by_series(table, rows, parting if tenor_unit_at is None else [*parting, tenor_unit_at])
    check_series(sheet.place, len(series))

    has_own_codes = _has_own_codes(table, [rows[entries[0]] for entries in series])
    shared = _shared_facts(table)
    mark = reading.decimal_mark(sheet, rows, [table.values_at])
    columns = []
    groups = []
    for entries in series:
        own_rows = [rows[entry] for entry in entries]
        code, about = _describe(table, own_rows[0], tenor_unit_at, has_own_codes)
        if not reading.ignores(code):
            columns.append(read_column(sheet, code, own_rows, table.values_at, dates[entries], mark, shared | about))
            groups.append(" ".join(text_of(sheet.rows[own_rows[0]][i]) for i in parting).strip())
    by = " and ".join(f"the column '{table.headings[i]}'" for i in parting)
    return parted(columns, groups, by, sheet.place, reading)


def _find_table(sheet: Sheet, header: int, roles: Mapping[str, list[int]], values_at: int) -> _Table:
    """Of several columns for one role the first counts, unless another has SDMX's name for it."""
    column_of = {role: found[0] for role, found in roles.items() if role != "value" and found[0] != values_at}
    headings = sheet.rows[header]
    for role, preferred in (("date", "TIME_PERIOD"), ("series", "BBK_ID"), ("series", "KEY")):
        if preferred in headings:
            column_of[role] = headings.index(preferred)
    first_rows = sheet.rows[header + 1 : header + 3]
    for position in range(sheet.width):
        if first_rows and all(is_side(row[position]) for row in first_rows):
            column_of = {role: at for role, at in column_of.items() if at != position} | {"side": position}
    return _Table(sheet, header, values_at, column_of)


def _dates(table: _Table, rows: Sequence[int], reading: Reading) -> Dates:
    if "date" not in table.column_of:
        return np.full(len(rows), np.datetime64("NaT", "D"))
    cells = [table.cell(row, "date") for row in rows]
    return read_dates(cells, reading.settings.date_order, lambda i: table.sheet.at(rows[i]), history=True)


def _entries_by_series(table: _Table, rows: Sequence[int], more_keys: list[int]) -> list[list[int]]:
    """For each series, its positions in `rows`. The columns `more_keys` tell series apart besides the usual ones."""
    usual_keys = [table.column_of[role] for role in _KEYS if role in table.column_of]
    keys = usual_keys + more_keys
    entries: dict[tuple[Cell, ...], list[int]] = defaultdict(list)
    for entry, row in enumerate(rows):
        cells = table.sheet.rows[row]
        entries[tuple(cells[i] for i in keys)].append(entry)
    return list(entries.values())


def _has_own_codes(table: _Table, first_rows: Sequence[int]) -> bool:
    """Whether the column of series has another code for each of them. `first_rows` has a row of each."""
    if "series" not in table.column_of:
        return False
    roles = [role for role in ("series", "side") if role in table.column_of]
    return len({tuple(table.cell(row, role) for role in roles) for row in first_rows}) == len(first_rows)


def _shared_facts(table: _Table) -> dict[str, str]:
    """What holds for all the table's series, under the keys of `Column.about`."""
    headings = table.headings
    about = {
        "context": table.sheet.text_above(table.header),
        "heading": headings[table.values_at],
        "corner": headings[table.column_of["tenor"]] if "tenor" in table.column_of else "",
    }
    if "vintage" in table.column_of:
        about["provider"] = "fred"
    if headings[: len(_OWN_OUTPUT)] == _OWN_OUTPUT:
        about |= {"unit": "decimal", "corner": "years"}
    return about


def _describe(table: _Table, row: int, tenor_unit_at: int | None, has_own_codes: bool) -> tuple[str, dict[str, str]]:
    """The code of the series that a row belongs to, and what the row says of it."""
    about = {fact: text_of(table.cell(row, fact)) for fact in _FACTS if fact in table.column_of}
    if tenor_unit_at is not None and bare_number(about["tenor"]):
        about["tenor"] += text_of(table.sheet.rows[row][tenor_unit_at])
    code = text_of(table.cell(row, "series")) if "series" in table.column_of else ""
    if "tenor" in about and not (code and has_own_codes):
        # The series column, if any, names a kind of instrument or a curve, and not one rate.
        about["title"] = f"{code} {about.get('title', '')}"
        parts = [about.get("curve"), code or about.get("quote"), about["tenor"]]
        code = " ".join(filter(None, parts))
    return code or series_in_name(table.sheet.file), about


def _tenor_unit_column(table: _Table, rows: Sequence[int]) -> int | None:
    """The column, if any, that holds the M or Y of each tenor."""
    if "tenor" not in table.column_of:
        return None
    for position, heading in enumerate(table.headings):
        is_headed_so = re.search(r"unit|einheit|period|tenor|term|maturity", plain(heading))
        if is_headed_so and is_tenor_unit(text_of(table.sheet.rows[rows[0]][position])):
            return position
    return None


def _value_columns(sheet: Sheet, header: int, candidates: Sequence[int], reading: Reading) -> list[int]:
    """The one among the `candidates` that holds the rates, or else the bid and the ask. Two others are refused."""
    names = [text_of(cell) for cell in sheet.rows[header]]
    if "OBS_VALUE" in names:
        return [names.index("OBS_VALUE")]
    body = sheet.rows[header + 1 : header + 200]
    numeric = [i for i in candidates if any(is_number(row[i]) for row in body) and not reading.ignores(names[i])]
    sides = {i: side_in(names[i]) for i in numeric}
    one_way = [i for i in numeric if sides[i] not in ("bid", "ask")]
    if not one_way and sorted(map(str, sides.values())) == ["ask", "bid"]:
        return numeric
    numeric = one_way or numeric
    if len(numeric) > 1:
        raise InputError(
            f"{sheet.at(header)}: both '{names[numeric[0]]}' and '{names[numeric[1]]}' could hold the rates. "
            "Remove one, or give it `quote: ignore` under market.series."
        )
    return [(numeric or candidates)[-1]]


def _data_rows(table: _Table) -> list[int]:
    """The rows under the heading, without repeated headings and notes. Any other row with a value is refused."""
    sheet = table.sheet
    is_dated = "date" in table.column_of
    labels_at = table.column_of.get("date" if is_dated else "tenor", table.values_at)
    width = max(position for position, heading in enumerate(table.headings) if heading) + 1
    rows = []
    for row in range(table.header + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        label = text_of(cells[labels_at])
        value = cells[table.values_at]
        may_be_note = value == "" and len(label) >= 12  # such as "Extrapolated after 20 years"
        is_data = is_date(label, bare=True) if is_dated else _is_tenor(label) and not may_be_note
        if is_data:
            if any(map(is_number, cells[width:])):
                remedy = "Name every column that holds numbers, and give each table its own file or sheet"
                if sheet.separator == ",":
                    remedy = "If commas serve as both separator and decimal mark, save the file with semicolons"
                raise InputError(f"{sheet.at(row)}: it has more cells than the heading. {remedy}.")
            rows.append(row)
        elif is_number(value) and not _REMARK.match(text_of(cells[0])):
            wanted = "a date. Write it like 2025-12-31" if is_dated else "a tenor. Write it like 3M or 10Y"
            raise InputError(f"{sheet.at(row)}: '{label[:40]}' is not {wanted}.")
    return rows


def _latest_vintages(table: _Table, rows: list[int], reading: Reading) -> list[int]:
    """A row for each date: of its vintages the last one published by the valuation date, or else the first."""
    as_of = str(reading.as_of or "9999")
    published = {row: str(table.cell(row, "vintage")) for row in rows}  # ISO dates, which sort as text
    dates_at = table.column_of.get("date", 0)
    chosen: dict[Cell, int] = {}
    for row in sorted(rows, key=lambda row: published[row]):
        day = table.sheet.rows[row][dates_at]
        if day not in chosen or published[row] <= as_of:
            chosen[day] = row
    if len(chosen) < len(rows):
        message = "some dates have several vintages; the last one known on the valuation date is read."
        reading.findings.append(Finding("note", "vintages", table.sheet.place, message))
    return sorted(chosen.values())


def _is_tenor(label: Cell) -> bool:
    return bool(tenor_label(text_of(label)) or bare_number(text_of(label)))


def undated_columns(sheet: Sheet, reading: Reading) -> list[Column] | None:
    """One curve without dates: tenors and rates side by side under any heading or none, or one row above the other."""
    used = [i for i in range(min(sheet.width, 300)) if any(row[i] != "" for row in sheet.rows[:300])]
    if len(used) == 2:
        tenors_at, rates_at = used
        points = [
            row for row, cells in enumerate(sheet.rows) if _is_tenor(cells[tenors_at]) and is_number(cells[rates_at])
        ]
        if len(points) > 1:
            return _side_by_side(sheet, points[0], tenors_at, rates_at, reading)
    if len(sheet.rows) == 2 and sheet.width > 2 and not sheet.transposed:
        return undated_columns(sheet.transpose(0), reading)
    return _by_currency(sheet, used, reading)


def _by_currency(sheet: Sheet, used: Sequence[int], reading: Reading) -> list[Column] | None:
    """The curves of a table with tenors down and a currency above each further column."""
    if len(used) < 3:
        return None
    tenors_at, *rates_at = used
    start = next((row for row, cells in enumerate(sheet.rows[:300]) if _is_tenor(cells[tenors_at])), 0)
    currencies = [currency_in(text_of(sheet.rows[start - 1][position])) for position in rates_at]
    if start == 0 or not all(currencies) or len(set(currencies)) < len(currencies):
        return None
    if "tenor" not in roles_of(sheet.rows[start - 1]):
        return None
    curves = [long_columns(sheet, start - 1, {"tenor": [tenors_at], "value": [at]}, reading) for at in rates_at]
    columns = [column for curve in curves for column in curve]
    names = [currency for curve, currency in zip(curves, currencies, strict=True) for _ in curve]
    return parted(columns, names, "the headings of its columns", sheet.place, reading)


def _side_by_side(sheet: Sheet, start: int, tenors_at: int, rates_at: int, reading: Reading) -> list[Column] | None:
    """The curve whose first point is in the row `start`, or None if it is headed as discount factors."""
    roles = {"tenor": [tenors_at], "value": [rates_at]}
    header = start - 1
    if start > 0 and sheet.rows[header][tenors_at] != "" and sheet.rows[header][rates_at] != "":
        if "discount" in plain(sheet.rows[header][rates_at]):
            return None
        return long_columns(sheet, header, roles, reading)

    headings: list[Cell] = [""] * sheet.width
    headings[tenors_at] = "tenor"
    headings[rates_at] = "rate"
    rows = [*sheet.rows[:start], headings, *sheet.rows[start:]]
    numbers = [*sheet.numbers[:start], 0, *sheet.numbers[start:]]
    return long_columns(replace(sheet, rows=rows, numbers=numbers), start, roles, reading)
