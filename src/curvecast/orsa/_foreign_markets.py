"""Each other currency's market on the valuation date, with a regulatory curve of its own."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from curvecast.curves import CurveSet
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.market import MarketState
from curvecast.regulation import Rulebook, regulatory_parameters
from curvecast.schemas import RunConfig


def foreign_market(code: str, config: RunConfig, built: CurveSet, rules: Rulebook, as_of: date) -> MarketState:
    """A currency's market curve, and these rules on its quotes with the parameters published for that currency."""
    settings = config.currencies[code]
    if settings.curve is None:
        return replace(MarketState.without_rates(as_of, code), rulebook=rules)
    name = settings.curve
    quotes = built.quotes[name]
    try:
        parameters = regulatory_parameters(settings.regulation(config.regulation), code, as_of)
        regime = rules.calibrate(quotes, parameters)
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


def foreign_findings(market: MarketState) -> list[Finding]:
    """What the foreign regulatory curves rest on, each under the setting that would change it."""
    findings = []
    for code, abroad in market.foreign.items():
        if not abroad.has_rates:
            continue
        for finding in abroad.regime.parameters.findings:
            findings.append(replace(finding, place=finding.place.replace("regulation.", f"currencies.{code}.")))
        if not any(instrument.quote == "swap" for instrument in abroad.quotes.instruments):
            message = f"the {code} regulatory curve is built from these quotes, so it is a proxy for EIOPA's."
            findings.append(Finding("warning", "proxy", abroad.source, message))
    return findings
