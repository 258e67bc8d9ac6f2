"""Several curves in one file, told apart by a column of text, a row of headings or the names of sheets."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

from curvecast.sources.catalogue import look_up
from curvecast.sources.formats import Cell, Sheet, text_of
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._headings import bare_number, filled_from_left, plain, stated_quote, tenor_label

CURRENCY_CODES = (
    "EUR|USD|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|TRY|RUB|CNY|HKD|SGD|KRW|TWD"
    "|INR|IDR|MYR|THB|ILS|ZAR|BRL|MXN|CLP|COP"
)
_CURRENCY = re.compile(rf"(?<![A-Za-z])({CURRENCY_CODES})(?![A-Za-z])")
_OWNER = re.compile(r"(country|issuer|region|rating|sector|scenario)( \w+)?|(ref )?area|land|pays|emittent")
_INSTRUMENT = re.compile(r"\b(cash|mm|money|depo|t?bill|note|bond|irs|fut|basis|overnight)|ibor")


def parted(columns: Sequence[Column], names: Sequence[str], by: str, place: str, reading: Reading) -> list[Column]:
    """As `in_groups`, with a warning if that makes several curves. `by` says in words what parts them."""
    named = zip(columns, names, strict=True)
    curve_groups = [name for column, name in named if name and not look_up(column.code) and _has_tenor(column)]
    distinct = list(dict.fromkeys(curve_groups))
    if len(distinct) > 1:
        message = f"its rates are kept apart by {by}: {first_few(distinct)}. Choose the curve with curve.name."
        reading.assume(place, message, doubtful=True)
    return in_groups(columns, names, reading)


def _has_tenor(column: Column) -> bool:
    tenor = column.about.get("tenor", column.code)
    return bool(tenor_label(tenor) or bare_number(tenor))


def in_groups(columns: Sequence[Column], names: Sequence[str], reading: Reading) -> list[Column]:
    """Each column under its group's name, which then leads the name of its curve.

    `names` has a group for each column, or is empty there.
    """
    grouped = []
    for column, name in zip(columns, names, strict=True):
        if not name or look_up(column.code):
            grouped.append(column)
            continue
        code = column.code
        about = dict(column.about)
        about["group"] = f"{name} {about.get('group', '')}".strip()
        if _CURRENCY.fullmatch(name):
            about["currency"] = name
        if _has_tenor(column) and code not in reading.settings.series:
            about.setdefault("tenor", code)
            is_in_code = name in code.split() or name in plain(code).split()
            code = code if is_in_code else f"{name} {code}"
        if not reading.ignores(code):
            grouped.append(replace(column, code=code, about=about))
    return grouped


def first_few(names: Sequence[str]) -> str:
    """Up to six names, for a message."""
    listed = ", ".join(names[:6])
    return f"{listed} and more" if len(names) > 6 else listed


def parting_columns(sheet: Sheet, header: int, rows: Sequence[int], column_of: Mapping[str, int]) -> list[int]:
    """The columns of a long table whose text says whose rate a row is, and varies within a curve.

    `column_of` gives the position of each role that `roles_of` found.
    """
    curve_column = column_of.get("curve")
    keys = [column_of.get(role) for role in ("curve", "date", "tenor", "series")]
    found = []
    for position, heading in enumerate(sheet.rows[header]):
        if position in keys:
            continue
        is_quote = position == column_of.get("quote")
        names_owner = position == column_of.get("currency") or _OWNER.fullmatch(plain(heading))
        holds_currency = _CURRENCY.fullmatch(text_of(sheet.rows[rows[0]][position]))
        if not (is_quote or names_owner or holds_currency):
            continue
        texts_by_curve: dict[Cell, set[str]] = defaultdict(set)
        for row in rows:
            cells = sheet.rows[row]
            if cells[position] != "":
                curve = "" if curve_column is None else cells[curve_column]
                texts_by_curve[curve].add(text_of(cells[position]))
        varies = any(len(texts) > 1 for texts in texts_by_curve.values())
        # Deposits and swaps are parts of one curve.
        names_instruments = is_quote and any(map(_is_instrument, chain(*texts_by_curve.values())))
        if varies and not names_instruments:
            found.append(position)
    return found


def _is_instrument(text: str) -> bool:
    return bool(stated_quote(text) or _INSTRUMENT.search(plain(text)))


def heading_groups(sheet: Sheet, header: int, start: int, positions: Sequence[int]) -> list[str] | None:
    """A group's name for each of a wide table's columns, from a row such as `,EUR,,USD,` above the row `start`.

    Currencies count, and so do any names under which the tenors start again.
    """
    tenors = [_tenor_or_zero(text_of(sheet.rows[header][position])) for position in positions]
    for row in range(max(header - 8, 0), start):
        cells = [text_of(sheet.rows[row][position]) for position in positions]
        if row == header or len(set(cells) - {""}) < 2 or not cells[0]:
            continue
        names = filled_from_left(cells)
        if _tenors_start_again(names, tenors) or all(map(_CURRENCY.fullmatch, names)):
            return names
    return None


def _tenor_or_zero(heading: str) -> float:
    label = tenor_label(heading)
    return label.years if label else bare_number(heading) or 0


def _tenors_start_again(names: Sequence[str], tenors: list[float]) -> bool:
    """Whether the names come in runs, and each new one begins at a tenor no longer than the one before it."""
    if not all(tenors) or tenors == sorted(tenors, reverse=True):
        return False
    changes = [i for i in range(1, len(names)) if names[i] != names[i - 1]]
    return 2 * len(changes) < len(names) and all(tenors[i] <= tenors[i - 1] for i in changes)


def by_sheet(tables: list[list[Column]], reading: Reading) -> list[list[Column]]:
    """A workbook's tables, each in a group of its own if their sheets are named after different currencies."""
    currencies = [currency_in(table[0].sheet.name) for table in tables]
    if len(set(currencies) - {""}) < 2:
        return tables
    columns = [column for table in tables for column in table]
    names = [currency for table, currency in zip(tables, currencies, strict=True) for _ in table]
    columns = parted(columns, names, "the names of its sheets", columns[0].sheet.file, reading)
    return [[column for column in columns if column.sheet is table[0].sheet] for table in tables]


def currency_in(name: str) -> str:
    """The code of the one currency in a name, or nothing."""
    codes = _CURRENCY.findall(name.upper())
    return codes[0] if len(codes) == 1 else ""
