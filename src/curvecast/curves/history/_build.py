"""A market's quotes as the history that models are fitted to."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import pandas as pd

from curvecast.curves._arguments import check_market, check_settings
from curvecast.curves._projections import building_order
from curvecast.curves.history._exchange_rates import exchange_rates
from curvecast.curves.history._gaps import filled_findings, hole_findings
from curvecast.curves.history._joining import Part, joint_dates, joint_table
from curvecast.curves.history._joining_costs import joining_findings
from curvecast.curves.history._zero_rates import CurveTable, curve_table
from curvecast.curves.quotes._roles import CurveRoles, curve_roles
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History, RiskFactor
from curvecast.schemas import CurveSettings, format_tenor
from curvecast.sources import Market


def build_history(
    market: Market,
    settings: CurveSettings | None = None,
    prices: Collection[str] | None = None,
    *,
    spreads: Collection[str] = (),
    exchange: Mapping[str, str] | None = None,
    currencies: Mapping[str, str] | None = None,
) -> tuple[History, tuple[Finding, ...]]:
    """The history of a market's curves and other risk factors, and findings on what was left out or filled in.

    Each date of each curve is bootstrapped from the quotes that it has. Rates are continuous zero rates at the
    quoted tenors, unless `settings.as_quoted`. Daily series are joined on the dates that all of them have. With a
    weekly, monthly or quarterly one among them, the history has that step, and each series' last value in a period.

    Args:
        market: As `read_market` returns it.
        settings: Which curve discounts, and which project an index.
        prices: The names of the prices that are wanted; by default all.
        spreads: The names of the credit spreads that are wanted.
        exchange: By a foreign currency's code, the series that gives its exchange rate; see `exchange_rates`. Its
            column is named like `USD/EUR`, and holds the price of one unit in `market.currency`.
        currencies: By a curve's name, its currency, for those that are not in `market.currency`.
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
        _curve_part(market, name, tables[name], currencies.get(name, _home_currency(market)), is_alone=len(tables) == 1)
        for name in roles.names
    ]
    parts += _price_parts(market, prices, exchange)
    parts += [_spread_part(market, name) for name in dict.fromkeys(spreads)]
    parts += [_exchange_part(market, currency, series) for currency, series in exchange.items()]
    if not parts:
        raise InputError(f"{market.files[0].name}: it holds no curve and no prices. Give rates with known tenors.")

    dates = joint_dates(parts, keep_month_ends=bool(spreads or exchange or currencies))
    values, is_quoted = joint_table(parts, dates)
    factors = [factor for part in parts for factor in part.factors]
    history = History.from_frame(pd.DataFrame(values, dates), factors, is_quoted, discount=roles.discount)
    findings += joining_findings(parts, history)
    findings += _floor_findings(history)
    findings += _currency_findings(market, history)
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
    if foreign := [name for name in roles.projections if name in currencies]:
        raise InputError(
            f"curve.projections: '{foreign[0]}' is in {currencies[foreign[0]]}, so it cannot be bootstrapped against "
            "the curve that discounts. Remove it there."
        )
    if roles.discount is None or roles.discount not in currencies:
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


def _curve_part(market: Market, curve: str, table: CurveTable, currency: str, *, is_alone: bool) -> Part:
    prefix = "" if is_alone else f"{curve} "
    factors = [
        RiskFactor(prefix + format_tenor(tenor), "rate", curve, tenor, currency) for tenor in table.rates.columns
    ]
    has_rates = table.rates.notna().any(axis=1)  # a projection has none on a date that its discount curve lacks
    is_average = _are_averages(market.quotes[market.quotes["curve"] == curve])
    return Part(curve, factors, table.rates[has_rates], table.is_quoted[has_rates], is_average)


def _price_parts(market: Market, wanted: Collection[str] | None, exchange: Mapping[str, str]) -> list[Part]:
    """In the order of their names. A price that stands for an exchange rate comes only if it is `wanted` by name."""
    quotes = market.quotes[market.quotes["quote"] == "price"]
    rows_by_name = {str(name): rows for name, rows in quotes.groupby("series", observed=True)}
    if wanted is None:
        wanted = set(rows_by_name) - set(exchange.values())
    return [
        _series_part(RiskFactor(name, "price"), rows.set_index("known")["value"], rows)
        for name, rows in sorted(rows_by_name.items())
        if name in wanted
    ]


def _spread_part(market: Market, name: str) -> Part:
    spreads = market.quotes[market.quotes["quote"] == "spread"]
    rows = spreads[spreads["series"] == name]
    if rows.empty:
        held = ", ".join(sorted(set(spreads["series"]))) or "none"
        raise InputError(
            f"spreads: the files hold no credit spread '{name}'. They hold: {held}. "
            f"If it is one, set market.series.{name}.quote to spread."
        )
    return _series_part(RiskFactor(name, "spread"), rows.set_index("known")["value"], rows)


def _exchange_part(market: Market, currency: str, series: str) -> Part:
    into = _home_currency(market)
    if not into:
        raise InputError(f"market.currency: an exchange rate for {currency} needs your own currency. Set it.")
    factor = RiskFactor(f"{currency}/{into}", "exchange rate", currency=currency)
    rows = market.quotes[market.quotes["series"] == series]
    return _series_part(factor, exchange_rates(market, currency, into, series), rows)


def _series_part(factor: RiskFactor, values: pd.Series, quotes: pd.DataFrame) -> Part:
    """`values` are by the date on which they were known, and come from these rows of the market's `quotes`."""
    frame = values.sort_index().to_frame(factor.name)
    return Part(factor.name, [factor], frame, frame.notna(), _are_averages(quotes))


def _are_averages(quotes: pd.DataFrame) -> bool:
    """An average is dated at its period's start, and known only at the end."""
    return bool((quotes["known"] > quotes["date"]).any())


def _floor_findings(history: History) -> list[Finding]:
    message = "below its lowest value so far, its scenarios bend towards a floor of {:.2%}."
    return [Finding("note", "assumed", name, message.format(floor)) for name, floor in history.spread_floors.items()]


def _currency_findings(market: Market, history: History) -> list[Finding]:
    if "/" not in (market.currency or "") or history.foreign_curves:
        return []
    message = (
        f"the curves are in {market.currency}, but all count as one currency's, so hjm takes the others for "
        f"projections of {history.discount_curve}. Set market.currency, and name the foreign curves under currencies."
    )
    return [Finding("warning", "currency", "history", message)]
