"""The valuation date's market curves, under each regime's rules."""

from datetime import date

import pandas as pd

from curvecast.curves import Quotes, build_curves, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._published_rules import PublishedRules, printed_workbook
from curvecast.orsa._results import Results, facts
from curvecast.regulation import REGIMES, Regime, regime_on, regulatory_parameters
from curvecast.schemas import RegulationSettings, RunConfig
from curvecast.sources import PUBLISHED_CURVE, Market
from curvecast.valuation import Basis


def valuation_bases(config: RunConfig, market: Market, as_of: date) -> tuple[dict[str, Basis], Results]:
    """By regime, the one in force first."""
    built = build_curves(market, config.curve, as_of)
    first, findings = next(iter(built.curves)), list(built.findings)
    source = config.regulation.curve or first
    if source not in built.curves or any(item.quote in ("fra", "basis") for item in built.quotes[source].instruments):
        raise InputError(
            f"regulation.curve: '{source}' is not a curve of deposits, bonds or swaps. The files hold "
            f"{', '.join(built.curves)}."
        )
    currency, quotes = _currency(market, findings), built.quotes[source]
    in_force = config.regulation.regime or regime_on(as_of)
    published = _published(config, market, None if source == PUBLISHED_CURVE else quotes, as_of)
    indices = {curve: projection.index for curve, projection in config.curve.projections.items()}
    bases = {}
    for name in sorted(REGIMES, key=lambda name: name != in_force):
        settings = config.regulation if name == in_force else config.regulation.model_copy(update={"alpha": None})
        try:
            if published:
                behind, regime = published.calibrated(name)
            else:
                behind = quotes
                regime = calibrate_regime(name, quotes, settings, currency, as_of)
        except InputError as failure:
            place = market.place_of(PUBLISHED_CURVE) if published else f"{market.place_of(source)} on {built.day}"
            raise InputError(f"{place}: {failure}") from None
        bases[name] = Basis(built.curves, behind, regime, source, indices)
        findings += [finding for finding in regime.parameters.findings if finding not in findings]
    if published:
        message = (
            f"liabilities are valued on the quotes behind this published curve, with a VA of "
            f"{1e4 * config.regulation.va:g} bp (regulation.va); they move with {source}."
        )
        findings.append(Finding("note", "assumed", market.place_of(PUBLISHED_CURVE), message))
    elif not any(item.quote == "swap" for item in quotes.instruments):
        message = (
            "these quotes are not known to be the swaps that EIOPA uses, so the regulatory curve is a proxy for "
            "EIOPA's."
        )
        findings.append(Finding("warning", "proxy", source, message))
    if in_force != regime_on(as_of):
        findings.append(
            Finding(
                "warning",
                "regime",
                "regulation.regime",
                f"{in_force} is forced; on {as_of} the law has {regime_on(as_of)}.",
            )
        )
    tables = facts(
        curve=first, quote_date=str(built.day), currency=currency, curve_method=config.curve.method, regime=in_force
    )
    rows = [(name, *row) for name, basis in bases.items() for row in basis.regime.described()]
    rows += [(config.curve.method, name, value, "market curve") for name, value in built.parameters.items()]
    tables["parameters"] = pd.DataFrame(rows, columns=["regime", "parameter", "value", "source"])
    return bases, Results(tables, tuple(findings))


def calibrate_regime(
    name: str, quotes: Quotes, settings: RegulationSettings, currency: str | None, as_of: date | None
) -> Regime:
    """A regime's rules on the market's quotes, with the parameters published for the currency and date."""
    return REGIMES[name].calibrate(quotes, regulatory_parameters(settings, currency, as_of))


def _published(config: RunConfig, market: Market, market_quotes: Quotes | None, as_of: date) -> PublishedRules | None:
    if not market.eiopa:
        if market.has_workbooks:
            raise InputError(
                f"market.inputs: none of EIOPA's workbooks is for {as_of}. Add that month's, or leave them all "
                "out, so that the curve is built from quotes."
            )
        if config.regulation.liquid_tenors:
            raise InputError("regulation.liquid_tenors: it describes EIOPA's workbook. Add one, or remove the setting.")
        return None
    day, quotes, _ = latest_quotes(market, config.curve, PUBLISHED_CURVE)
    if market.eiopa.get("va"):
        raise InputError(
            f"{market.place_of(PUBLISHED_CURVE)}: this sheet holds the VA, and the shocks and the risk margin need "
            "the curve without it. Read RFR_spot_no_VA, and set regulation.va."
        )
    if fixed := [key for key in ("ufr", "llp", "cra", "alpha") if getattr(config.regulation, key) is not None]:
        raise InputError(
            f"regulation.{fixed[0]}: EIOPA's published curve has its own. Remove the setting, or leave out the "
            "workbook, so that the curve is built from quotes."
        )
    if day and abs((as_of - day).days) > 3:
        raise InputError(
            f"{market.place_of(PUBLISHED_CURVE)}: it is for {day}, not for {as_of}. Give that month's "
            f"workbook, or --as-of {day}."
        )
    try:
        workbook = printed_workbook(market, quotes, day or as_of)
    except InputError as failure:
        raise InputError(f"{market.place_of(PUBLISHED_CURVE)}: {failure}") from None
    return PublishedRules(workbook, market, market_quotes, config.regulation, as_of)


def _currency(market: Market, findings: list[Finding]) -> str:
    if market.currency and "/" in market.currency:
        raise InputError(
            f"The rates are in several currencies ({market.currency}). Give one currency's files, or --currency."
        )
    if not market.currency:
        message = "the files do not name a currency, so the euro's parameters apply. Set it with --currency."
        findings.append(Finding("warning", "assumed", "market.currency", message))
    return market.currency or "EUR"
