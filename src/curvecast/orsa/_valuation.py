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
from curvecast.valuation import BalanceSheet, Basis, Solvency, price_names

_BUMP = 1e-4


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
        return BalanceSheet(self.portfolio, self.as_of, next(iter(self.bases.values()), None))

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
    charges = [_standard_formula(name, replace(sheet, basis=basis)) for name, basis in valuation.bases.items()]
    tables |= {"standard_formula": pd.concat(charges), "key_rates": key_rates(sheet, known)}
    if known.supports("m"):
        tables["shock_record"] = shock_record(known)
    return Results.join([valuation.assumed, Results(tables), curve_tables(valuation.bases, inputs.config.curve)])


def _sides(sheet: BalanceSheet, positions: pd.DataFrame) -> pd.DataFrame:
    bumped = sheet.revalue(np.array([1.0]), np.array([[0.0], [-_BUMP], [_BUMP]]))
    value, lower, higher = np.array([bumped.assets, bumped.liabilities, bumped.own_funds]).T
    timed = positions.dropna(subset="duration")
    weighted, worth = (
        (timed["value"] * factor).groupby(timed["side"]).sum().reindex(["asset", "liability", ""])
        for factor in (timed["duration"], 1)
    )
    return pd.DataFrame(
        {
            "item": ["assets", "liabilities", "own funds"],
            "value": value,
            "duration": (weighted / worth.replace(0.0, np.nan)).to_numpy(),
            "effective_duration": (lower - higher) / (2 * _BUMP) / np.where(value == 0, np.nan, value),
            "change_per_bp": (higher - lower) / 2,
        }
    )


def _standard_formula(regime: str, sheet: BalanceSheet) -> pd.DataFrame:
    cases = {"none": sheet.values(), "up": sheet.shocked("up"), "down": sheet.shocked("down")}
    table = pd.DataFrame(
        [(regime, shock, *map(float, (*values, values.own_funds))) for shock, values in cases.items()],
        columns=["regime", "shock", "assets", "liabilities", "own_funds"],
    )
    return table.assign(loss=table["own_funds"].iloc[0] - table["own_funds"])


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
