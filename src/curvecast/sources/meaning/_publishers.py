"""Series that have no code, and are known by their headings: exchange rates, and Shiller's data."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecast.sources.catalogue import Meaning, exchange_rate
from curvecast.sources.layout import CURRENCY_CODES, Column, Reading

SHILLER = "shiller"
_SHILLER_HEADINGS = {"SP500", "DIVIDEND", "EARNINGS"}
_MAJOR_CURRENCIES = {"USD", "JPY", "GBP", "CHF", "DKK"}
_KRONER_PER_EURO = 7.46038  # Denmark's central rate in ERM II
_KRONE_BAND = 0.0225
_PAIR = re.compile(rf"({CURRENCY_CODES})[/_ -]?({CURRENCY_CODES})(?:=[A-Z]*|(?: [A-Z]{{3,4}})? CURNCY)?")


def reference_rates(columns: Sequence[Column], reading: Reading) -> dict[Column, Meaning]:
    """The meanings of the ECB's euro reference rates, with a note; nothing for any other table."""
    currencies = [column for column in columns if re.fullmatch("[A-Za-z]{3}", column.code)]
    if not currencies or not _are_per_euro(currencies):
        return {}
    message = (
        "these are the ECB's reference rates: the price of one euro in each currency. If not, give each its pair "
        "under market.series."
    )
    reading.assume(columns[0].sheet.place, message)
    return {column: exchange_rate("EUR", column.code.upper(), "ecb") for column in currencies}


def _are_per_euro(currencies: Sequence[Column]) -> bool:
    """By the ECB's name for the file. Under another name, the krone's peg shows what the rates are against."""
    by_code = {column.code.upper(): column for column in currencies}
    if "EUR" in by_code:
        return False
    if "eurofxref" in currencies[0].sheet.file.lower():
        return True
    if not by_code.keys() >= _MAJOR_CURRENCIES:
        return False
    return bool(abs(np.median(by_code["DKK"].values) / _KRONER_PER_EURO - 1) < _KRONE_BAND)


def named_pair(column: Column, otherwise: Meaning, reading: Reading) -> Meaning | None:
    """The meaning of a column headed like EUR/USD or EURUSD, with a note on its direction.

    Where it would `otherwise` be a price, it stays one, so that it can be held and modelled like its neighbours.
    """
    match = _PAIR.fullmatch(column.code.upper())
    if not match or match[1] == match[2]:
        return None
    meaning = exchange_rate(match[1], match[2])
    if column.code not in reading.settings.series:
        message = f"it is read as the price of one {match[1]} in {match[2]}. If not, give its pair under market.series."
        reading.assume(column.code, message)
    return replace(meaning, quote="price") if otherwise.quote == "price" else meaning


def with_provider(columns: Sequence[Column]) -> list[Column]:
    """The columns, marked as Shiller's if they are. His are monthly averages, with 0 for a missing value."""
    if not {column.code.upper() for column in columns} >= _SHILLER_HEADINGS:
        return list(columns)
    return [replace(column, about={**column.about, "provider": SHILLER}) for column in columns]
