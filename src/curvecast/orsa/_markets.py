"""The valuation date's market, under each regime's rules."""

from dataclasses import replace
from datetime import date

import pandas as pd

from curvecast.curves import CurveSet, Quotes, build_curves, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.market import MarketState, MarketStates
from curvecast.orsa._currencies import curve_settings, foreign_curves, todays_exchange_rates
from curvecast.orsa._following import series_of
from curvecast.orsa._foreign_markets import foreign_findings, foreign_market, foreign_parameter_table, foreign_workbooks
from curvecast.orsa._published_rules import PublishedRules, printed_workbook
from curvecast.orsa._results import Results, facts
from curvecast.orsa._symmetric_adjustment import symmetric_adjustment
from curvecast.regulation import RULEBOOKS, Regime, regulatory_parameters, rulebook, rulebook_on
from curvecast.schemas import RegulationSettings, RunConfig
from curvecast.sources import PUBLISHED_CURVE, Market

_DAYS_FROM_WORKBOOK = 3  # a month may end on a weekend
_NOT_FROM_OWN_SWAPS = {"DKK": "the euro's swaps", "PLN": "government bonds"}


def market_states(config: RunConfig, market: Market, as_of: date) -> tuple[MarketStates, Results]:
    """The market on a date under every regime; and the tables and findings on how its curves were built."""
    built = build_curves(market, curve_settings(config, market), as_of)
    source = _regulatory_source(config, built)
    currency, currency_findings = _currency(market)
    in_force = config.regulation.regime or rulebook_on(as_of).name
    published = _published(config, market, None if source == PUBLISHED_CURVE else built.quotes[source], as_of)
    workbooks = foreign_workbooks(config, market, built, as_of)
    indices = {curve: projection.index for curve, projection in config.curve.projections.items()}
    home_curves = {name: curve for name, curve in built.curves.items() if name not in foreign_curves(config)}
    exchange_rates = {f"{code}/{currency}": rate for code, rate in todays_exchange_rates(config, market).items()}
    prices = series_of(market, "price") | exchange_rates
    spreads = series_of(market, "spread")

    states = {}
    for name in sorted(RULEBOOKS, key=lambda name: name != in_force):  # as the tables list them
        # The two regimes' alphas mean different things, so a configured one is that of the regime in force.
        settings = config.regulation if name == in_force else config.regulation.model_copy(update={"alpha": None})
        try:
            if published:
                quotes, regime = published.calibrated(name)
            else:
                quotes = built.quotes[source]
                regime = calibrate_regime(name, quotes, settings, currency, as_of)
        except InputError as failure:
            place = market.place_of(PUBLISHED_CURVE) if published else f"{market.place_of(source)} on {built.day}"
            raise InputError(f"{place}: {failure}") from None
        adjustment = symmetric_adjustment(config, name, in_force)
        foreign = {
            code: replace(
                foreign_market(code, config, built, rulebook(name), as_of, workbooks.get(code)),
                prices=prices,
                spreads=spreads,
                symmetric_adjustment=adjustment,
            )
            for code in config.currencies
        }
        states[name] = MarketState(
            home_curves,
            quotes,
            regime,
            source,
            indices,
            discount=built.discount,
            rulebook=rulebook(name),
            currency=currency,
            foreign=foreign,
            prices=prices,
            spreads=spreads,
            symmetric_adjustment=adjustment,
            equity_index_ratio=config.regulation.equity_index_ratio,
        )

    findings = [
        *built.findings,
        *currency_findings,
        *dict.fromkeys(finding for state in states.values() for finding in state.regime.parameters.findings),
        *_source_findings(config, market, built, source, is_published=published is not None),
        *_forced_regime_findings(in_force, as_of),
        *dict.fromkeys(finding for state in states.values() for finding in foreign_findings(state, workbooks)),
    ]
    tables = facts(
        curve=built.discount,
        quote_date=str(built.day),
        currency=currency,
        curve_method=config.curve.method,
        regime=in_force,
    )
    tables["parameters"] = _parameter_table(states, built, config.curve.method)
    if any(abroad.has_rates for abroad in states[in_force].foreign.values()):
        tables["foreign_parameters"] = foreign_parameter_table(states)
    return MarketStates(states, in_force), Results(tables, tuple(findings))


def calibrate_regime(
    name: str, quotes: Quotes, settings: RegulationSettings, currency: str | None, as_of: date | None
) -> Regime:
    """A regime's rules on the market's quotes, with the parameters published for the currency and date."""
    return rulebook(name).calibrate(quotes, regulatory_parameters(settings, currency, as_of))


def _regulatory_source(config: RunConfig, built: CurveSet) -> str:
    """The name of the market curve whose quotes the regulatory curve is built from."""
    source = config.regulation.curve or built.discount
    if source not in built.curves or any(item.quote in ("fra", "basis") for item in built.quotes[source].instruments):
        raise InputError(
            f"regulation.curve: '{source}' is not a curve of deposits, bonds or swaps. The files hold "
            f"{', '.join(built.curves)}."
        )
    return source


def _currency(market: Market) -> tuple[str, list[Finding]]:
    if not market.currency:
        message = "the files do not name a currency, so the euro's parameters apply. Set it with --currency."
        return "EUR", [Finding("warning", "assumed", "market.currency", message)]
    if "/" in market.currency:
        raise InputError(
            f"The rates are in several currencies ({market.currency}). Give one currency's files, or --currency."
        )
    return market.currency, []


def _published(config: RunConfig, market: Market, market_quotes: Quotes | None, as_of: date) -> PublishedRules | None:
    """The rules as EIOPA's workbook for the date has them; None if the files hold no workbook."""
    if not market.eiopa:
        _check_without_workbook(config, market, as_of)
        return None
    day, quotes, _ = latest_quotes(market, config.curve, PUBLISHED_CURVE)
    _check_workbook(config, market, day, as_of)
    try:
        workbook = printed_workbook(market, quotes, day or as_of)
    except InputError as failure:
        raise InputError(f"{market.place_of(PUBLISHED_CURVE)}: {failure}") from None
    return PublishedRules(workbook, market, market_quotes, config.regulation, as_of)


def _check_without_workbook(config: RunConfig, market: Market, as_of: date) -> None:
    if market.has_workbooks:
        raise InputError(
            f"market.inputs: none of EIOPA's workbooks is for {as_of}. Add that month's, or leave them all "
            "out, so that the curve is built from quotes."
        )
    if config.regulation.liquid_tenors:
        raise InputError("regulation.liquid_tenors: it describes EIOPA's workbook. Add one, or remove the setting.")


def _check_workbook(config: RunConfig, market: Market, day: date | None, as_of: date) -> None:
    place = market.place_of(PUBLISHED_CURVE)
    if market.eiopa.get("va"):
        raise InputError(
            f"{place}: this sheet holds the VA, and the shocks and the risk margin need the curve without it. "
            "Read RFR_spot_no_VA, and set regulation.va."
        )
    for key in ("ufr", "llp", "cra", "alpha"):
        if getattr(config.regulation, key) is not None:
            raise InputError(
                f"regulation.{key}: EIOPA's published curve has its own. Remove the setting, or leave out the "
                "workbook, so that the curve is built from quotes."
            )
    if day and abs((as_of - day).days) > _DAYS_FROM_WORKBOOK:
        raise InputError(f"{place}: it is for {day}, not for {as_of}. Give that month's workbook, or --as-of {day}.")


def _source_findings(
    config: RunConfig, market: Market, built: CurveSet, source: str, is_published: bool
) -> list[Finding]:
    """What the liabilities' curve rests on, unless that is plainly the swaps that EIOPA uses."""
    if is_published:
        message = (
            f"liabilities are valued on the quotes behind this published curve, with a VA of "
            f"{1e4 * config.regulation.va:g} bp (regulation.va); they move with {source}."
        )
        return [Finding("note", "assumed", market.place_of(PUBLISHED_CURVE), message)]
    if instruments := _NOT_FROM_OWN_SWAPS.get(market.currency or ""):
        message = f"EIOPA builds this currency's curve from {instruments}. From other quotes it is a proxy for EIOPA's."
        return [Finding("warning", "proxy", source, message)]
    if any(item.quote == "swap" for item in built.quotes[source].instruments):
        return []
    message = (
        "these quotes are not known to be the swaps that EIOPA uses, so the regulatory curve is a proxy for EIOPA's."
    )
    return [Finding("warning", "proxy", source, message)]


def _forced_regime_findings(in_force: str, as_of: date) -> list[Finding]:
    by_law = rulebook_on(as_of).name
    if in_force == by_law:
        return []
    return [
        Finding("warning", "regime", "regulation.regime", f"{in_force} is forced; on {as_of} the law has {by_law}.")
    ]


def _parameter_table(states: dict[str, MarketState], built: CurveSet, method: str) -> pd.DataFrame:
    rows = [(name, *parameter) for name, state in states.items() for parameter in state.regime.described()]
    rows += [(method, name, value, "market curve") for name, value in built.parameters.items()]
    return pd.DataFrame(rows, columns=["regime", "parameter", "value", "source"])
