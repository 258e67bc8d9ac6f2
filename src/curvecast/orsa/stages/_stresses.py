"""Every family's stresses, revalued and ranked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from curvecast.errors import ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._stress_families import families
from curvecast.orsa.stages._stress_test import Stresses, StressTest
from curvecast.orsa.stages._unvalued import REMEDY
from curvecast.schemas import StressSettings


def rank_stresses(
    valuation: Valuation,
    history: History,
    settings: StressSettings,
    currency: str | None,
    model_settings: Mapping[str, Mapping[str, Any]],
) -> Results:
    """The tables `stresses`, from the largest loss down, and `stress_shocks`. `StressTest` explains the arguments.

    A family that cannot be built becomes a finding, and the others go on.
    """
    if not valuation.has_rates:
        return Results()
    test = StressTest(valuation, history.until(history.dates[-1]), settings, currency, model_settings)
    details = []
    revalued = []
    for method, build in families(settings).items():
        try:
            stresses = build(test)
        except ModelError as failure:
            details.append(Results(findings=(Finding("warning", "no stress", method, str(failure)),)))
            continue
        details.append(stresses.details)
        if stresses.names:
            figures = _revalue(test, method, stresses)
            details.append(Results(findings=_without_figures(figures)))
            revalued.append(
                Results({"stresses": figures, "stress_shocks": labelled(test.shock_table(stresses), method=method)})
            )
    results = Results.join([*details, *revalued])
    if not revalued:
        return results
    return Results({**results.tables, "stresses": _ranked(results.tables["stresses"])}, results.findings)


def _revalue(test: StressTest, method: str, stresses: Stresses) -> pd.DataFrame:
    after = test.valuation.assessment.after(stresses.scenario)
    figures = {
        "method": method,
        "scenario": stresses.names,
        "loss": test.today.own_funds - after.own_funds,
        "own_funds": after.own_funds,
        "requirement": after.requirement,
        "solvency_ratio": after.ratio,
    }
    return pd.DataFrame(figures)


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
