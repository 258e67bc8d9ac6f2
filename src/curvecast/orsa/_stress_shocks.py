"""One family's shocks on their own, as `curvecast stress` prints them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast.curves import build_curves
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.market import Scenario
from curvecast.orsa._currencies import curve_settings
from curvecast.orsa._files import Files, gather_files
from curvecast.orsa._inputs import Inputs, load_inputs
from curvecast.orsa._rates import load_market
from curvecast.orsa._valuation import value_inputs
from curvecast.orsa.stages._stress_families import families, floored_basel_shocks
from curvecast.orsa.stages._stress_test import Stresses, StressTest, long_shocks
from curvecast.results import StressMethod
from curvecast.schemas import RunConfig
from curvecast.sources import SourceFile

_DEPEND_ON_PORTFOLIO = (StressMethod.HISTORICAL, StressMethod.REVERSE)


def stress_shocks(
    config: RunConfig, method: str, tenors: Sequence[float] = (), files: Files | None = None
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """One method's `scenario, tenor, shock`, at the quoted tenors unless others are given. Shocks are decimals.

    `files` stand in for the configured ones of their roles.
    """
    if method == StressMethod.BASEL:
        return _basel_shocks(config, tenors, (files or {}).get("market"))
    inputs = load_inputs(config, gather_files(config, files))
    history, history_findings = inputs.history
    if not history.curves:
        raise InputError(f"{inputs.market.files[0].name}: it holds no curve to stress. Give rates with known tenors.")
    alive = history.until(history.dates[-1])
    test = StressTest(value_inputs(inputs), alive, config.stress, inputs.market.currency, config.model_settings)
    stresses = _build(test, method, inputs)
    table = test.shock_table(stresses)
    if tenors:
        table = _interpolated(table, tenors)
    findings = [*inputs.findings, *history_findings, *stresses.details.findings]
    if not all(_moves_rates_alone(batch) for batch in stresses.batches):
        message = "these stresses move more than the rates printed here. A run lists it all, in stress_moves."
        findings.append(Finding("note", "assumed", method, message))
    if method in _DEPEND_ON_PORTFOLIO and not config.portfolio:
        message = "these are the worst moves for an example insurer. Give --portfolio."
        findings.append(Finding("warning", "assumed", "portfolio", message))
    return table, tuple(findings)


def _basel_shocks(
    config: RunConfig, tenors: Sequence[float], rate_files: Sequence[SourceFile] | None
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """They need one date's curve, and no history."""
    market = load_market(config, rate_files)
    built = build_curves(market, curve_settings(config, market), config.as_of)
    findings = [*market.findings, *built.findings]
    if not market.currency:
        message = "the euro's sizes apply. Set it with --currency."
        findings.append(Finding("warning", "assumed", "market.currency", message))
    grid = np.array(tenors or built.quotes[built.discount].tenors)
    zeros = built.curves[built.discount].zero(grid)
    shocks, softened = floored_basel_shocks(config.stress, market.currency, grid, zeros)
    return long_shocks(shocks), (*findings, *softened)


def _build(test: StressTest, method: str, inputs: Inputs) -> Stresses:
    known = families(test.settings)
    if method not in known:
        raise InputError(f"--method {method} is unknown. Choose from {', '.join(known)}.")
    try:
        stresses = known[method](test)
    except ModelError as failure:
        raise InputError(f"{inputs.market.files[0].name}, {method}: {failure}") from None
    if stresses.names:
        return stresses
    if stresses.details.findings:
        raise InputError(str(stresses.details.findings[0]))
    raise InputError(f"--method {method}: no such stress is configured. Add one under `stress`.")


def _moves_rates_alone(scenario: Scenario) -> bool:
    prices = scenario.prices or scenario.asset_prices
    spreads = scenario.spreads or scenario.credit
    parameters = scenario.va_changes or scenario.ufr_changes or scenario.symmetric_adjustment is not None
    return not (prices or spreads or parameters)


def _interpolated(shocks: pd.DataFrame, tenors: Sequence[float]) -> pd.DataFrame:
    by_scenario = {
        name: np.interp(tenors, rows["tenor"], rows["shock"]) for name, rows in shocks.groupby("scenario", sort=False)
    }
    return long_shocks(pd.DataFrame(by_scenario, tenors).T)
