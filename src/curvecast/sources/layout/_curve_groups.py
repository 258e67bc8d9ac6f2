"""Several curves in one file, told apart by a column of text, a row of headings or the names of sheets."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from curvecast.sources._catalogue import look_up
from curvecast.sources.formats import Sheet, text_of
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._headings import bare_number, plain, stated_quote, tenor_label

_CURRENCY = re.compile(
    r"(?<![A-Za-z])(EUR|USD|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|TRY|RUB|CNY|HKD|SGD|KRW|TWD"
    r"|INR|IDR|MYR|THB|ILS|ZAR|BRL|MXN|CLP|COP)(?![A-Za-z])"
)
_OWNER = re.compile(r"(country|issuer|region|rating|sector|scenario)( \w+)?|(ref )?area|land|pays|emittent")
_INSTRUMENT = re.compile(r"\b(cash|mm|money|depo|t?bill|note|bond|irs|fut|basis|overnight)|ibor")


def in_groups(columns: Sequence[Column], names: Sequence[str], by: str, place: str, reading: Reading) -> list[Column]:
    """Each column under its group's name, which then leads the name of its curve."""
    result, parted = [], []
    for column, name in zip(columns, names, strict=True):
        if not name or look_up(column.code):
            result.append(column)
            continue
        about = {**column.about, "group": f"{name} {column.about.get('group', '')}".strip()}
        if _CURRENCY.fullmatch(name):
            about["currency"] = name
        code, tenor = column.code, about.get("tenor", column.code)
        if tenor_label(tenor) or bare_number(tenor):
            parted.append(name)
            if code not in reading.settings.series:
                code, about["tenor"] = code if name in code.split() else f"{name} {code}", tenor
        if not reading.ignores(code):
            result.append(replace(column, code=code, about=about))
    if len(found := list(dict.fromkeys(parted))) > 1:
        listed = ", ".join(found[:6]) + " and more" * (len(found) > 6)
        reading.assume(place, f"its rates are kept apart by {by}: {listed}. Choose the curve with curve.name.", True)
    return result


def parting_columns(sheet: Sheet, header: int, rows: Sequence[int], at: Mapping[str, int]) -> list[int]:
    """The columns of a long table whose text says whose rate a row is, and varies within a curve."""
    found, curve = [], at.get("curve")
    for i, heading in enumerate(sheet.rows[header]):
        if i in (curve, at.get("date"), at.get("tenor"), at.get("series")):
            continue
        owner = i == at.get("currency") or _OWNER.fullmatch(plain(heading))
        if not (owner or i == at.get("quote") or _CURRENCY.fullmatch(text_of(sheet.rows[rows[0]][i]))):
            continue
        pairs = {
            ("" if curve is None else sheet.rows[row][curve], text_of(sheet.rows[row][i]))
            for row in rows
            if sheet.rows[row][i] != ""
        }
        kinds = i == at.get("quote") and any(stated_quote(text) or _INSTRUMENT.search(plain(text)) for _, text in pairs)
        if len(pairs) > len({name for name, _ in pairs}) and not kinds:
            found.append(i)
    return found


def heading_groups(sheet: Sheet, header: int, start: int, positions: Sequence[int]) -> list[str] | None:
    """From a row such as `,EUR,,USD,`: currencies, or any names under which the tenors start again."""
    headings = [text_of(sheet.rows[header][i]) for i in positions]
    tenors = [label.years if (label := tenor_label(text)) else bare_number(text) or 0 for text in headings]
    for row in range(max(header - 8, 0), start):
        cells = [text_of(sheet.rows[row][i]) for i in positions]
        if row == header or len(set(cells) - {""}) < 2 or not cells[0]:
            continue
        names = _filled(cells)
        edges = [i for i in range(1, len(names)) if names[i] != names[i - 1]]
        again = all(tenors) and 2 * len(edges) < len(names) and all(tenors[i] <= tenors[i - 1] for i in edges)
        if (again and tenors != sorted(tenors, reverse=True)) or all(map(_CURRENCY.fullmatch, names)):
            return names
    return None


def _filled(cells: Iterable[str]) -> list[str]:
    """A merged cell holds its text in its first column."""
    names: list[str] = []
    for cell in cells:
        names.append(cell or names[-1])
    return names


def by_sheet(tables: list[list[Column]], reading: Reading) -> list[list[Column]]:
    """Sheets that are named after different currencies hold different curves."""
    found = [_CURRENCY.findall(table[0].sheet.name.upper()) for table in tables]
    names = [codes[0] if len(codes) == 1 else "" for codes in found]
    if len(set(names) - {""}) < 2:
        return tables
    columns = [column for table in tables for column in table]
    each = [name for table, name in zip(tables, names, strict=True) for _ in table]
    columns = in_groups(columns, each, "the names of its sheets", columns[0].sheet.file, reading)
    return [[column for column in columns if column.sheet is table[0].sheet] for table in tables]
