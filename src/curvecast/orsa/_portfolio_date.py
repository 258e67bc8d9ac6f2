"""A portfolio of one date, made fit for a valuation on another."""

from dataclasses import replace
from datetime import date

import pandas as pd

from curvecast.curves import curve_names
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import (
    FOLLOWS,
    CashFlow,
    kinds_in,
    price_names_in,
    repayment_dates,
    takes_spread,
    with_all_columns,
)
from curvecast.orsa._holding_findings import pricing_findings
from curvecast.orsa._markets import market_states
from curvecast.schemas import RunConfig
from curvecast.sources import Market
from curvecast.valuation import HELD_SPREAD, BalanceSheet, is_quoted, keep_unmodellable


def has_market_values(portfolio: pd.DataFrame) -> bool:
    """Whether it holds shares, or assets whose spread is fitted to a market value or a price."""
    return bool(is_quoted(portfolio).any() or price_names_in(portfolio))


def depends_on_its_date(portfolio: pd.DataFrame) -> bool:
    """Whether it has market values, fixings, or payments on calendar dates, which become cash."""
    is_given = with_all_columns(portfolio)[["maturity_date", "call_date", "fixing"]].notna()
    return has_market_values(portfolio) or bool(is_given.any(axis=None))


def carry_portfolio(
    portfolio: pd.DataFrame, config: RunConfig, then: Market, now: Market
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The portfolio of `config.portfolio_date` on `config.as_of`; `then` and `now` are those dates' markets.

    It gains the columns of `at_fixed_spreads`, its shares move with their prices, and what is paid between the two
    dates is cash on the later one alone.
    """
    dated = config.portfolio_date
    as_of = config.as_of
    assert dated is not None
    assert as_of is not None
    sheet = _sheet(portfolio, config, then, dated)
    sheet = replace(sheet, portfolio=keep_unmodellable(sheet))
    carried = outstanding(repriced(sheet.at_fixed_spreads(), then, now), as_of)
    if dated < as_of:
        cash = sheet.run_off.cash_by(as_of)
    else:
        cash = -_sheet(carried, config, now, as_of).run_off.cash_by(dated)
    findings = pricing_findings(sheet, "portfolio")
    if has_market_values(portfolio):
        message = (
            f"the portfolio's market values are of {dated}. On {as_of}, assets keep that date's spreads, "
            "and shares move with their prices."
        )
        if dated > as_of:
            message += " This is the only use of data from after the valuation date."
        findings.append(Finding("note", "assumed", "portfolio_date", message))
    if cash:
        name = f"payments from {min(dated, as_of)} to {max(dated, as_of)}"
        carried = _with_cash(carried, name, cash)
        message = (
            f"the portfolio is of {dated}, so the {name} change its cash by {cash:+,.0f}, without interest. "
            f"For the true cash, give the portfolio of {as_of}."
        )
        findings.append(Finding("warning", "payments due", "portfolio_date", message))
    return carried, tuple(findings)


def outstanding(portfolio: pd.DataFrame, day: date) -> pd.DataFrame:
    """Without the positions that matured, or were called, before that day."""
    has_matured = repayment_dates(portfolio, day) < pd.Timestamp(day)
    return portfolio[~has_matured].reset_index(drop=True)


def repriced(portfolio: pd.DataFrame, old: Market, new: Market) -> pd.DataFrame:
    """The same holdings on another date's market: as many shares at its prices, and spreads moved with their series.

    The portfolio is one at fixed spreads.
    """
    growth = {name: _latest(new, name) / _latest(old, name) for name in price_names_in(portfolio)} | {"": 1.0}
    amounts = portfolio["amount"].copy()
    for kind, rows in kinds_in(portfolio):
        if kind.follows_price:
            positions = portfolio[rows]
            amounts[rows] = kind.amounts_after(positions, kind.price_names(positions).map(growth).to_numpy())
    if FOLLOWS not in portfolio:
        return portfolio.assign(amount=amounts)
    followed = portfolio[FOLLOWS].where(takes_spread(portfolio), "")
    widening = {name: _latest(new, name) - _latest(old, name) if name else 0.0 for name in followed.unique()}
    return portfolio.assign(amount=amounts, **{HELD_SPREAD: portfolio[HELD_SPREAD] + followed.map(widening)})


def _latest(market: Market, name: str) -> float:
    prices = market.quotes.loc[
        market.quotes["quote"].isin(("price", "spread")) & (market.quotes["series"] == name), "value"
    ]
    if prices.empty:
        day = market.quotes["known"].max().date()
        raise InputError(f"no file holds a price of {name} up to {day}. Add one, or name the series in `curve`.")
    return float(prices.iloc[-1])


def _sheet(portfolio: pd.DataFrame, config: RunConfig, market: Market, day: date) -> BalanceSheet:
    if not curve_names(market, config.curve):
        return BalanceSheet(portfolio, day, None)
    markets, _ = market_states(config.model_copy(update={"as_of": day}), market, day)
    return BalanceSheet(portfolio, day, markets.in_force)


def _with_cash(portfolio: pd.DataFrame, name: str, amount: float) -> pd.DataFrame:
    texts = dict.fromkeys(portfolio.select_dtypes(exclude=["number", "datetime", "bool"]), "")
    flags = dict.fromkeys(portfolio.select_dtypes("bool"), False)
    numbers = {"maturity_years": 0.0, "amount": amount, "coupon": 0.0, "frequency": 1, HELD_SPREAD: 0.0}
    row = texts | flags | numbers | {"id": name, "side": "asset", "kind": CashFlow.kind}
    return pd.concat([portfolio, pd.DataFrame([row])], ignore_index=True)
