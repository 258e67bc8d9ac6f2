"""A row per observation, with a column that says of which series; and one curve without dates."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from curvecast._numeric import Dates
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import Cell, Sheet, check_series, is_date, is_number, read_dates, text_of
from curvecast.sources.layout._column import Column, Reading, read_column
from curvecast.sources.layout._curve_groups import in_groups, parting_columns
from curvecast.sources.layout._headings import bare_number, is_tenor_unit, plain, tenor_label
from curvecast.sources.layout._wide import series_in_name

_FACTS = ("tenor", "curve", "quote", "compounding", "currency", "unit", "title")
_OWN_OUTPUT = ["date", "series", "tenor", "quote", "compounding", "value"]


def long_columns(sheet: Sheet, header: int, roles: Mapping[str, list[int]], reading: Reading) -> list[Column]:
    names = [text_of(cell) for cell in sheet.rows[header]]
    value = _value_column(sheet, header, roles["value"], reading)
    at = {role: found[0] for role, found in roles.items() if role != "value" and found[0] != value}
    for role, preferred in (("date", "TIME_PERIOD"), ("series", "BBK_ID"), ("series", "KEY")):
        if preferred in names:
            at[role] = names.index(preferred)
    rows = _data_rows(sheet, header, at.get("date", at.get("tenor", value)), value, "date" in at)
    if "vintage" in at:
        rows = _latest_vintages(sheet, rows, at, reading)
    if not rows:
        raise InputError(f"{sheet.at(header)}: no data follows this heading. Save or download the file again.")
    dates = _undated(len(rows))
    if "date" in at:
        dates = read_dates(
            [sheet.rows[row][at["date"]] for row in rows],
            reading.settings.date_order,
            lambda i: sheet.at(rows[i]),
            history=True,
        )
    keys = [at[role] for role in ("curve", "series", "tenor", "quote", "currency") if role in at]
    parting, tenor_unit = parting_columns(sheet, header, rows, at), _tenor_units(sheet, header, rows, at)
    keys += parting + tenor_unit
    groups: dict[tuple[Cell, ...], list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        groups[tuple(sheet.rows[row][i] for i in keys)].append(number)
    check_series(sheet.place, len(groups))
    context = sheet.text_above(header)
    shared = {"context": context, "heading": names[value], "corner": names[at["tenor"]] if "tenor" in at else ""}
    if "vintage" in at:
        shared["provider"] = "fred"
    if names[:6] == _OWN_OUTPUT:
        shared |= {"unit": "decimal", "corner": "years"}
    mark, columns = reading.decimal_mark(sheet, rows, [value]), []
    owners = []
    for members in groups.values():
        cells = sheet.rows[rows[members[0]]]
        about = shared | {fact: text_of(cells[at[fact]]) for fact in _FACTS if fact in at}
        if tenor_unit and bare_number(about["tenor"]):
            about["tenor"] += text_of(cells[tenor_unit[0]])
        code = text_of(cells[at["series"]]) if "series" in at else ""
        if "tenor" in at and len({key[keys.index(at["series"])] for key in groups} if code else ()) < len(groups):
            # The series column, if any, names a kind of instrument or a curve, and not one rate.
            about["title"] = f"{code} {about.get('title', '')}"
            code = " ".join(filter(None, [about.get("curve"), code or about.get("quote"), about["tenor"]]))
        code = code or series_in_name(sheet.file)
        if not reading.ignores(code):
            columns.append(read_column(sheet, code, [rows[i] for i in members], value, dates[members], mark, about))
            owners.append(" ".join(text_of(cells[i]) for i in parting).strip())
    by = " and ".join(f"the column '{names[i]}'" for i in parting)
    return in_groups(columns, owners, by, sheet.place, reading)


def _tenor_units(sheet: Sheet, header: int, rows: Sequence[int], at: Mapping[str, int]) -> list[int]:
    """The column, if any, that holds the M or Y of each tenor."""
    return [
        i
        for i, heading in enumerate(sheet.rows[header])
        if "tenor" in at
        and re.search(r"unit|einheit|period|tenor|term|maturity", plain(heading))
        and is_tenor_unit(text_of(sheet.rows[rows[0]][i]))
    ][:1]


def _value_column(sheet: Sheet, header: int, candidates: Sequence[int], reading: Reading) -> int:
    names = [text_of(cell) for cell in sheet.rows[header]]
    if "OBS_VALUE" in names:
        return names.index("OBS_VALUE")
    body = sheet.rows[header + 1 : header + 200]
    numeric = [i for i in candidates if any(is_number(row[i]) for row in body) and not reading.ignores(names[i])]
    if len(numeric) > 1:
        raise InputError(
            f"{sheet.at(header)}: both '{names[numeric[0]]}' and '{names[numeric[1]]}' could hold the rates. "
            "Remove one, or give it `quote: ignore` under market.series."
        )
    return (numeric or candidates)[-1]


def _data_rows(sheet: Sheet, header: int, key: int, value: int, dated: bool) -> list[int]:
    """The rows under the heading, without repeated headings and notes."""
    heading, rows = sheet.rows[header], []
    width = max(i for i, cell in enumerate(heading) if cell != "") + 1
    for row in range(header + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        label = text_of(cells[key])
        if is_date(label, True) if dated else (_is_tenor(label) and (cells[value] != "" or len(label) < 12)):
            if any(map(is_number, cells[width:])):
                raise InputError(
                    f"{sheet.at(row)}: it has more cells than the heading. If commas serve as both separator "
                    "and decimal mark, save the file with semicolons."
                )
            rows.append(row)
        elif is_number(cells[value]) and not re.match(
            r"(?i)#|(source|quelle|note|total|sum|average|mean)", text_of(cells[0])
        ):
            wanted = "a date. Write it like 2025-12-31" if dated else "a tenor. Write it like 3M or 10Y"
            raise InputError(f"{sheet.at(row)}: '{label[:40]}' is not {wanted}.")
    return rows


def _latest_vintages(sheet: Sheet, rows: list[int], at: Mapping[str, int], reading: Reading) -> list[int]:
    """Of a date's vintages the last one published by the valuation date, or else the first."""
    known, chosen = str(reading.as_of or "9999"), dict[Cell, int]()
    for row in sorted(rows, key=lambda row: str(sheet.rows[row][at["vintage"]])):
        day = sheet.rows[row][at.get("date", 0)]
        if day not in chosen or str(sheet.rows[row][at["vintage"]]) <= known:
            chosen[day] = row
    if len(chosen) < len(rows):
        message = "some dates have several vintages; the last one known on the valuation date is read."
        reading.findings.append(Finding("note", "vintages", sheet.place, message))
    return sorted(chosen.values())


def _is_tenor(label: Cell) -> bool:
    return bool(tenor_label(text_of(label)) or bare_number(text_of(label)))


def _undated(count: int) -> Dates:
    return np.full(count, np.datetime64("NaT"), dtype="datetime64[D]")


def undated_columns(sheet: Sheet, reading: Reading) -> list[Column] | None:
    """Tenors and rates side by side under any heading or none, or one row above the other."""
    used = [i for i in range(min(sheet.width, 300)) if any(row[i] != "" for row in sheet.rows[:300])]
    pairs = [
        row
        for row, cells in enumerate(sheet.rows)
        if len(used) == 2 and _is_tenor(cells[used[0]]) and is_number(cells[used[1]])
    ]
    if len(pairs) > 1:
        blank: list[Cell] = ["tenor" if i == used[0] else "rate" if i == used[1] else "" for i in range(sheet.width)]
        header = max(pairs[0] - 1, 0)
        if not pairs[0] or "" in (sheet.rows[header][i] for i in used):
            header = pairs[0]
            rows = [*sheet.rows[:header], blank, *sheet.rows[header:]]
            sheet = Sheet(
                sheet.file,
                sheet.name,
                rows,
                [*sheet.numbers[:header], 0, *sheet.numbers[header:]],
                sheet.separator,
                sheet.transposed,
            )
        elif "discount" in plain(sheet.rows[header][used[1]]):
            return None
        return long_columns(sheet, header, {"tenor": used[:1], "value": used[1:]}, reading)
    if len(sheet.rows) == 2 and sheet.width > 2 and not sheet.transposed:
        return undated_columns(sheet.transpose(0), reading)
    return None
