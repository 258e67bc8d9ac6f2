"""Each other currency's market on the valuation date, with a regulatory curve of its own."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from curvecast.curves import CurveSet, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.market import MarketState
from curvecast.orsa._published_rules import PublishedRules, printed_workbook
from curvecast.regulation import Rulebook, regulatory_parameters
from curvecast.schemas import CurveSettings, MarketSettings, RunConfig
from curvecast.sources import PUBLISHED_CURVE, Market, read_market


def foreign_workbooks(config: RunConfig, market: Market, built: CurveSet, as_of: date) -> dict[str, PublishedRules]:
    """By currency, its rules as printed in the EIOPA workbook that the home currency is valued on.

    A currency whose parameters the user has overridden is left to its own quotes.
    """
    if not market.eiopa:
        return {}
    place = market.place_of(PUBLISHED_CURVE)
    files = [file for file in market.files if place == file.name or place.startswith(f"{file.name}/")]
    workbooks = {}
    for code, settings in config.currencies.items():
        is_overridden = any(value is not None for value in (settings.ufr, settings.llp, settings.cra))
        if settings.curve is None or is_overridden:
            continue
        try:
            printed = read_market(MarketSettings(currency=code, sheets=config.market.sheets), as_of, files)
            day, quotes, _ = latest_quotes(printed, CurveSettings(), PUBLISHED_CURVE)
            workbook = printed_workbook(printed, quotes, day or as_of)
        except InputError as failure:
            raise InputError(
                f"currencies.{code}: {failure} To build its regulatory curve from its own quotes, set its ufr, llp "
                "and cra."
            ) from None
        regulation = settings.regulation(config.regulation)
        workbooks[code] = PublishedRules(workbook, printed, built.quotes[settings.curve], regulation, as_of)
    return workbooks


def foreign_market(
    code: str, config: RunConfig, built: CurveSet, rules: Rulebook, as_of: date, published: PublishedRules | None
) -> MarketState:
    """A currency's market curve, and these rules on the quotes behind EIOPA's workbook, or else on its own."""
    settings = config.currencies[code]
    if settings.curve is None:
        return replace(MarketState.without_rates(as_of, code), rulebook=rules)
    name = settings.curve
    try:
        if published:
            quotes, regime = published.calibrated(rules.name)
        else:
            quotes = built.quotes[name]
            regime = rules.calibrate(quotes, regulatory_parameters(settings.regulation(config.regulation), code, as_of))
    except InputError as failure:
        raise InputError(f"currencies.{code}: {str(failure).replace('regulation.', '')}") from None
    return MarketState({name: built.curves[name]}, quotes, regime, name, discount=name, rulebook=rules, currency=code)


def foreign_parameter_table(states: Mapping[str, MarketState]) -> pd.DataFrame:
    """The parameters of each other currency's regulatory curve, from the market under each regime."""
    rows = [
        (code, regime, *parameter)
        for regime, state in states.items()
        for code, abroad in state.foreign.items()
        for parameter in abroad.regime.described()
    ]
    return pd.DataFrame(rows, columns=["currency", "regime", "parameter", "value", "source"])


def foreign_findings(market: MarketState, published: Collection[str]) -> list[Finding]:
    """What the foreign regulatory curves rest on, each under the setting that would change it.

    `published` holds the currencies that are valued on EIOPA's workbook.
    """
    findings = []
    for code, abroad in market.foreign.items():
        if not abroad.has_rates:
            continue
        for finding in abroad.regime.parameters.findings:
            findings.append(replace(finding, place=finding.place.replace("regulation.", f"currencies.{code}.")))
        if code in published:
            message = (
                f"{code} liabilities are valued on the quotes behind EIOPA's curve, with a VA of "
                f"{1e4 * abroad.regime.parameters.va:g} bp; they move with {abroad.source}."
            )
            findings.append(Finding("note", "assumed", f"currencies.{code}.va", message))
        elif not any(instrument.quote == "swap" for instrument in abroad.quotes.instruments):
            message = f"the {code} regulatory curve is built from these quotes, so it is a proxy for EIOPA's."
            findings.append(Finding("warning", "proxy", abroad.source, message))
    return findings
