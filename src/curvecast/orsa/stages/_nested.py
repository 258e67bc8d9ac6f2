"""The full nested simulation, which checks the value at risk that rests on the policies' least-squares fit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.liabilities.policies import PolicyModel
from curvecast.market import Scenario
from curvecast.models import Model
from curvecast.orsa._proxy import doubt
from curvecast.orsa._proxy_outlook import year_end_scenarios
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._policy_fit import TOLERANCE, policies_in
from curvecast.orsa.stages._unvalued import REMEDY, most_are_unvalued
from curvecast.orsa.stages._value_at_risk import SOLVENCY_LEVEL
from curvecast.schemas import RunConfig
from curvecast.schemas.results import NESTED_SIMULATION
from curvecast.valuation import BalanceSheet, tail_risk

_SETTING = "policies.nested_scenarios"
_USUAL_SCENARIOS = 1000
_LEAST_SCENARIOS = 100
_STEPS = 1_000_000_000  # some seconds' work
_BLOCK = 50  # scenarios. It is fixed, so that no figure depends on the number of workers


def simulate_nested(
    valuation: Valuation, history: History, model: Model, config: RunConfig, parallel: ParallelMap = in_process
) -> Results:
    """The table `nested_simulation`, on the first of the headline `model`'s one-year scenarios."""
    book = policies_in(valuation)
    if book is None or config.policies is None:
        return Results()
    asked = config.policies.nested_scenarios
    if asked == 0:
        message = "no nested simulation checks the value at risk of the policies. Remove this setting to run one."
        return Results(findings=(Finding("note", "assumed", _SETTING, message),))
    sheet = valuation.sheet
    try:
        year = year_end_scenarios(sheet.market, history, model, config.paths, config.seed)
        count = min(asked or _affordable(book.model), len(year))
        nested, fitted = _losses(sheet, year.rows(slice(count)), parallel)
    except (InputError, ModelError) as failure:
        return Results(findings=(doubt("policies", f"no nested simulation checks their value at risk: {failure}"),))

    in_full, by_fit = (tail_risk(losses, SOLVENCY_LEVEL).value_at_risk for losses in (nested, fitted))
    difference = (by_fit - in_full) / abs(in_full) if in_full else np.nan
    row = {
        "level": SOLVENCY_LEVEL,
        "model": model.name,
        "scenarios": len(nested),
        "inner_paths": book.model.paths,
        "nested": in_full,
        "fitted": by_fit,
        "difference": difference,
        "tolerance": TOLERANCE,
    }
    findings = (*_size_findings(asked, count, len(year)), *_difference_findings(difference, len(nested)))
    return Results({NESTED_SIMULATION.name: pd.DataFrame([row])}, findings)


def _affordable(model: PolicyModel) -> int:
    """A number of scenarios from the book's size alone, since one from a clock would differ from run to run."""
    return int(np.clip(_STEPS // (model.paths * model.steps), _LEAST_SCENARIOS, _USUAL_SCENARIOS))


def _losses(sheet: BalanceSheet, scenarios: Scenario, parallel: ParallelMap) -> Floats:
    """(2, scenarios that have a value): the losses of own funds with the policies valued in full, and by their fit."""
    blocks = [scenarios.rows(slice(first, first + _BLOCK)) for first in range(0, len(scenarios), _BLOCK)]
    own_funds = np.hstack(list(parallel(_own_funds, (sheet, sheet.quick), blocks)))
    is_valued = np.asarray(np.isfinite(own_funds).all(axis=0))
    if most_are_unvalued(is_valued):
        raise ModelError(f"in most scenarios the regulatory curve cannot be extrapolated. {REMEDY}")
    return np.asarray(sheet.values().own_funds - own_funds[:, is_valued])


def _own_funds(sheets: tuple[BalanceSheet, BalanceSheet], block: Scenario) -> Floats:
    """(sheets, scenarios). `BalanceSheet.after` would value the policies twice, to tell rates from other markets."""
    market = sheets[0].market.after(block)
    with np.errstate(invalid="ignore"):  # a scenario without a curve keeps its NaN
        return np.stack([np.broadcast_to(sheet.values(market).own_funds, len(block)) for sheet in sheets])


def _size_findings(asked: int | None, count: int, available: int) -> Iterator[Finding]:
    if asked and count < asked:
        message = f"the run has only {available:,} one-year scenarios, so {count:,} are nested. Set more paths."
        yield Finding("note", "assumed", _SETTING, message)
    elif not asked and count < min(_USUAL_SCENARIOS, available):
        message = (
            f"the book is large, so the nested simulation values only {count:,} scenarios in place of "
            f"{_USUAL_SCENARIOS:,}, and few of them lie in the tail. Set more, if the time allows."
        )
        yield Finding("note", "assumed", _SETTING, message)


def _difference_findings(difference: float, scenarios: int) -> Iterator[Finding]:
    if abs(difference) > TOLERANCE:
        yield doubt(
            "policies",
            f"their least-squares fit {'overstates' if difference > 0 else 'understates'} the {SOLVENCY_LEVEL:.1%} "
            f"value at risk of own funds by {abs(difference):.1%}, against a full nested simulation of {scenarios:,} "
            f"scenarios; {TOLERANCE:.0%} is tolerated. To have the exact figure, set {_SETTING} to all of the paths, "
            "and read it in the table nested_simulation.",
        )
