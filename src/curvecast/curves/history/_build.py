"""A market's quotes as the history that models are fitted to."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from curvecast.curves._arguments import check_market, check_settings
from curvecast.curves._projections import building_order
from curvecast.curves.history._gaps import filled_findings, hole_findings
from curvecast.curves.history._zero_rates import CurveTable, curve_table
from curvecast.curves.quotes._roles import CurveRoles, curve_roles
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History, RiskFactor
from curvecast.schemas import CurveSettings, format_tenor
from curvecast.sources import Market


class _Columns(NamedTuple):
    """One curve's part of the history, or the prices'."""

    factors: list[RiskFactor]
    values: pd.DataFrame  # dates down, and a column for each factor
    is_quoted: pd.DataFrame  # likewise
    date_count: int  # on which the market has any of them


def build_history(
    market: Market, settings: CurveSettings | None = None, prices: Collection[str] | None = None
) -> tuple[History, tuple[Finding, ...]]:
    """The history of a market's curves and prices, and findings on what was left out or filled in.

    Each date of each curve is bootstrapped from the quotes that it has. Rates are continuous zero rates at the
    quoted tenors, unless `settings.as_quoted`. Only dates that every curve and every price has are kept. `prices`
    names the ones that are wanted; by default all.
    """
    settings = CurveSettings() if settings is None else settings
    check_market("build_history, market", market)
    check_settings("build_history, settings", settings)
    is_undated = market.quotes["known"].isna()
    if is_undated.any():
        file = market.quotes.loc[is_undated, "file"].iloc[0]
        raise InputError(f"{file}: it holds one undated curve, and models need a history. Give dates down.")
    roles = curve_roles(market, settings)
    tables = _curve_tables(market, roles, settings)
    findings = [finding for name in roles.names for finding in tables[name].findings]
    parts = [_rate_columns(name, tables[name], market, is_alone=len(tables) == 1) for name in roles.names]
    parts += _price_columns(market, prices)
    if not parts:
        raise InputError(f"{market.files[0].name}: it holds no curve and no prices. Give rates with known tenors.")

    values = _on_common_dates([part.values for part in parts])
    if values.empty:
        raise InputError("The curves and prices in these files share no date. Give files that overlap.")
    if left_out := max(part.date_count for part in parts) - len(values):
        message = f"{left_out} dates that not every curve and price has are left out; {len(values)} remain."
        findings.append(Finding("warning", "common dates", "history", message))
    is_quoted = _on_common_dates([part.is_quoted for part in parts]).to_numpy(dtype=bool)
    factors = [factor for part in parts for factor in part.factors]
    history = History.from_frame(values, factors, is_quoted, discount=roles.discount)
    return history, (*findings, *hole_findings(history), *filled_findings(history))


def _curve_tables(market: Market, roles: CurveRoles, settings: CurveSettings) -> dict[str, CurveTable]:
    if roles.discount is None:
        return {}
    # Rates that stay as quoted need no other curve.
    names = roles.names if settings.as_quoted else building_order(roles, settings)
    tables: dict[str, CurveTable] = {}
    for name in names:
        tables[name] = curve_table(market, name, settings, tables, roles.discount)
    return tables


def _rate_columns(curve: str, table: CurveTable, market: Market, *, is_alone: bool) -> _Columns:
    currency = market.currency or ""
    if "/" in currency:  # several are joined by a slash
        currency = ""
    prefix = "" if is_alone else f"{curve} "
    factors = [
        RiskFactor(prefix + format_tenor(tenor), "rate", curve, tenor, currency) for tenor in table.rates.columns
    ]
    return _Columns(factors, table.rates, table.is_quoted, date_count=len(table.rates))


def _price_columns(market: Market, wanted: Collection[str] | None) -> list[_Columns]:
    """The prices on the dates that all of them have; nothing if there are none."""
    rows = market.quotes[market.quotes["quote"] == "price"]
    if wanted is not None:
        rows = rows[rows["series"].isin(wanted)]
    if rows.empty:
        return []
    prices = rows.astype({"series": str}).pivot(index="known", columns="series", values="value").dropna()
    factors = [RiskFactor(str(name), "price") for name in prices.columns]
    return [_Columns(factors, prices, prices.notna(), date_count=rows["known"].nunique())]


def _on_common_dates(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, axis=1, join="inner").sort_index()
