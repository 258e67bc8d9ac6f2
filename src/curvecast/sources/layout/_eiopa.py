"""EIOPA's monthly workbook of risk-free rates."""

import re
from dataclasses import replace

import numpy as np

from curvecast.errors import InputError
from curvecast.sources.formats import Sheet, read_dates, text_of
from curvecast.sources.layout._column import Column, Reading, read_column

PUBLISHED_CURVE = "eiopa"
_IDENTIFIER = re.compile(r"([A-Z]{2,3})_(\d\d?)_(\d\d?)_(\d{4})_")  # country, day, month and year
_PARAMETERS = ("Coupon_freq", "LLP", "UFR", "alpha", "CRA", "VA")
_COUNTRIES = {"USD": "US", "GBP": "GB UK", "CHF": "CH", "JPY": "JP", "EUR": "EUR"}


def eiopa_columns(sheet: Sheet, reading: Reading) -> list[Column]:
    """One currency's spot rates, as a series of one value for each tenor."""
    currency = reading.settings.currency or "EUR"
    if not reading.settings.currency:
        reading.assume(sheet.file, "the euro's curve is read. For another, give --currency.")
    found = _find_curve(sheet, currency)
    labels = [next((text_of(cell) for cell in cells[:2] if cell != ""), "") for cells in sheet.rows]
    tenors = {row: label for row, label in enumerate(labels) if label.isdigit()}
    if not (found and tenors):
        raise InputError(f"{sheet.place}: it has no curve for {currency}. Check --currency.")
    position, day = found
    dates = read_dates([day], None, lambda _: sheet.place)
    parameters = {
        label.lower(): float(np.round(value, 9))
        for label, cells in zip(labels, sheet.rows, strict=True)
        if label in _PARAMETERS and isinstance(value := cells[position], float)
    }
    about = {
        "provider": "eiopa",
        "unit": "decimal",
        "quote": "zero",
        "compounding": "annual",
        "currency": currency,
        "curve": PUBLISHED_CURVE,
        "corner": "years",
    }
    name = f"{currency} {sheet.name.removeprefix('RFR_spot_').replace('_', ' ')}"
    columns = [
        read_column(sheet, f"{name} {tenor}Y", [row], position, dates, "point", about | {"tenor": tenor})
        for row, tenor in tenors.items()
    ]
    return [replace(column, eiopa=parameters) for column in columns]


def _find_curve(sheet: Sheet, currency: str) -> tuple[int, str] | None:
    """The column of a currency's curve, and its date. Most currencies' first two letters name their country."""
    countries = _COUNTRIES.get(currency, currency[:2]).split()
    for cells in sheet.rows[:5]:
        for position, cell in enumerate(cells):
            if match := _IDENTIFIER.match(text_of(cell)):
                country, day, month, year = match.groups()
                if country in countries:
                    return position, f"{year}-{month}-{day}"
    return None
