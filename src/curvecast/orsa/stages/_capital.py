"""Today's requirement traced to the holdings, and what the volatility adjustment and the 2027 rules do to it."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.market import MarketState, Scenario
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._book_findings import book_findings
from curvecast.orsa.stages._capital_findings import capital_findings
from curvecast.regulation.standard_formula._life import LAPSE_SHOCKS, life_charges
from curvecast.results import Rules
from curvecast.schemas import RegulationSettings
from curvecast.valuation import SolvencyAssessment, SolvencyPosition
from curvecast.valuation._contributions import CapitalTrace
from curvecast.valuation._rules_change import rules_change

_NAME_COLUMNS = ["issuer", "kind_of_name", "exposure", "step", "threshold", "excess", "factor", "charge"]


def trace_capital(valuation: Valuation, regulation: RegulationSettings, *, findings_only: bool = False) -> Results:
    """The tables `capital_by_...`, `concentrations`, `volatility_adjustment`, `rules_change` and the parameters."""
    if not valuation.has_rates:
        return Results()
    assessment = valuation.assessment
    traces = {regime: CapitalTrace(assessment, market) for regime, market in valuation.markets.items()}
    findings = (*capital_findings(traces, valuation.regime, regulation), *book_findings(traces[valuation.regime]))
    if findings_only:
        return Results(findings=findings)
    in_force = traces[valuation.regime]
    tables = {
        "capital_by_module": _by_regime(traces, CapitalTrace.by_module),
        "capital_by_class": _by_regime(traces, CapitalTrace.by_class),
        "capital_by_rating": _by_regime(traces, CapitalTrace.by_rating),
        "capital_by_holding": in_force.by_holding,
        "concentrations": _charged_names(in_force),
        "volatility_adjustment": _by_regime(traces, lambda trace: _with_and_without_va(assessment, trace.market)),
        "capital_parameters": _by_regime(traces, _parameters),
    }
    if life := assessment.volumes().life:
        tables["capital_life"] = _life(life)
    if set(traces) >= set(Rules):
        tables["rules_change"] = _rules_change(assessment, valuation.markets)
    return Results(tables, findings)


def _by_regime(traces: Mapping[str, CapitalTrace], table_of: Callable[[CapitalTrace], pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([labelled(table_of(trace), regime=regime) for regime, trace in traces.items()], ignore_index=True)


def _charged_names(trace: CapitalTrace) -> pd.DataFrame:
    names = trace.names.loc[trace.names["charge"] > 0, _NAME_COLUMNS].astype({"step": float})
    return names.sort_values("charge", ascending=False, kind="stable", ignore_index=True)


def _life(losses: Mapping[str, Floats]) -> pd.DataFrame:
    charges = life_charges(losses)
    charges[max(LAPSE_SHOCKS, key=lambda shock: float(losses[shock]))] = charges["lapse"]
    rows = [(shock, float(loss), float(charges.get(shock, 0.0))) for shock, loss in losses.items()]
    return pd.DataFrame(rows, columns=["shock", "loss", "charge"])


def _figures(position: SolvencyPosition) -> dict[str, float]:
    figures = {"own_funds": position.own_funds, "requirement": position.requirement, "solvency_ratio": position.ratio}
    return {name: figure.item() for name, figure in figures.items()}


def _with_and_without_va(assessment: SolvencyAssessment, market: MarketState) -> pd.DataFrame:
    markets = {market.currency: market, **market.foreign}
    removal = {code: -own.regime.parameters.va for code, own in markets.items() if own.regime.parameters.va}
    today = assessment.today(market)
    without = assessment.after(Scenario(va_changes=removal), market) if removal else today
    rows = [
        {"case": case, "va": va, **_figures(position), "minimum": position.minimum.item() or np.nan}
        for case, va, position in (("with", market.regime.parameters.va, today), ("without", 0.0, without))
    ]
    return pd.DataFrame(rows)


def _rules_change(assessment: SolvencyAssessment, markets: Mapping[str, MarketState]) -> pd.DataFrame:
    positions = rules_change(assessment, markets[Rules.SMITH_WILSON], markets[Rules.SOLVENCY2_2027])
    levels = pd.DataFrame([_figures(position) for position in positions.values()])
    changes = levels.replace([np.inf, -np.inf], np.nan).diff().add_suffix("_change")
    return labelled(pd.concat([levels, changes], axis="columns"), cause=list(positions))


def _parameters(trace: CapitalTrace) -> pd.DataFrame:
    rows = [
        (name, ", ".join(f"{value:.10g}" for value in entry.values), entry.firmness.value, entry.source)
        for name, entry in trace.formula.parameters.entries.items()
    ]
    return pd.DataFrame(rows, columns=["parameter", "value", "firmness", "source"])
