"""Today's balance sheet and standard-formula charge."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast.curves import curve_names
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._basis import valuation_bases
from curvecast.orsa._curve_tables import curve_tables
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._results import Results, facts
from curvecast.orsa._sensitivities import key_rates, shock_record
from curvecast.schemas import SolvencySettings
from curvecast.sources import check_currencies
from curvecast.valuation import BalanceSheet, Basis, RiskMargin, Solvency, price_names

_BUMP = 1e-4
_WIDE_SPREAD = 0.1


@dataclass(frozen=True, eq=False)
class Valuation:
    """A portfolio under each regime, the one in force first. A market of prices alone has none."""

    portfolio: pd.DataFrame
    as_of: date
    bases: dict[str, Basis]
    settings: SolvencySettings
    assumed: Results  # in building the curves

    @property
    def regime(self) -> str:
        return next(iter(self.bases))

    @cached_property
    def sheet(self) -> BalanceSheet:
        """Under the rules in force."""
        return self.sheet_under(self.regime) if self.bases else BalanceSheet(self.portfolio, self.as_of, None)

    def sheet_under(self, regime: str) -> BalanceSheet:
        return BalanceSheet(self.portfolio, self.as_of, self.bases[regime], RiskMargin.of(self.settings))

    @cached_property
    def solvency(self) -> Solvency:
        return Solvency(self.sheet, self.bases, self.settings)


def value_inputs(inputs: Inputs) -> Valuation:
    check_currencies(inputs.portfolio, inputs.market)
    portfolio, market = inputs.portfolio, inputs.market
    prices = set(market.quotes.loc[market.quotes["quote"] == "price", "series"])
    for name in price_names(portfolio[portfolio["kind"] == "equity"]):
        if name not in prices:
            raise InputError(
                f"portfolio, position {name}: no file holds prices of that name. Add them, or name the series "
                "in `curve`."
            )
    if prices and not curve_names(market, inputs.config.curve):
        bases, assumed = dict[str, Basis](), Results(facts(currency=market.currency or ""))
    else:
        bases, assumed = valuation_bases(inputs.config, market, inputs.as_of)
    assumed = replace(assumed, findings=(*assumed.findings, *_portfolio_findings(inputs)))
    valuation = Valuation(portfolio, inputs.as_of, bases, inputs.config.solvency, assumed)
    valuation.sheet.values()  # a position that cannot be valued stops the run here
    return valuation


def describe_valuation(valuation: Valuation, inputs: Inputs) -> Results:
    sheet, history = valuation.sheet, inputs.history[0]
    positions = sheet.positions()
    tables = {
        "balance_sheet": _sides(sheet, positions),
        "positions": positions,
        "cash_flows": sheet.yearly_cash_flows(),
    }
    if sheet.basis is None:
        return Results.join([valuation.assumed, Results(tables)])
    known = history.until(history.dates[-1])
    charges = [_standard_formula(regime, valuation.sheet_under(regime)) for regime in valuation.bases]
    tables |= {"standard_formula": pd.concat(charges), "key_rates": key_rates(sheet, known)}
    if known.supports("m"):
        tables["shock_record"] = shock_record(known)
    curves = curve_tables(valuation.bases, inputs.config.curve)
    return Results.join([valuation.assumed, Results(tables, _spread_findings(positions)), curves])


def _spread_findings(positions: pd.DataFrame) -> tuple[Finding, ...]:
    """Near maturity, a small error in a market value becomes a wide spread, which other dates then inherit."""
    wide = positions[positions["spread"].abs() > _WIDE_SPREAD]
    if wide.empty:
        return ()
    widest = wide.iloc[int(wide["spread"].abs().argmax())]
    message = (
        f"{len(wide)} market values imply spreads beyond {_WIDE_SPREAD:.0%}, up to {widest['spread']:.1%} for "
        f"{widest['id']}, and other dates hold them. Check that they include accrued interest; for a position that "
        "is due soon, leave market_value empty."
    )
    return (Finding("warning", "wide spread", "portfolio", message),)


def _sides(sheet: BalanceSheet, positions: pd.DataFrame) -> pd.DataFrame:
    """A row each for assets, liabilities and own funds, and then for the risk margin if there is one."""
    today = sheet.values()
    bumped = sheet.revalue(np.array([1.0]), np.array([[-_BUMP], [_BUMP]]))
    items = ["assets", "liabilities", "own_funds"]
    if today.risk_margin:
        items.append("risk_margin")
    value = np.array([getattr(today, item) for item in items])
    lower, higher = np.array([getattr(bumped, item) for item in items]).T
    mean_terms = {"assets": _mean_term(positions, "asset"), "liabilities": _mean_term(positions, "liability")}
    return pd.DataFrame(
        {
            "item": [item.replace("_", " ") for item in items],
            "value": value,
            "duration": [mean_terms.get(item, np.nan) for item in items],
            "effective_duration": (lower - higher) / (2 * _BUMP) / np.where(value == 0, np.nan, value),
            "change_per_bp": (higher - lower) / 2,
        }
    )


def _mean_term(positions: pd.DataFrame, side: str) -> float:
    """The mean time in years of one side's present values."""
    timed = positions[positions["side"] == side].dropna(subset="duration")
    worth = timed["value"].sum()
    return float((timed["value"] * timed["duration"]).sum() / worth) if worth else np.nan


def _standard_formula(regime: str, sheet: BalanceSheet) -> pd.DataFrame:
    """The balance sheet before and after each of the two shocks."""
    cases = {"none": sheet.values(), "up": sheet.shocked("up"), "down": sheet.shocked("down")}
    rows = [
        {
            "regime": regime,
            "shock": shock,
            "assets": float(values.assets),
            "liabilities": float(values.liabilities),
            "own_funds": float(values.own_funds),
            "loss": float(cases["none"].own_funds - values.own_funds),
            "risk_margin": float(values.risk_margin),
        }
        for shock, values in cases.items()
    ]
    return pd.DataFrame(rows)


def _portfolio_findings(inputs: Inputs) -> list[Finding]:
    portfolio, place, findings = inputs.portfolio, inputs.files["portfolio"][0].name, []
    priced = ((portfolio["side"] == "liability") | (portfolio["kind"] == "swap")) & portfolio["market_value"].notna()
    if priced.any():
        message = f"market_value is not used for {priced.sum()} liabilities and swaps, which are valued on the curves."
        findings.append(Finding("warning", "not used", place, message))
    if portfolio["kind"].isin(("swap", "frn")).any():
        message = "a floating period that has begun is taken as fixed at today's rate; a swap receives its coupon."
        findings.append(Finding("note", "assumed", place, message))
    return findings
