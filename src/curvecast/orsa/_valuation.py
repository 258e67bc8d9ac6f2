"""Today's curves, balance sheet and standard-formula charge."""

from typing import get_args

import numpy as np
import pandas as pd

from curvecast.curves import Curve, curve_names, fit_curve, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._results import Results
from curvecast.regulation import Direction, SmithWilsonRegime, regulatory_parameters
from curvecast.valuation import BalanceSheet

_TENORS = np.array([0.25, 0.5, *range(1, 151)], dtype=np.float64)
_BUMP = 1e-4


def balance_sheet(inputs: Inputs) -> tuple[BalanceSheet, Results]:
    """The portfolio on the valuation date's curves, and what was assumed to build them."""
    config, market = inputs.config, inputs.market
    day, quotes, findings = latest_quotes(market, config.curve.name)
    name = curve_names(market, config.curve.name)[0]
    if not market.currency:
        message = "the files do not name a currency, so the euro's parameters apply. Set it with --currency."
        findings += (Finding("warning", "assumed", "market.currency", message),)
    currency = market.currency or "EUR"
    parameters = regulatory_parameters(config.regulation, currency, inputs.as_of)
    try:
        fitted = fit_curve(quotes, config.curve)
        regime = SmithWilsonRegime.calibrate(quotes, parameters)
    except InputError as failure:
        raise InputError(f"{name} on {day}: {failure}") from None
    sheet = BalanceSheet(inputs.portfolio, inputs.as_of, quotes, fitted.curve, regime)
    sheet.values()  # a position that cannot be valued stops the run here
    if not any(instrument.quote == "swap" for instrument in quotes.instruments):
        message = (
            "these quotes are not known to be the swaps that EIOPA uses, so the regulatory curve is a proxy "
            "for the published one."
        )
        findings += (Finding("warning", "proxy", name, message),)
    about = {
        "curve": name,
        "quote_date": str(day),
        "currency": currency,
        "curve_method": config.curve.method,
        "regime": regime.name,
    }
    tables = {"run": pd.DataFrame({"item": list(about), "value": list(about.values())})}
    return sheet, Results(tables, (*findings, *fitted.findings, *regime.parameters.findings, *_unused(inputs)))


def describe_valuation(sheet: BalanceSheet) -> Results:
    regime, quotes = sheet.regime, sheet.quotes
    curves = {"market": sheet.market, **regime.curves(quotes)._asdict()}
    curves |= {direction: regime.shocked(quotes, direction).liability for direction in get_args(Direction)}
    positions = sheet.positions()
    return Results(
        {
            "balance_sheet": _sides(sheet, positions),
            "standard_formula": _standard_formula(sheet),
            "curves": _curve_table(curves).assign(regime=regime.name),
            "quotes": pd.DataFrame(quotes.instruments).assign(rate=quotes.rates, repriced=quotes.implied(sheet.market)),
            "parameters": _parameters(sheet),
            "positions": positions,
            "cash_flows": sheet.yearly_cash_flows(),
        }
    )


def _curve_table(curves: dict[str, Curve]) -> pd.DataFrame:
    frames = {name: curve.to_frame(_TENORS) for name, curve in curves.items()}
    return pd.concat(frames, names=["curve", None]).reset_index(level="curve")


def _sides(sheet: BalanceSheet, positions: pd.DataFrame) -> pd.DataFrame:
    bumped = sheet.revalue(np.array([1.0]), np.array([[0.0], [-_BUMP], [_BUMP]]))
    value, lower, higher = np.array([bumped.assets, bumped.liabilities, bumped.own_funds]).T
    timed = (positions["value"] * positions["duration"]).groupby(positions["side"]).sum()
    divisor = np.where(value == 0, np.nan, value)
    return pd.DataFrame(
        {
            "item": ["assets", "liabilities", "own funds"],
            "value": value,
            "duration": np.array([timed.get("asset", 0.0), timed.get("liability", 0.0), np.nan]) / divisor,
            "effective_duration": (lower - higher) / (2 * _BUMP) / divisor,
            "change_per_bp": (higher - lower) / 2,
        }
    )


def _standard_formula(sheet: BalanceSheet) -> pd.DataFrame:
    cases = {"none": sheet.values(), "up": sheet.shocked("up"), "down": sheet.shocked("down")}
    table = pd.DataFrame(
        [(sheet.regime.name, shock, *map(float, (*values, values.own_funds))) for shock, values in cases.items()],
        columns=["regime", "shock", "assets", "liabilities", "own_funds"],
    )
    return table.assign(loss=table["own_funds"].iloc[0] - table["own_funds"])


def _parameters(sheet: BalanceSheet) -> pd.DataFrame:
    rows = [(sheet.regime.name, *row) for row in sheet.regime.described()]
    return pd.DataFrame(rows, columns=["regime", "parameter", "value", "source"])


def _unused(inputs: Inputs) -> list[Finding]:
    portfolio = inputs.portfolio
    priced = portfolio[(portfolio["side"] == "liability") & portfolio["market_value"].notna()]
    message = f"market_value is not used for {len(priced)} liabilities, which are valued on the regulatory curve."
    return [Finding("warning", "not used", inputs.files["portfolio"][0].name, message)] if len(priced) else []
