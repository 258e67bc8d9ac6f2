"""The currency of each position and of its market value, from a column, a heading, a title or a symbol."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import is_of_kind
from curvecast.sources._market import Market
from curvecast.sources.formats import Cell, is_missing, text_of
from curvecast.sources.holdings._blocks import Block, Remark, is_error, is_gap
from curvecast.sources.holdings._columns import for_each
from curvecast.sources.holdings._headings import says_local
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._money_names import may_be
from curvecast.sources.holdings._statements import heading_without_asides, read_statement
from curvecast.sources.holdings._styles import shown_text
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import plain

OWN = "own"  # in place of a code: in the currency of the row
_CURRENCY_HEADING = re.compile(r"\b(currency|ccy|curr?|crncy|\w*wa?e?hrung|whg|devises?|monnaie)\b|^currencycode$")
_NO_CURRENCY_HEADING = re.compile(r"\b(amount|value|rate|betrag|\w*wert|montant|valeur|hedged?|risk)\b")
_NAME_HEADING = re.compile(r"\b(issuer|emittent|emetteur|counterparty|manager|owner|region|name|nom|by|curve|index)\b")
CURRENCY_SOURCE = "currency_source"  # the key in a portfolio's `attrs` for the first place that names each currency
_ISSUERS = {"treasury": "USD", "sofr": "USD", "ecb": "EUR", "bund": "EUR", "bundesbank": "EUR", "estr": "EUR"}
_ISSUERS |= {"euribor": "EUR", "sonia": "GBP", "gilt": "GBP", "saron": "CHF", "jgb": "JPY", "tona": "JPY"}
_IN_NUMBERS = "0123456789.,-' ()"
_REMEDY = "Currencies are not converted: give each currency its own run"


@dataclass(frozen=True, eq=False)
class RowCurrencies:
    """What a block says of each position's currencies: a code, a name that several share such as `$`, or nothing."""

    block: Block
    own: np.ndarray  # from a column of currencies
    of_amount: np.ndarray  # may be OWN
    of_value: np.ndarray  # may be OWN
    places: dict[str, str]  # the first that names each

    def with_value_currency(self, code: str) -> Self:
        return replace(self, of_value=np.full(len(self.own), code, dtype=object))

    def settled(self, has_nominal: Flags, has_value: Flags) -> tuple[np.ndarray, np.ndarray]:
        """The columns `currency` and `value_currency`. A row without a nominal or a market value has its amount."""
        said = list(zip(self.own, self.of_amount, self.of_value, has_nominal.tolist(), has_value.tolist(), strict=True))
        currencies = {}
        value_currencies = {}
        for case in dict.fromkeys(said):
            own, of_amount, of_value, is_nominal, is_valued = case
            currency = next((code for code in (own, of_amount, of_value) if code not in ("", OWN)), "")
            if is_nominal and not _agree(of_amount, currency):
                raise InputError(
                    f"{self.block.at(said.index(case), 'amount')}: the position is in {currency}, but "
                    f"{self.places[of_amount]} puts its amount in {of_amount}. Give each nominal in its own currency, "
                    "under 'amount (local)'; a market value may be in another."
                )
            written_in = (of_value or of_amount) if is_valued else "" if is_nominal else of_amount
            currencies[case] = currency
            value_currencies[case] = "" if _agree(written_in, currency) else written_in
        return (
            np.array([currencies[case] for case in said], dtype=object),
            np.array([value_currencies[case] for case in said], dtype=object),
        )


def row_currencies(block: Block, around: Sequence[Remark], findings: list[Finding]) -> RowCurrencies:
    """A cell's symbol or format and its column's heading go before a title. `around` is the file's text elsewhere."""
    places: dict[str, str] = {}
    own, of_fund = _in_columns(block, places)
    of_amount = _of_money(block, "amount", places)
    value_column = "clean_value" if block.has("clean_value") and not block.has("market_value") else "market_value"
    of_value = _first_said(of_fund, _of_money(block, value_column, places))

    is_said = bool((own != "").any() or (of_amount != "").any() or (of_value != "").any())
    titled = _in_text(block, around, is_said, findings)
    if block.header.is_list and (of_value != "").all():
        titled = {}  # a fund's name or share class
    if code := one_currency(titled):
        places.setdefault(code, titled[code])
        if not (block.header.is_list and (own != "").any()):  # a list's nominals are in each row's currency
            _refuse_other_than_title(block, code, of_amount, places)
            of_amount[of_amount == ""] = code
        of_value[of_value == ""] = code
    return RowCurrencies(block, own, of_amount, of_value, places)


def _refuse_other_than_title(block: Block, code: str, of_amount: np.ndarray, places: dict[str, str]) -> None:
    """A line of business may be in another currency than its table's title. A whole table cannot."""
    if block.layout is not Layout.CASH_FLOWS:
        one_currency({named: places[named] for named in (code, *sorted(set(of_amount) - {"", OWN}))})


def currency_columns(block: Block) -> list[int]:
    """The columns that give the positions' currencies, as their heading or most of their cells show."""
    found = [block.columns["currency"]] if "currency" in block.columns else []
    if block.layout is Layout.TPT or "currency" in block.mapping.columns:
        return found
    for index, heading in enumerate(map(plain, block.headings)):
        if index in block.columns.values() or not heading or block.is_ignored(index):
            continue
        if _NO_CURRENCY_HEADING.search(heading) or block.sheet.transposed:
            continue
        if _CURRENCY_HEADING.search(heading):
            found.append(index)
        elif not _NAME_HEADING.search(heading) and not (found and block.header.is_list):
            filled = [cell for cell in block.column(index) if cell != ""][:200]  # a sample tells what a column holds
            filled = [cell for cell in filled if not is_missing(cell)]
            if filled and 2 * sum(is_currency(text_of(cell)) for cell in filled) >= len(filled):
                found.append(index)
    return found


def _in_columns(block: Block, places: dict[str, str]) -> tuple[np.ndarray, np.ndarray]:
    """Each row's own currency, and that of its market value. In a list, a second column of one code is the fund's."""
    of_value = _codes(block, block.cells("value_currency"), block.heading("value_currency"), places)
    own = np.full(len(block.rows), "", dtype=object)
    for count, index in enumerate(currency_columns(block)):
        heading = text_of(block.headings[index])
        is_named = index == block.columns.get("currency")
        codes = _codes(block, block.cells("currency") if is_named else block.column(index), heading, places)
        if count and block.header.is_list and len(set(codes) - {""}) == 1:
            of_value = _first_said(of_value, np.full_like(codes, max(codes)))
            continue
        for first, second in dict.fromkeys(zip(own, codes, strict=True)):
            if first and not _agree(second, first):
                row = block.rows[int(((own == first) & (codes == second)).argmax())]
                raise InputError(
                    f"{block.sheet.at(row, heading)}: it says {second}, but another column says {first}. Head the "
                    "position's 'currency', and that of its market value 'value_currency'."
                )
        own = _first_said(own, codes)
    if "currency" not in block.columns:
        own = _first_said(own, _codes(block, block.cells("currency"), "currency", places))
    return own, of_value


def _codes(block: Block, cells: list[Cell], heading: str, places: dict[str, str]) -> np.ndarray:
    codes = {}
    for cell in dict.fromkeys(cells):
        place = block.sheet.at(block.rows[cells.index(cell)], heading)
        codes[cell] = "" if is_gap(cell) else _currency_in_cell(text_of(cell), place)
        places.setdefault(codes[cell], place)
    return for_each(cells, codes.__getitem__)


def _of_money(block: Block, name: str, places: dict[str, str]) -> np.ndarray:
    """The currency that a column's heading, cells, number formats or neighbouring units give to each number."""
    if name not in block.columns:
        return np.full(len(block.rows), "", dtype=object)
    qualifier = block.qualifier(name)
    headed = dict.fromkeys(sorted(_currencies_in(heading_without_asides(qualifier))), block.at_heading(name))
    signs = [cell.strip(_IN_NUMBERS) if isinstance(cell, str) else "" for cell in block.cells(name)]
    units = [
        block.column(index)
        for index, heading in enumerate(block.headings)
        if (heading == "" and index > 0) or plain(heading) in ("unit", "einheit", "unite")
    ]
    cases = list(zip(signs, block.number_formats(name), *units, strict=True))
    codes = {}
    for case in dict.fromkeys(cases):
        sign, number_format, *beside = map(text_of, case)
        texts = [
            re.sub(r"[\d.,]", " ", sign),
            shown_text(number_format),
            *(unit for unit in beside if unit and not read_wording(unit).rest),
        ]
        named = dict(headed)
        for code in sorted(code for text in texts for code in _currencies_in(text)):
            named.setdefault(code, block.at(cases.index(case), name))
        code = one_currency(named)
        if code:
            places.setdefault(code, named[code])
        codes[case] = code or (OWN if says_local(qualifier) else "")
    return np.array([codes[case] for case in cases], dtype=object)


def _in_text(block: Block, around: Sequence[Remark], is_said: bool, findings: list[Finding]) -> dict[str, str]:
    """Each currency that a block's amounts are said to be in, and the first place and words that say so.

    A mere mention, as in `USD bonds`, counts only where nothing states a currency; `is_said` tells whether the table
    itself does. Of the text `around` the block, only statements count.
    """
    stated: dict[str, str] = {}
    mentioned: dict[str, str] = {}
    in_names: dict[str, str] = {}
    for text, place in dict.fromkeys([Remark(block.sheet.name, block.sheet.place), *block.titles, *block.remarks]):
        statement = read_statement(text)
        quoted = f"{place} ('{text[:60]}')"
        for currency in sorted(statement.currencies):
            stated.setdefault(currency, quoted)
        for currency in sorted(statement.mentioned_currencies):
            mentioned.setdefault(currency, quoted)
        for currency in sorted(statement.name_currencies - {"EUR"}):
            in_names.setdefault(currency, quoted)
        if re.search(rf"\b{statement.unknown_unit.upper()}\b", text) and len(statement.unknown_unit) == 3:
            stated.setdefault(statement.unknown_unit.upper(), quoted)
        elif statement.unknown_unit:
            message = f"'{statement.unknown_unit}' is no unit or currency that is known, and changes no number."
            findings.append(Finding("warning", "not read", quoted, message))
    for text, place in () if stated else around:
        for currency in sorted(read_statement(text).currencies):
            stated.setdefault(currency, f"{place} ('{text[:60]}')")
    if is_said:
        return stated
    found = stated or mentioned
    for currency, place in (mentioned if found else in_names).items():
        if not any(may_be(currency, code) for code in found):
            message = f"this is not read as saying that the amounts are in {currency}. If they are, head them so."
            findings.append(Finding("warning", "currency", place, message))
    return found


@lru_cache(maxsize=4096)
def _currencies_in(text: str) -> frozenset[str]:
    return read_wording(text).currencies if text else frozenset()


@lru_cache(maxsize=4096)
def is_currency(cell: str) -> bool:
    """Whether a cell is a currency's code, sign or name, and no more."""
    wording = read_wording(cell)
    return len(wording.currencies) == 1 and not wording.scales and not wording.rest


def _currency_in_cell(cell: str, place: str) -> str:
    if cell.lower() == OWN:
        return OWN
    if is_currency(cell):
        return min(read_wording(cell).currencies)
    if re.fullmatch("[A-Za-z]{3}", cell) and not is_error(cell):
        return cell.upper()
    raise InputError(f"{place}: '{cell}' is not a currency. Write a code like EUR, and any unit in the heading.")


def _first_said(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.where(first != "", first, second)


def _agree(said: str, currency: str) -> bool:
    """Whether what is said of a number allows it to be in the currency."""
    return said in ("", OWN) or may_be(said, currency) or may_be(currency, said)


def one_currency(places: dict[str, str]) -> str:
    """The only currency among those named for the same amounts, or empty if there is none."""
    codes = [code for code in places if not any(may_be(code, other) for other in places if other != code)]
    if codes[1:]:
        raise InputError(
            f"{places[codes[1]]}: it is in {codes[1]}, but {places[codes[0]]} is in {codes[0]}. Remove one of the "
            "two, or give each row's in a column 'currency'."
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
            place = portfolio.attrs.get(CURRENCY_SOURCE, {}).get(
                first["currency"], f"portfolio, position {first['id']}"
            )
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
