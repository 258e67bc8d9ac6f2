"""EIOPA's monthly workbook of risk-free rates."""

import re

import numpy as np

from curvecast.errors import InputError
from curvecast.sources.formats import Sheet, read_dates, text_of
from curvecast.sources.layout._column import Column, Reading, read_column

PUBLISHED_CURVE = "eiopa"
_IDENTIFIER = re.compile(r"([A-Z]{2,3})_(\d\d?)_(\d\d?)_(\d{4})_")
_PARAMETERS = ("Coupon_freq", "LLP", "UFR", "alpha", "CRA", "VA")
_COUNTRIES = {"USD": "US", "GBP": "GB UK", "CHF": "CH", "JPY": "JP", "EUR": "EUR"}


def eiopa_columns(sheet: Sheet, reading: Reading) -> list[Column]:
    """One currency's spot rates. For most currencies, the code's first two letters name its country."""
    currency = reading.settings.currency or "EUR"
    if not reading.settings.currency:
        reading.assume(sheet.file, "the euro's curve is read. For another, give --currency.")
    countries = _COUNTRIES.get(currency, currency[:2]).split()
    found = [
        (position, match)
        for cells in sheet.rows[:5]
        for position, cell in enumerate(cells)
        if (match := _IDENTIFIER.match(text_of(cell))) and match[1] in countries
    ]
    labels = [next((text_of(cell) for cell in cells[:2] if cell != ""), "") for cells in sheet.rows]
    rows = [row for row, label in enumerate(labels) if label.isdigit()]
    if not (found and rows):
        raise InputError(f"{sheet.place}: it has no curve for {currency}. Check --currency.")
    position, match = found[0]
    dates = read_dates([f"{match[4]}-{match[3]}-{match[2]}"], None, lambda _: sheet.place)
    about = {
        "provider": "eiopa",
        "unit": "decimal",
        "quote": "zero",
        "compounding": "annual",
        "currency": currency,
        "curve": PUBLISHED_CURVE,
        "corner": "years",
    }
    for row, label in enumerate(labels):
        if label in _PARAMETERS and isinstance(value := sheet.rows[row][position], float):
            about[f"published {label.lower()}"] = repr(float(np.round(value, 9)))
    name = f"{currency} {sheet.name.removeprefix('RFR_spot_').replace('_', ' ')}"
    return [
        read_column(sheet, f"{name} {labels[row]}Y", [row], position, dates, "point", about | {"tenor": labels[row]})
        for row in rows
    ]
