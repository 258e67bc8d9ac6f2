"""EIOPA's monthly risk-free rates: the workbook, a sheet of it saved as text, and the files that come with it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import EIOPA_SHEETS, Sheet, SourceFile, is_number, read_dates, read_numbers, text_of
from curvecast.sources.layout._column import Column, Reading, read_column
from curvecast.sources.layout._curve_groups import first_few
from curvecast.sources.layout._headings import plain

PUBLISHED_CURVE = "eiopa"
# It begins with the country, or until October 2015 with the currency. Day, month and year follow.
_IDENTIFIER = re.compile(r"([A-Z]{2,3})_(\d\d?)_(\d\d?)_(\d{4})_")
_PARAMETERS = ("Coupon_freq", "LLP", "UFR", "alpha", "CRA", "VA")
_COUNTRY_CODES = {"GBP": ("GB", "UK"), "EUR": ()}  # where the currency's first two letters are not its country's
_COUNTRIES = {
    "EUR": "euro", "BGN": "bulgaria", "HRK": "croatia", "CZK": "czech republic|czechia", "DKK": "denmark",
    "HUF": "hungary", "ISK": "iceland", "NOK": "norway", "PLN": "poland", "RON": "romania", "RUB": "russia",
    "SEK": "sweden", "CHF": "switzerland", "GBP": "united kingdom", "AUD": "australia", "BRL": "brazil",
    "CAD": "canada", "CLP": "chile", "CNY": "china", "COP": "colombia", "HKD": "hong kong", "INR": "india",
    "JPY": "japan", "MYR": "malaysia", "MXN": "mexico", "NZD": "new zealand", "SGD": "singapore",
    "ZAR": "south africa", "KRW": "south korea", "TWD": "taiwan", "THB": "thailand", "TRY": "turkey|turkiye",
    "USD": "united states",
}  # fmt: skip
_HEAD_ROWS = 8


def without_companions(files: Sequence[SourceFile], reading: Reading) -> list[SourceFile]:
    """The files without those that EIOPA publishes beside its term structures, such as the VA's portfolios."""
    names = {file: plain(PurePosixPath(file.name).name) for file in files}
    eiopas = [file for file in files if names[file].startswith("eiopa rfr")]
    if not any("term structures" in names[file] for file in eiopas):
        return list(files)
    companions = [file for file in eiopas if re.search(r"\b(pd cod|qb sw|va portfolios?|pdf)\b", names[file])]
    if companions:
        others = first_few([PurePosixPath(file.name).name for file in companions])
        message = f"of EIOPA's files only the term structures are read, and not {others}."
        reading.findings.append(Finding("note", "not read", companions[0].name.partition("/")[0], message))
    return [file for file in files if file not in companions]


def is_eiopas(sheet: Sheet) -> bool:
    """Whether a sheet is one of EIOPA's term structures: by its name, its identifiers or its row of countries."""
    return sheet.name in EIOPA_SHEETS or bool(_identifiers(sheet)) or _is_bare_copy(sheet)


def eiopa_columns(sheet: Sheet, reading: Reading) -> list[Column]:
    """One currency's spot rates, as a series of one value for each tenor."""
    currency = reading.settings.currency or "EUR"
    if not reading.settings.currency:
        reading.assume(sheet.file, "the euro's curve is read. For another, give --currency.")
    identifiers = _identifiers(sheet)
    position = _position_of(sheet, currency, identifiers)
    labels = _labels(sheet, len(sheet.rows))
    tenors = {row: label for row, label in enumerate(labels) if label.isdigit()}
    if position is None or not tenors:
        raise InputError(f"{sheet.place}: it has no curve for {currency}. Check --currency.")
    mark = reading.decimal_mark(sheet, list(tenors), [position]) if sheet.separator else "point"
    about = {"unit": "decimal", "quote": "zero", "compounding": "annual", "currency": currency, "corner": "years"}

    if position in identifiers:
        _, day, month, year = identifiers[position].groups()
        dates = read_dates([f"{year}-{month}-{day}"], None, lambda _: sheet.place)
        parameters = _parameters(sheet, labels, position, mark)
        about |= {"provider": "eiopa", "curve": PUBLISHED_CURVE}
        has_va = sheet.name == EIOPA_SHEETS[1] if sheet.name in EIOPA_SHEETS else bool(parameters.get("va"))
        name = f"{currency} {'with' if has_va else 'no'} VA"
    else:
        dates = np.array(["NaT"], dtype="datetime64[D]")
        parameters = {}
        del about["unit"]  # a copy may have been rescaled
        name = currency
        message = (
            "its columns are EIOPA's, so these are annually compounded zero rates. Without the rows of the date, "
            "UFR and LLP they count as market rates; to value liabilities on them, give the whole sheet."
        )
        reading.assume(sheet.place, message, doubtful=True)
    columns = [
        read_column(sheet, f"{name} {tenor}Y", [row], position, dates, mark, about | {"tenor": tenor})
        for row, tenor in tenors.items()
    ]
    return [replace(column, eiopa=parameters) for column in columns]


def _labels(sheet: Sheet, count: int) -> list[str]:
    """The labels of the first rows, which stand in the first two columns that are used. A year is a whole number."""
    rows = sheet.rows[:count]
    first = next((i for i in range(sheet.width) if any(cells[i] != "" for cells in rows)), 0)
    labels = [next((text_of(cell) for cell in cells[first : first + 2] if cell != ""), "") for cells in rows]
    return [re.sub(r"(?<=\d)[.,]0+$", "", label) for label in labels]


def _identifiers(sheet: Sheet) -> dict[int, re.Match[str]]:
    """Each curve's identifier, by its column."""
    cells = ((position, cell) for row in sheet.rows[:_HEAD_ROWS] for position, cell in enumerate(row[:300]))
    texts = ((position, cell) for position, cell in cells if isinstance(cell, str))
    return {position: match for position, text in texts if (match := _IDENTIFIER.match(text))}


def _columns_named(sheet: Sheet, countries: str) -> list[int]:
    rows = sheet.rows[:_HEAD_ROWS]
    return [i for row in rows for i, cell in enumerate(row[:300]) if re.fullmatch(countries, plain(cell))]


def _is_bare_copy(sheet: Sheet) -> bool:
    """Whether the columns are the euro and further countries, and the rows the years from 1 on."""
    if [label for label in _labels(sheet, 40) if label.isdigit()][:3] != ["1", "2", "3"]:
        return False
    return bool(_columns_named(sheet, "euro")) and len(_columns_named(sheet, "|".join(_COUNTRIES.values()))) > 1


def _position_of(sheet: Sheet, currency: str, identifiers: dict[int, re.Match[str]]) -> int | None:
    """The column of a currency's curve. Of several in one currency, that of its home country counts."""
    named = _columns_named(sheet, _COUNTRIES[currency]) if currency in _COUNTRIES else []
    if not identifiers:
        return named[0] if named else None
    codes = (currency, *_COUNTRY_CODES.get(currency, (currency[:2],)))
    coded = [position for position, identifier in identifiers.items() if identifier[1] in codes]
    at_home = [position for position in coded if position in named]
    return next(iter(at_home or coded), None)


def _parameters(sheet: Sheet, labels: Sequence[str], position: int, mark: str | None) -> dict[str, float]:
    """The numbers above a curve, as printed, by their labels in lower case."""
    rows = [row for row, label in enumerate(labels) if label in _PARAMETERS and is_number(sheet.rows[row][position])]
    numbers = read_numbers([sheet.rows[row][position] for row in rows], mark, lambda i: sheet.at(rows[i]))
    return {labels[row].lower(): float(np.round(value, 9)) for row, value in zip(rows, numbers.values, strict=True)}
