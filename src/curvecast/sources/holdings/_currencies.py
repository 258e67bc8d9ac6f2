"""Nothing is converted, so a portfolio, its curves and the run must share one currency."""

import re

import pandas as pd

from curvecast.errors import InputError
from curvecast.sources._labels import plain
from curvecast.sources._market import Market
from curvecast.sources._numbers import is_missing
from curvecast.sources._sheet import Cell, text_of
from curvecast.sources.holdings._blocks import Block, is_error, row_text
from curvecast.sources.holdings._styles import shown_text
from curvecast.sources.holdings._wording import ANY_DOLLAR, DOLLARS, read_wording

_CURRENCY_HEADING = re.compile(r"\b(currency|ccy|curr?|crncy|\w*wa?e?hrung|whg|devises?|monnaie)\b|^currencycode$")
_NO_CURRENCY_HEADING = re.compile(r"\b(amount|value|rate|betrag|\w*wert|montant|valeur|hedged?|risk)\b")
_ISSUERS = {"treasury": "USD", "sofr": "USD", "ecb": "EUR", "bund": "EUR", "bundesbank": "EUR", "estr": "EUR"}
_ISSUERS |= {"euribor": "EUR", "sonia": "GBP", "gilt": "GBP", "saron": "CHF", "jgb": "JPY", "tona": "JPY"}
_REMEDY = "Currencies are not converted: give each currency its own run"


def is_currency_column(heading: Cell) -> bool:
    return bool(_CURRENCY_HEADING.search(plain(heading))) and not _NO_CURRENCY_HEADING.search(plain(heading))


def named_currencies(block: Block) -> dict[str, str]:
    """Each currency that a block's titles, headings, cells or formats name, and the first place that does."""
    sheet = block.sheet
    texts = {sheet.name: sheet.place}
    for row in block.titles + block.remarks:
        texts.setdefault(row_text(sheet, row), sheet.at(row))
    for name in ("amount", "market_value"):
        texts.setdefault(block.qualifier(name), sheet.at(block.header, name))
        for row, cell in zip(block.rows, block.cells(name), strict=True):
            number_format = block.formats.get((sheet.numbers[row], block.columns.get(name, -1)), "")
            texts.setdefault(shown_text(number_format), sheet.at(row, name))
            texts.setdefault(re.sub(r"[\d.,]", " ", text_of(cell)), sheet.at(row, name))
    found: dict[str, str] = {}
    for index, heading in enumerate(sheet.rows[block.header]):
        is_unit_column = heading == "" or plain(heading) in ("unit", "einheit", "unite")
        is_currency = is_currency_column(heading)
        for row in block.rows if is_currency or is_unit_column else ():
            cell = text_of(sheet.rows[row][index])
            place = sheet.at(row, text_of(heading))
            if is_currency and (is_error(cell) or not is_missing(cell)):
                found.setdefault(_currency_in_cell(cell, place), place)
            elif cell and not read_wording(cell).rest:
                texts.setdefault(cell, place)
    for text, place in texts.items():
        for currency in sorted(read_wording(text).currencies):
            found.setdefault(currency, place)
    return found


def _currency_in_cell(cell: str, place: str) -> str:
    wording = read_wording(cell)
    if len(wording.currencies) == 1 and not wording.scales and not wording.rest:
        return min(wording.currencies)
    if re.fullmatch("[A-Za-z]{3}", cell):
        return cell.upper()
    raise InputError(f"{place}: '{cell}' is not a currency. Write a code like EUR, and any unit in the heading.")


def one_currency(places: dict[str, str]) -> str:
    """The only currency among those named, or empty if there is none."""
    codes = [code for code in places if code != ANY_DOLLAR or not DOLLARS & places.keys()]
    if codes[1:]:
        raise InputError(
            f"{places[codes[1]]}: it is in {codes[1]}, but {places[codes[0]]} is in {codes[0]}. {_REMEDY}."
        )
    return codes[0] if codes else ""


def check_currencies(portfolio: pd.DataFrame, market: Market) -> None:
    """Raise `InputError` if a position, or the curve that an asset names, is not in the run's currency.

    That is `market.currency`, or the euro where nothing names one. Prices alone assume no currency. A curve's currency
    is told from its name, such as `usd-swap` or `treasury`.
    """
    if not market.currency and (market.quotes["curve"] == "").all():
        return
    currency = (market.currency or "EUR").upper()
    if "/" in currency:
        raise InputError(f"The rates are in several currencies ({currency}). Give one currency's files, or --currency.")
    run = f"the run is in {currency}" + ("" if market.currency else ", as the rate files name no currency")
    if "currency" in portfolio:
        accepted = ["", currency, ANY_DOLLAR] if currency in DOLLARS else ["", currency]
        foreign = portfolio[~portfolio["currency"].fillna("").isin(accepted)]
        if len(foreign):
            first = foreign.iloc[0]
            raise InputError(
                f"portfolio, position {first['id']}: it is in {first['currency']}, but {run}. {_REMEDY}, with its "
                "rates and --currency."
            )
    on_curves = portfolio[(portfolio["side"] == "asset") & (portfolio["kind"] != "equity")].drop_duplicates("curve")
    for position, curve in zip(on_curves["id"], on_curves["curve"], strict=True):
        named = read_wording(curve).currencies or {_ISSUERS[word] for word in plain(curve).split() if word in _ISSUERS}
        if named and currency not in named and not (ANY_DOLLAR in named and currency in DOLLARS):
            raise InputError(
                f"portfolio, position {position}: its curve '{curve}' is in {min(named)}, but {run}. {_REMEDY}."
            )
