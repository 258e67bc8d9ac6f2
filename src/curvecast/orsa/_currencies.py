"""A run in several currencies: which is its own, which curves are foreign, and what each other currency costs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast.curves import curve_names, exchange_rates
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import CashFlowInstrument, KeptBecause, is_of_kind, kinds_in, with_all_columns
from curvecast.schemas import CurveSettings, RunConfig
from curvecast.sources import Market, check_currencies, may_be
from curvecast.valuation import kept_at_value


def with_home_currency(market: Market, config: RunConfig) -> Market:
    """The market in the run's own currency: the configured one, or else the only one that is not foreign."""
    if not config.currencies:
        return market
    named = set((market.currency or "").split("/")) - {"", *config.currencies}
    if len(named) != 1:
        raise InputError("market.currency: with `currencies`, the run's own must be known. Set it, such as EUR.")
    # That the files name a foreign currency is no surprise here.
    findings = tuple(finding for finding in market.findings if finding.place != "market.currency")
    return replace(market, currency=named.pop(), findings=findings)


def foreign_curves(config: RunConfig) -> dict[str, str]:
    """The currency of each curve that is not in the run's own, by the curve's name."""
    return {settings.curve: code for code, settings in config.currencies.items() if settings.curve}


def exchange_series(config: RunConfig) -> dict[str, str]:
    """By currency, the name of the series that its exchange rate is read from. A typed rate has none."""
    return {code: settings.rate for code, settings in config.currencies.items() if isinstance(settings.rate, str)}


def curve_settings(config: RunConfig, market: Market) -> CurveSettings:
    """The configured curve settings, in which the curve that discounts is never a foreign one."""
    if not config.currencies:
        return config.curve
    foreign = foreign_curves(config)
    held = curve_names(market, config.curve)
    for name, code in foreign.items():
        if name not in held:
            raise InputError(
                f"currencies.{code}.curve: the files hold no curve '{name}'. They hold: {', '.join(held)}."
            )
        if name in (config.curve.name, config.regulation.curve, *config.curve.projections):
            raise InputError(f"currencies.{code}.curve: '{name}' is also set as a curve of the run's own currency.")
    for name, code in market.curve_currencies.items():
        if name in foreign and code != foreign[name]:
            raise InputError(
                f"currencies.{foreign[name]}.curve: '{name}' is in {code}. Name a curve in {foreign[name]}."
            )
        if name in held and name not in foreign and code != market.currency:
            raise InputError(
                f"{market.place_of(name)}: the curve '{name}' is in {code}, and the run does not use it as such. "
                f"Name it in currencies.{code}.curve, or leave its files out."
            )
    at_home = [name for name in held if name not in foreign and name not in config.curve.projections]
    if not at_home:
        raise InputError(f"market.inputs: the files hold no curve in the run's currency, {market.currency}. Add one.")
    return config.curve.model_copy(update={"name": at_home[0]})


def todays_exchange_rates(config: RunConfig, market: Market) -> dict[str, float]:
    """By currency, the latest price of one unit in the run's own."""
    rates = {}
    for code, settings in config.currencies.items():
        if not isinstance(settings.rate, str):
            rates[code] = settings.rate
            continue
        try:
            rates[code] = float(exchange_rates(market, code, market.currency or "", settings.rate).iloc[-1])
        except InputError as failure:
            raise InputError(f"currencies.{code}.rate: {failure}") from None
    return rates


def in_configured_currencies(
    portfolio: pd.DataFrame, config: RunConfig, market: Market
) -> tuple[pd.DataFrame, list[Finding]]:
    """The portfolio with each market value in its position's own currency, at this market's exchange rates.

    A currency that is not configured is an error. A holding with a market value, whose currency has a rate and no
    curve, is kept at that value.
    """
    portfolio = with_all_columns(portfolio)
    home = _home_currency(portfolio, market)
    known = [home, *config.currencies]
    codes = {column: _as_codes(portfolio, column, known) for column in ("currency", "value_currency")}
    portfolio = portfolio.assign(**codes)
    check_currencies(portfolio[portfolio["currency"].isin(["", home])], market)
    rates = {"": 1.0, home: 1.0, **todays_exchange_rates(config, market)}
    return _kept_without_curve(_with_converted_values(portfolio, rates), config), _typed_rate_findings(config)


def _home_currency(portfolio: pd.DataFrame, market: Market) -> str:
    """That of the rates, or the euro where they name none. Prices alone are in whatever the portfolio is."""
    if market.currency and "/" in market.currency:
        raise InputError(
            f"The rates are in several currencies ({market.currency}). Give one currency's files, or set "
            "market.currency and configure the others under `currencies`."
        )
    named = [code for code in portfolio["currency"].unique() if code]
    has_prices_alone = (market.quotes["curve"] == "").all()
    return market.currency or (named[0] if named and has_prices_alone else "EUR")


def _as_codes(portfolio: pd.DataFrame, column: str, known: list[str]) -> pd.Series:
    """A column of currencies as ISO codes. A sign such as $ stands for the one known currency that it can mean."""
    codes = {"": ""}
    lacking = []
    for named in portfolio[column].unique():
        meant = [code for code in known if may_be(named, code)]
        if len(meant) == 1:
            codes[named] = meant[0]
        elif named:
            lacking.append(named)
    if lacking:
        first = portfolio[portfolio[column] == lacking[0]].iloc[0]
        entries = ", ".join(f"{code}: {{curve: NAME, rate: PRICE}}" for code in lacking)
        raise InputError(
            f"{first['file'] or 'portfolio'}, position {first['id']}: it is in {lacking[0]}, but the run is in "
            f"{known[0]}. Configure each other currency by its ISO code, with the price of one unit: "
            f"`currencies: {{{entries}}}`."
        )
    return portfolio[column].map(codes)


def _with_converted_values(portfolio: pd.DataFrame, rates: dict[str, float]) -> pd.DataFrame:
    is_converted = portfolio["value_currency"] != ""
    if not is_converted.any():
        return portfolio
    factors = np.where(is_converted, portfolio["value_currency"].map(rates) / portfolio["currency"].map(rates), 1.0)
    converted = portfolio.assign(market_value=portfolio["market_value"] * factors, value_currency="")
    for kind, rows in kinds_in(converted):
        converted.loc[rows, "amount"] = kind.amounts_as_read(converted[rows])
    return converted


def _kept_without_curve(portfolio: pd.DataFrame, config: RunConfig) -> pd.DataFrame:
    without_curve = [code for code, settings in config.currencies.items() if not settings.curve]
    needs_curve = is_of_kind(portfolio, lambda kind: issubclass(kind, CashFlowInstrument) and kind.has_maturity)
    is_priced_asset = (portfolio["side"] == "asset") & portfolio["market_value"].notna()
    is_kept = portfolio["currency"].isin(without_curve) & needs_curve & is_priced_asset
    if not is_kept.any():
        return portfolio
    return kept_at_value(portfolio, np.asarray(is_kept), portfolio["market_value"].to_numpy(), KeptBecause.NO_CURVE)


def _typed_rate_findings(config: RunConfig) -> list[Finding]:
    return [
        Finding("note", "assumed", f"currencies.{code}.rate", f"one {code} costs {settings.rate:g} on every date.")
        for code, settings in config.currencies.items()
        if not isinstance(settings.rate, str)
    ]
