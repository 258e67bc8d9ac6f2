"""Every family's stresses, revalued and ranked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from curvecast.errors import ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.market import Scenario
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._rate_profile import rate_profile
from curvecast.orsa.stages._stress_families import families
from curvecast.orsa.stages._stress_moves import loss_table, move_table
from curvecast.orsa.stages._stress_sensitivities import ratio_sensitivities
from curvecast.orsa.stages._stress_test import Stresses, StressTest
from curvecast.orsa.stages._unvalued import REMEDY
from curvecast.schemas import StressSettings
from curvecast.schemas.results import (
    STRESS_CAPITAL,
    STRESS_LOSSES,
    STRESS_MOVES,
    STRESS_SHOCKS,
    STRESSES,
    UNMOVED_RISKS,
    StressMethod,
)

_MOVE_SEVERAL_RISKS = (StressMethod.HISTORICAL, StressMethod.EPISODE, StressMethod.COMBINED, StressMethod.REVERSE)


def rank_stresses(
    valuation: Valuation,
    history: History,
    settings: StressSettings,
    currency: str | None,
    model_settings: Mapping[str, Mapping[str, Any]],
) -> Results:
    """The table `stresses`, from the largest loss down; what each moves and needs; sensitivities; the rate profile.

    `StressTest` explains the arguments. A family that cannot be built becomes a finding, and the others go on.
    """
    if not valuation.has_rates:
        message = "a stress test needs a curve, and the files hold only prices. Add rate files."
        is_asked = settings.scenarios or settings.episodes or settings.shocks
        return Results(findings=(Finding("warning", "no stress", "stress", message),) if is_asked else ())
    test = StressTest(valuation, history.until(history.dates[-1]), settings, currency, model_settings)
    parts = [ratio_sensitivities(test), rate_profile(valuation.sheet)]
    if len(test.unmoved):
        parts.append(Results({UNMOVED_RISKS.name: test.unmoved}))
    for method, build in families(settings).items():
        try:
            stresses = build(test)
        except ModelError as failure:
            parts.append(Results(findings=(Finding("warning", "no stress", method, str(failure)),)))
            continue
        parts.append(stresses.details)
        if stresses.names:
            parts.append(_revalue(test, method, stresses))
    results = Results.join(parts)
    if STRESSES.name not in results.tables:
        return results
    return Results({**results.tables, STRESSES.name: _ranked(results.tables[STRESSES.name])}, results.findings)


def _revalue(test: StressTest, method: str, stresses: Stresses) -> Results:
    """One family's rows of every table."""
    by_batch = [_solvency_after(test, names, batch) for names, batch in stresses.named_batches()]
    tables = {
        **Results.join(by_batch).tables,
        STRESS_SHOCKS.name: test.shock_table(stresses),
        STRESS_MOVES.name: move_table(test, stresses),
    }
    if method in _MOVE_SEVERAL_RISKS:
        tables[STRESS_LOSSES.name] = loss_table(test, stresses)
    tables = {name: labelled(table, method=method) for name, table in tables.items() if len(table)}
    return Results(tables, _without_figures(tables[STRESSES.name]))


def _solvency_after(test: StressTest, names: list[str], batch: Scenario) -> Results:
    after, capital = test.valuation.assessment.with_capital_after(batch)
    figures = {
        "scenario": names,
        "loss": test.today.own_funds - after.own_funds,
        "own_funds": after.own_funds,
        "requirement": after.requirement,
        "solvency_ratio": after.ratio,
    }
    by_module = [
        pd.DataFrame(
            {"scenario": names, "module": module, "charge": charge, "change": charge - test.capital.charges[module]}
        )
        for module, charge in capital.charges.items()
        if capital.sources[module] != "missing"
    ]
    return Results({STRESSES.name: pd.DataFrame(figures), STRESS_CAPITAL.name: pd.concat(by_module, ignore_index=True)})


def _without_figures(figures: pd.DataFrame) -> tuple[Finding, ...]:
    message = f"the regulatory curve cannot be extrapolated after it, so it has no figures. {REMEDY}"
    unvalued = figures[figures["solvency_ratio"].isna()]
    return tuple(
        Finding("warning", "extrapolation", f"{row.method} stress {row.scenario}", message)
        for row in unvalued.itertuples()
    )


def _ranked(figures: pd.DataFrame) -> pd.DataFrame:
    ordered = figures.sort_values("loss", ascending=False, kind="stable")
    return labelled(ordered, rank=np.arange(1, len(ordered) + 1))
