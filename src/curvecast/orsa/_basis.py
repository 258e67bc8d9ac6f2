"""The valuation date's market curves, under each regime's rules."""

from dataclasses import replace
from datetime import date

import pandas as pd

from curvecast.curves import Quotes, build_curves, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._results import Results, facts
from curvecast.regulation import REGIMES, PublishedCurve, Regime, regime_on, regulatory_parameters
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
    published = _published(config, market, as_of)
    bases = {}
    for name in sorted(REGIMES, key=lambda name: name != in_force):
        settings = config.regulation if name == in_force else config.regulation.model_copy(update={"alpha": None})
        try:
            regime = calibrate_regime(
                name, published or quotes, settings, currency, as_of, market if published else None
            )
        except InputError as failure:
            raise InputError(f"{market.place_of(source)} on {built.day}: {failure}") from None
        if published and name == regime_on(as_of):
            regime = PublishedCurve(regime.parameters, regime, published, quotes)
        elif published and source != PUBLISHED_CURVE:
            regime = calibrate_regime(name, quotes, settings, currency, as_of)
        indices = {curve: projection.index for curve, projection in config.curve.projections.items()}
        bases[name] = Basis(built.curves, quotes, regime, source, indices)
        findings += regime.parameters.findings
    if published:
        message = (
            f"under {regime_on(as_of)}, liabilities are valued on this published curve, with a VA of "
            f"{1e4 * config.regulation.va:g} bp (regulation.va); it moves with {source}."
        )
        findings.append(Finding("note", "assumed", market.place_of(PUBLISHED_CURVE), message))
    if source != PUBLISHED_CURVE and not any(item.quote == "swap" for item in quotes.instruments):
        which = "the other regime's curve" if published else "the regulatory curve"
        message = f"these quotes are not known to be the swaps that EIOPA uses, so {which} is a proxy for EIOPA's."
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
    name: str,
    quotes: Quotes,
    settings: RegulationSettings,
    currency: str | None,
    as_of: date | None,
    workbook: Market | None = None,
) -> Regime:
    """`workbook` is the market, if the quotes are EIOPA's published rates: its parameters then apply, and no CRA."""
    if workbook is None:
        return REGIMES[name].calibrate(quotes, regulatory_parameters(settings, currency, as_of))
    printed = {"ufr": workbook.eiopa["ufr"] / 100, "llp": workbook.eiopa["llp"], "cra": 0.0}
    taken = {key: value for key, value in printed.items() if getattr(settings, key) is None}
    parameters = regulatory_parameters(settings.model_copy(update=taken), currency, as_of)
    sources = dict(parameters.sources) | dict.fromkeys(taken, "the published curve")
    return REGIMES[name].calibrate(quotes, replace(parameters, sources=tuple(sources.items())))


def _published(config: RunConfig, market: Market, as_of: date) -> Quotes | None:
    if not market.eiopa:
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
    if day and (as_of - day).days > 3:
        raise InputError(
            f"{market.place_of(PUBLISHED_CURVE)}: it is for {day}, not for {as_of}. Give that month's "
            f"workbook, or --as-of {day}."
        )
    return quotes


def _currency(market: Market, findings: list[Finding]) -> str:
    if market.currency and "/" in market.currency:
        raise InputError(
            f"The rates are in several currencies ({market.currency}). Give one currency's files, or --currency."
        )
    if not market.currency:
        message = "the files do not name a currency, so the euro's parameters apply. Set it with --currency."
        findings.append(Finding("warning", "assumed", "market.currency", message))
    return market.currency or "EUR"
