"""A market's quotes as the history that models are fitted to."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from curvecast.curves._arguments import check_market, check_settings
from curvecast.curves._projections import building_order
from curvecast.curves.history._exchange_rates import exchange_rates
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
    market: Market,
    settings: CurveSettings | None = None,
    prices: Collection[str] | None = None,
    *,
    spreads: Collection[str] = (),
    exchange: Mapping[str, str] | None = None,
    currencies: Mapping[str, str] | None = None,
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
    exchange = exchange or {}
    currencies = currencies or {}
    roles = _home_roles(curve_roles(market, settings), settings, currencies)
    tables = _curve_tables(market, roles, settings)
    findings = [finding for name in roles.names for finding in tables[name].findings]
    parts = [
        _rate_columns(name, tables[name], currencies.get(name, _home_currency(market)), is_alone=len(tables) == 1)
        for name in roles.names
    ]
    parts += _price_columns(market, prices, exchange)
    parts += [_spread_column(market, name) for name in dict.fromkeys(spreads)]
    parts += [_exchange_column(market, currency, series) for currency, series in exchange.items()]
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


def _home_roles(roles: CurveRoles, settings: CurveSettings, currencies: Mapping[str, str]) -> CurveRoles:
    """The roles, with a curve of the home currency to discount."""
    if roles.discount not in currencies:
        return roles
    at_home = [name for name in roles.others if name not in currencies]
    if settings.name == roles.discount or not at_home:
        raise InputError(
            f"currencies: '{roles.discount}' is in {currencies[roles.discount]}, so it cannot be the curve that "
            "discounts. Give a curve in market.currency, and name it in curve.name."
        )
    others = [name for name in (roles.discount, *roles.others) if name != at_home[0]]
    return replace(roles, discount=at_home[0], others=tuple(others))


def _home_currency(market: Market) -> str:
    """Its ISO code; empty where the files name none, or several."""
    currency = market.currency or ""
    return "" if "/" in currency else currency


def _rate_columns(curve: str, table: CurveTable, currency: str, *, is_alone: bool) -> _Columns:
    prefix = "" if is_alone else f"{curve} "
    factors = [
        RiskFactor(prefix + format_tenor(tenor), "rate", curve, tenor, currency) for tenor in table.rates.columns
    ]
    return _Columns(factors, table.rates, table.is_quoted, date_count=len(table.rates))


def _price_columns(market: Market, wanted: Collection[str] | None, exchange: Mapping[str, str]) -> list[_Columns]:
    """The prices on the dates that all of them have; nothing if there are none."""
    rows = market.quotes[market.quotes["quote"] == "price"]
    if wanted is not None:
        rows = rows[rows["series"].isin(wanted)]
    else:
        rows = rows[~rows["series"].isin(list(exchange.values()))]
    if rows.empty:
        return []
    prices = rows.astype({"series": str}).pivot(index="known", columns="series", values="value").dropna()
    factors = [RiskFactor(str(name), "price") for name in prices.columns]
    return [_Columns(factors, prices, prices.notna(), date_count=rows["known"].nunique())]


def _spread_column(market: Market, name: str) -> _Columns:
    spreads = market.quotes[market.quotes["quote"] == "spread"]
    rows = spreads[spreads["series"] == name]
    if rows.empty:
        held = ", ".join(sorted(set(spreads["series"]))) or "none"
        raise InputError(
            f"spreads: the files hold no credit spread '{name}'. They hold: {held}. "
            f"If it is one, set market.series.{name}.quote to spread."
        )
    return _one_column(RiskFactor(name, "spread"), rows.set_index("known")["value"])


def _exchange_column(market: Market, currency: str, series: str) -> _Columns:
    into = _home_currency(market)
    if not into:
        raise InputError(f"market.currency: an exchange rate for {currency} needs your own currency. Set it.")
    factor = RiskFactor(f"{currency}/{into}", "exchange rate", currency=currency)
    return _one_column(factor, exchange_rates(market, currency, into, series))


def _one_column(factor: RiskFactor, values: pd.Series) -> _Columns:
    frame = values.to_frame(factor.name)
    return _Columns([factor], frame, frame.notna(), date_count=len(frame))


def _on_common_dates(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, axis=1, join="inner").sort_index()
