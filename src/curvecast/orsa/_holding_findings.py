"""What a valuation did not use of a portfolio's columns, what it assumed, and where they contradict one another."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.findings import Finding, Severity
from curvecast.instruments import CashFlowInstrument, is_of_kind, kinds_in, repayment_dates, with_all_columns
from curvecast.valuation import HELD_SPREAD, NOT_CALLED, BalanceSheet, is_quoted, takes_margin

_PRICE_GAP = 0.01  # of the value; day counts and settlement days explain less
_WIDE_MARGIN = 0.0025  # a year; differences between dealers' curves explain less
_UNLIKELY_SPREAD = 0.05  # to the call date, of a bond below par
_UNLIKELY_CALL = 0.9  # of the amount; an issuer seldom pays par for what costs less than this

_Remark = tuple[Severity, str, str]  # with the check's name and the message


def holding_findings(portfolio: pd.DataFrame, place: str) -> list[Finding]:
    """The columns that count for nothing in some rows, and what the portfolio's kinds assume."""
    portfolio = with_all_columns(portfolio)
    remarks = [*_unused_columns(portfolio), *_assumptions(portfolio)]
    return [Finding(severity, check, place, message) for severity, check, message in remarks]


def pricing_findings(sheet: BalanceSheet, place: str) -> list[Finding]:
    """Doubts about market values, prices and call dates. They are checked on the portfolio's own date alone."""
    if HELD_SPREAD in sheet.portfolio:
        return []
    portfolio = with_all_columns(sheet.portfolio)
    remarks = [*_price_gaps(sheet), *_wide_margins(sheet), *_calls(sheet, portfolio)]
    return [Finding(severity, check, place, message) for severity, check, message in remarks]


def _unused_columns(portfolio: pd.DataFrame) -> Iterator[_Remark]:
    has_nominal = is_of_kind(portfolio, lambda kind: not kind.amount_is_value)
    is_on_curves = has_nominal & ~is_quoted(portfolio)
    for column in ("market_value", "price"):
        unused = portfolio[is_on_curves & portfolio[column].notna()]
        if len(unused):
            names = (unused["kind"] + "s").where(unused["side"] == "asset", "liabilities")
            which = " and ".join(names.unique())
            message = f"{column} is not used for {len(unused)} {which}, which are valued on the curves."
            yield "warning", "not used", message
    floats = is_of_kind(portfolio, lambda kind: issubclass(kind, CashFlowInstrument) and kind.floats)
    if count := (has_nominal & ~floats & portfolio["fixing"].notna()).sum():
        yield "warning", "not used", f"fixing is not used for {count} positions that pay no index."
    may_be_called = is_of_kind(portfolio, lambda kind: kind.may_be_called)
    if count := (has_nominal & ~may_be_called & portfolio["call_date"].notna()).sum():
        yield "warning", "not used", f"call_date is not used for {count} positions that are neither bonds nor floaters."


def _assumptions(portfolio: pd.DataFrame) -> Iterator[_Remark]:
    for assumption in dict.fromkeys(kind.assumption for kind, _ in kinds_in(portfolio) if kind.assumption):
        yield "note", "assumed", assumption


def _price_gaps(sheet: BalanceSheet) -> Iterator[_Remark]:
    at_prices = sheet.run_off.ledger.pricing.values_at_prices
    market_values = sheet.portfolio["market_value"].to_numpy()
    gaps = np.abs(market_values - at_prices)
    disagrees = is_quoted(sheet.portfolio) & (gaps > _PRICE_GAP * np.abs(market_values))
    if disagrees.any():
        row = _largest(gaps, disagrees)
        message = (
            f"for {disagrees.sum()} positions, the market value and the price with accrued interest are more than "
            f"{_PRICE_GAP:.0%} apart: for {sheet.portfolio['id'].iloc[row]}, {market_values[row]:,.0f} against "
            f"{at_prices[row]:,.0f}. The market value counts. Check that it includes accrued interest, and that the "
            "price does not."
        )
        yield "warning", "price", message


def _wide_margins(sheet: BalanceSheet) -> Iterator[_Remark]:
    margins = np.abs(sheet.spreads)
    is_wide = is_of_kind(sheet.portfolio, takes_margin) & (margins > _WIDE_MARGIN)
    if is_wide.any():
        row = _largest(margins, is_wide)
        message = (
            f"the market values of {is_wide.sum()} swaps are far from their values on the curves: that of "
            f"{sheet.portfolio['id'].iloc[row]} by {margins[row]:.2%} of its amount a year. The market value counts. "
            "Check its sign, its fixing, and that a payer swap has a negative amount."
        )
        yield "warning", "swap value", message


def _calls(sheet: BalanceSheet, portfolio: pd.DataFrame) -> Iterator[_Remark]:
    calls = portfolio["call_date"].where(is_of_kind(portfolio, lambda kind: kind.may_be_called))
    has_passed = calls <= pd.Timestamp(sheet.as_of)
    if has_passed.any():
        message = (
            f"the call dates of {has_passed.sum()} positions, such as {portfolio['id'][has_passed].iloc[0]}, have "
            "passed, so they are valued to maturity or as perpetuals. Give the next call date, if there is one."
        )
        yield "warning", "call date", message
    is_called = np.asarray(repayment_dates(portfolio, sheet.as_of) == calls)
    if is_called.any():
        message = f"{is_called.sum()} positions are taken to be repaid at par on their call date, in every scenario."
        yield "note", "assumed", message
    if NOT_CALLED in portfolio:
        message = (
            f"{portfolio[NOT_CALLED].sum()} callable bonds are valued to maturity, as their prices expect no call."
        )
        yield "note", "assumed", message
    amounts = np.abs(portfolio["amount"].to_numpy())
    market_values = np.abs(sheet.run_off.ledger.pricing.market_values)
    is_cheap = market_values < _UNLIKELY_CALL * amounts
    is_rich_in_yield = (market_values < amounts) & (sheet.spreads > _UNLIKELY_SPREAD)
    is_unlikely = is_called & is_quoted(portfolio) & (is_cheap | is_rich_in_yield)
    if is_unlikely.any():
        message = (
            f"{is_unlikely.sum()} positions that are valued to their call date, such as "
            f"{portfolio['id'].iloc[_largest(amounts, is_unlikely)]}, are priced as if they "
            "will not be repaid then. If they are not called, their risk is understated: leave call_date empty then."
        )
        yield "warning", "call date", message


def _largest(sizes: Floats, among: Flags) -> int:
    """The row with the largest size among the chosen ones."""
    return int(np.where(among, sizes, -np.inf).argmax())
