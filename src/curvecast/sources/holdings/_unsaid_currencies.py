"""Currencies that a table leaves in doubt: gaps in their column, pence, and a currency in the file's name alone."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import text_of
from curvecast.sources.holdings._blocks import Block, Remark, is_gap, row_text
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._currencies import OWN, RowCurrencies, currency_columns, row_currencies
from curvecast.sources.holdings._layouts import TOTAL, Layout
from curvecast.sources.holdings._mapping import setting
from curvecast.sources.holdings._money_names import may_be
from curvecast.sources.holdings._statements import read_statement
from curvecast.sources.layout import plain

_HUNDREDTHS = re.compile(r"GBp|ZAc|(?i:GBX|ZAX|ILA)")
_ALSO_A_WORD = re.compile(r"\b([Tt]ry|[Mm]ad|[Rr]ub|[Rr]on|php|[Ss]ar|[Ii]ls)\b")  # a code only in capitals
_NO_STATEMENT = re.compile(r"(?i)\b(non|ex|hedged?)\b")  # as in `ex USD` and `EUR hedged`


def check_currency_gaps(columns: Columns, around: Sequence[Remark]) -> None:
    """Outside our template an empty cell may mean the code above it, as under merged cells, or the run's currency."""
    block = columns.block
    indices = currency_columns(block)
    if block.layout is Layout.TEMPLATE or not any(any(map(is_gap, set(block.column(index)))) for index in indices):
        return
    currencies = row_currencies(block, around, [])
    codes = sorted(set(currencies.own) - {""})
    headed = {code for heading in block.headings for code in read_statement(text_of(heading)).currencies}
    if not codes or (block.layout is Layout.CASH_FLOWS and headed == set(codes) and not codes[1:]):
        return
    gaps = [
        block.rows[position]
        for position in np.flatnonzero(currencies.own == "")
        if currencies.of_amount[position] in ("", OWN) and codes != [currencies.of_value[position]]
    ]
    if block.header.times_across:
        gaps = [row for row in gaps if not _is_sum(block, row)]
    if not gaps:
        return
    place = block.sheet.at(gaps[0], text_of(block.headings[indices[0]]))
    cause = f"it is empty, while other rows are in {', '.join(codes)}"
    is_export = block.layout in (Layout.TPT, Layout.PROVIDER)  # a program wrote it, and merged no cells
    has_value_currency = block.header.is_list and set(currencies.of_value) <= set(codes)
    if is_export or has_value_currency or codes == [_home_currency(columns.settings)]:
        message = f"{cause}. Such rows are taken to be in their market value's currency, or else the run's. Fill it in."
        columns.findings.append(Finding("warning", "currency", place, message))
        return
    raise InputError(
        f"{place}: {cause}. Give each row's currency, also under merged cells, or one for all empty cells. "
        + setting(block.sheet, "defaults", "currency", "a code such as EUR")
    )


def _is_sum(block: Block, row: int) -> bool:
    words = plain(row_text(block.sheet, row))
    return bool(TOTAL.search(words) or re.search(r"\bnet\b", words))


def check_hundredths(columns: Columns) -> None:
    """`GBp` is pence. A market value beside it is in pounds only where quantity and price show that."""
    block = columns.block
    for index in currency_columns(block):
        cells = block.column(index)
        written = {cell for cell in set(cells) if _HUNDREDTHS.fullmatch(text_of(cell))}
        if not written:
            continue
        in_pence = np.array([cell in written for cell in cells])
        at_price = columns.numbers("quantity", in_pence).values * columns.numbers("price", in_pence).values
        values = columns.numbers("market_value", in_pence).values
        is_whole = np.abs(values) < 0.1 * np.abs(at_price)
        is_wrong = np.isclose(values, at_price, rtol=0.1) | (np.isnan(values) & ~np.isnan(at_price))
        is_doubtful = is_wrong if is_wrong.any() else in_pence & ~is_whole
        if not is_doubtful.any():
            continue
        position = int(is_doubtful.argmax())
        place = block.sheet.at(block.rows[position], text_of(block.headings[index]))
        cause = f"'{cells[position]}' is a hundredth of a currency"
        if is_wrong.any():
            raise InputError(f"{place}: {cause}. Give the market value in the whole one.")
        message = f"{cause}, but the row's amounts are taken as they stand. Give them in the whole one, with its code."
        columns.findings.append(Finding("warning", "currency", place, message))


def with_currency_of_name(
    currencies: RowCurrencies, settings: MarketSettings, findings: list[Finding]
) -> RowCurrencies:
    """A currency in the file's name counts where nothing else names one. In our template it only draws a warning."""
    block = currencies.block
    file = block.sheet.file
    name = re.sub(r"[_.-]|(?<=[a-z])(?=[A-Z]{3})|(?<=[A-Za-z])(?=\d)", " ", PurePosixPath(file).stem)
    statement = read_statement(_ALSO_A_WORD.sub(" ", name))
    named = sorted(statement.currencies | statement.mentioned_currencies)
    if not named or (currencies.own != "").all():
        return currencies
    said = {*currencies.own, *currencies.of_amount, *currencies.of_value} - {"", OWN}
    is_plain = len(named) == 1 and not _NO_STATEMENT.search(name)
    if is_plain and not said and block.layout is not Layout.TEMPLATE:
        message = f"the amounts are taken to be in {named[0]}, as the file's name says. If they are not, head them so."
        is_home = may_be(named[0], _home_currency(settings))
        findings.append(Finding("note" if is_home else "warning", "currency", file, message))
        codes = np.full(len(block.rows), named[0], dtype=object)
        return replace(currencies, of_amount=codes, of_value=codes, places=currencies.places | {named[0]: file})
    for currency in named:
        if not any(may_be(currency, code) for code in said or [_home_currency(settings)]):
            message = f"its name is not read as saying that positions are in {currency}. If they are, add 'currency'."
            findings.append(Finding("warning", "currency", file, message))
    return currencies


def _home_currency(settings: MarketSettings) -> str:
    """The run's, as far as is known before the rates are read."""
    return (settings.currency or "EUR").upper()
