"""A portfolio whose market values are of one date, made fit for a valuation on another."""

from datetime import date

import numpy as np
import pandas as pd

from curvecast.curves import DAYS_A_YEAR, curve_names
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._basis import valuation_bases
from curvecast.schemas import RunConfig
from curvecast.sources import Market
from curvecast.valuation import BalanceSheet, price_names


def has_market_values(portfolio: pd.DataFrame) -> bool:
    """Whether it holds shares, or assets whose spread is fitted to a market value."""
    is_fitted = (portfolio["side"] == "asset") & (portfolio["kind"] != "swap") & portfolio["market_value"].notna()
    return bool((is_fitted | (portfolio["kind"] == "equity")).any())


def carry_portfolio(
    portfolio: pd.DataFrame, config: RunConfig, then: Market, now: Market
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The portfolio of `config.portfolio_date` on `config.as_of`; `then` and `now` are those dates' markets.

    It gains the column `held_spread`, its shares move with their prices, and what has matured is left out.
    """
    dated = config.portfolio_date
    as_of = config.as_of
    assert dated is not None
    assert as_of is not None
    basis = None
    if curve_names(then, config.curve):
        bases, _ = valuation_bases(config.model_copy(update={"as_of": dated}), then, dated)
        basis = next(iter(bases.values()))
    sheet = BalanceSheet(portfolio, dated, basis)
    carried = sheet.at_fixed_spreads()

    is_share = portfolio["kind"] == "equity"
    names = price_names(portfolio[is_share])
    growth = {name: _last_price(now, name, as_of) / _last_price(then, name, dated) for name in names.unique()}
    carried["amount"] = carried["amount"] * names.map(growth).astype(float).reindex(carried.index, fill_value=1.0)

    findings = _payments_between(sheet, as_of)
    if has_market_values(portfolio):
        message = (
            f"the portfolio's market values are of {dated}. On {as_of}, assets keep that date's spreads, "
            "and shares move with their prices."
        )
        if dated > as_of:
            message += " This is the only use of data from after the valuation date."
        findings.append(Finding("note", "assumed", "portfolio_date", message))
    has_matured = carried["maturity_date"] < pd.Timestamp(as_of)
    return carried[~has_matured].reset_index(drop=True), tuple(findings)


def _last_price(market: Market, name: str, day: date) -> float:
    prices = market.quotes[(market.quotes["series"] == name) & (market.quotes["quote"] == "price")]
    if prices.empty:
        raise InputError(f"no file holds a price of {name} up to {day}. Add one, or name the series in `curve`.")
    return float(prices.sort_values("known")["value"].iloc[-1])


def _payments_between(sheet: BalanceSheet, as_of: date) -> list[Finding]:
    """A warning of what fell due after the sheet's date. A maturity given in years counts from either date."""
    flows = sheet.flows
    positions = sheet.portfolio.iloc[flows.position]
    days = np.round(flows.times * DAYS_A_YEAR)
    elapsed = (as_of - sheet.as_of).days
    # A last payment on the valuation date is still in the balance sheet; a coupon on it is not.
    is_still_held = (positions["maturity_date"] == pd.Timestamp(as_of)).to_numpy() & (days == elapsed)
    is_due = positions["maturity_date"].notna().to_numpy() & (days <= elapsed) & ~is_still_held
    if not is_due.any():
        return []
    is_fixed = np.isnan(flows.starts)
    is_asset = (positions["side"] == "asset").to_numpy()
    received = flows.amounts[is_due & is_fixed & is_asset].sum()
    paid = flows.amounts[is_due & is_fixed & ~is_asset].sum()
    floating = ", besides floating coupons" if (is_due & ~is_fixed).any() else ""
    message = (
        f"from {sheet.as_of} to {as_of}, {received:,.0f} fell due on assets and {paid:,.0f} on liabilities{floating}. "
        f"These payments are no longer in the balance sheet, nor in its cash. Give the portfolio of {as_of}."
    )
    return [Finding("warning", "payments due", "portfolio_date", message)]
