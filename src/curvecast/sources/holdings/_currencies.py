"""Nothing is converted, so a portfolio, its curves and the run must share one currency."""

import re

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import is_of_kind
from curvecast.sources._market import Market
from curvecast.sources.formats import Sheet, is_missing, text_of
from curvecast.sources.holdings._blocks import Block, is_error, row_text
from curvecast.sources.holdings._money_names import may_be
from curvecast.sources.holdings._statements import heading_without_asides, read_statement
from curvecast.sources.holdings._styles import shown_text
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import plain

_CURRENCY_HEADING = re.compile(r"\b(currency|ccy|curr?|crncy|\w*wa?e?hrung|whg|devises?|monnaie)\b|^currencycode$")
_NO_CURRENCY_HEADING = re.compile(r"\b(amount|value|rate|betrag|\w*wert|montant|valeur|hedged?|risk)\b")
_NAME_HEADING = re.compile(r"\b(issuer|emittent|emetteur|counterparty|manager|owner|region|name|nom|by|curve|index)\b")
CURRENCY_SOURCE = "currency_source"  # the key in a portfolio's `attrs` for the place that names its currency
_ISSUERS = {"treasury": "USD", "sofr": "USD", "ecb": "EUR", "bund": "EUR", "bundesbank": "EUR", "estr": "EUR"}
_ISSUERS |= {"euribor": "EUR", "sonia": "GBP", "gilt": "GBP", "saron": "CHF", "jgb": "JPY", "tona": "JPY"}
_REMEDY = "Currencies are not converted: give each currency its own run"


def currency_columns(block: Block) -> list[int]:
    """The columns that give the positions' currencies, as their heading or most of their cells show."""
    found = []
    for index, heading in enumerate(map(plain, block.sheet.rows[block.header])):
        if index in block.columns.values() or not heading or _NO_CURRENCY_HEADING.search(heading):
            continue
        if _CURRENCY_HEADING.search(heading):
            found.append(index)
        elif not _NAME_HEADING.search(heading):
            cells = [text_of(block.sheet.rows[row][index]) for row in block.rows]
            filled = [cell for cell in cells if not is_missing(cell)][:200]  # a sample tells what a column holds
            if filled and 2 * sum(map(_is_currency, filled)) >= len(filled):
                found.append(index)
    return found


def named_currencies(block: Block, cover: list[Sheet], findings: list[Finding]) -> dict[str, str]:
    """Each currency that a block's amounts are said to be in, and the first place and words that say so.

    A mere mention, as in `USD bonds`, counts only where nothing states a currency. Of the `cover`, the file's sheets
    of text alone, only statements count.
    """
    sheet = block.sheet
    texts = {sheet.name: sheet.place}
    for row in block.titles + block.remarks:
        texts.setdefault(row_text(sheet, row), sheet.at(row))
    stated = _currencies_in_columns(block)
    for page in cover:
        for row in range(len(page.rows)):
            for currency in sorted(read_statement(row_text(page, row)).currencies):
                stated.setdefault(currency, _quoted(page.at(row), row_text(page, row)))
    mentioned: dict[str, str] = {}
    in_names: dict[str, str] = {}
    for text, place in texts.items():
        statement = read_statement(text)
        for currency in sorted(statement.currencies):
            stated.setdefault(currency, _quoted(place, text))
        for currency in sorted(statement.mentioned_currencies):
            mentioned.setdefault(currency, _quoted(place, text))
        for currency in sorted(statement.name_currencies - {"EUR"}):
            in_names.setdefault(currency, _quoted(place, text))
        if re.search(rf"\b{statement.unknown_unit.upper()}\b", text) and len(statement.unknown_unit) == 3:
            stated.setdefault(statement.unknown_unit.upper(), _quoted(place, text))
        elif statement.unknown_unit:
            message = f"'{statement.unknown_unit}' is no unit or currency that is known, and changes no number."
            findings.append(Finding("warning", "not read", _quoted(place, text), message))
    found = stated or mentioned
    for currency, place in (mentioned if found else in_names).items():
        if not any(may_be(currency, code) for code in found):
            message = f"this is not read as saying that the amounts are in {currency}. If they are, head them so."
            findings.append(Finding("warning", "currency", place, message))
    return found


def _currencies_in_columns(block: Block) -> dict[str, str]:
    """Those of headings, cells and number formats."""
    sheet = block.sheet
    texts: dict[str, str] = {}
    for name in ("amount", "market_value"):
        texts.setdefault(heading_without_asides(block.qualifier(name)), sheet.at(block.header, name))
        for row, cell in zip(block.rows, block.cells(name), strict=True):
            number_format = block.formats.get((sheet.numbers[row], block.columns.get(name, -1)), "")
            texts.setdefault(shown_text(number_format), sheet.at(row, name))
            texts.setdefault(re.sub(r"[\d.,]", " ", text_of(cell)), sheet.at(row, name))
    found: dict[str, str] = {}
    of_currency = currency_columns(block)
    for index, heading in enumerate(sheet.rows[block.header]):
        is_unit_column = heading == "" or plain(heading) in ("unit", "einheit", "unite")
        for row in block.rows if index in of_currency or is_unit_column else ():
            cell = text_of(sheet.rows[row][index])
            place = sheet.at(row, text_of(heading))
            if index in of_currency and (is_error(cell) or not is_missing(cell)):
                found.setdefault(_currency_in_cell(cell, place), place)
            elif cell and not read_wording(cell).rest:
                texts.setdefault(cell, place)
    for text, place in texts.items():
        for currency in sorted(read_wording(text).currencies):
            found.setdefault(currency, place)
    return found


def _quoted(place: str, text: str) -> str:
    return f"{place} ('{text[:60]}')"


def _is_currency(cell: str) -> bool:
    wording = read_wording(cell)
    return len(wording.currencies) == 1 and not wording.scales and not wording.rest


def _currency_in_cell(cell: str, place: str) -> str:
    if _is_currency(cell):
        return min(read_wording(cell).currencies)
    if re.fullmatch("[A-Za-z]{3}", cell):
        return cell.upper()
    raise InputError(f"{place}: '{cell}' is not a currency. Write a code like EUR, and any unit in the heading.")


def one_currency(places: dict[str, str]) -> str:
    """The only currency among those named, or empty if there is none."""
    codes = [code for code in places if not any(may_be(code, other) for other in places if other != code)]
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
        accepted = [
            named for named in portfolio["currency"].fillna("").unique() if not named or may_be(named, currency)
        ]
        foreign = portfolio[~portfolio["currency"].fillna("").isin(accepted)]
        if len(foreign):
            first = foreign.iloc[0]
            place = portfolio.attrs.get(CURRENCY_SOURCE, f"portfolio, position {first['id']}")
            raise InputError(
                f"{place}: it is in {first['currency']}, but {run}. {_REMEDY}, with its rates and --currency."
            )
    names_curve = (portfolio["side"] == "asset") & is_of_kind(portfolio, lambda kind: not kind.follows_price)
    on_curves = portfolio[names_curve].drop_duplicates("curve")
    for position, curve in zip(on_curves["id"], on_curves["curve"], strict=True):
        named = read_wording(curve).currencies or {_ISSUERS[word] for word in plain(curve).split() if word in _ISSUERS}
        if named and not any(may_be(code, currency) for code in named):
            raise InputError(
                f"portfolio, position {position}: its curve '{curve}' is in {min(named)}, but {run}. {_REMEDY}."
            )
