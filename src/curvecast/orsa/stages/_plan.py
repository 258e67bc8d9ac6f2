"""Overall solvency needs: today, and along the headline model's paths over the business plan."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import QUANTILES, Model
from curvecast.orsa._forecast import sampled_paths
from curvecast.orsa._results import Results, facts
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._solvency import measures, solvency_today, thresholds
from curvecast.orsa.stages._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.regulation import rulebook_on
from curvecast.schemas import STEPS_A_YEAR, Horizon, SolvencySettings
from curvecast.valuation import SolvencyPosition


def assess_solvency(
    valuation: Valuation, history: History, model: Model, seed: int, forced_regime: str | None = None
) -> Results:
    """The table `solvency`, and over the plan `projection` and `breaches`.

    Each year end is under the law of its date, unless a regime is forced. A plan that fails becomes a finding.
    """
    if not valuation.has_rates:
        return Results()
    settings = valuation.settings
    about = facts(
        business=settings.business, reinvestment=str(settings.reinvestment), projection_paths=str(settings.paths)
    )
    try:
        plan = _project(valuation, history, model, seed, forced_regime)
    except (ModelError, InputError) as failure:
        plan = Results(findings=(Finding("warning", "no projection", model.name, str(failure)),))
    return Results.join([solvency_today(valuation), Results(about), plan])


def _project(valuation: Valuation, history: History, model: Model, seed: int, forced_regime: str | None) -> Results:
    settings = valuation.settings
    dates = [_years_on(valuation.as_of, year) for year in range(settings.years + 1)]
    regimes = [forced_regime or rulebook_on(day).name for day in dates]
    known, year_ends = _simulate_year_ends(model, history, settings, seed)
    with np.errstate(invalid="ignore"):  # paths without a value are counted below
        on_every_path = valuation.assessment.project(known, year_ends, [valuation.markets[name] for name in regimes])

    is_valued = np.asarray(np.isfinite(np.array(on_every_path)).all(axis=(0, 2)))
    unvalued = int((~is_valued).sum())
    if most_are_unvalued(is_valued):
        raise ModelError(f"on {unvalued:,} of its paths the regulatory curve cannot be extrapolated. {REMEDY}")
    projected = SolvencyPosition(*(figure[is_valued] for figure in on_every_path))

    tables = {
        "projection": _quantiles(_from_today(valuation.assessment.today(), projected), regimes).assign(
            not_valued=unvalued
        ),
        "breaches": _chances_of_breach(projected, settings),
    }
    return Results(tables, unvalued_findings("the plan", unvalued, len(year_ends), "paths"))


def _years_on(day: date, years: int) -> date:
    later: date = (pd.Timestamp(day) + pd.DateOffset(years=years)).date()
    return later


def _simulate_year_ends(
    model: Model, history: History, settings: SolvencySettings, seed: int
) -> tuple[History, Floats]:
    """The history as the model saw it, and (paths, years, series) levels."""
    units = [unit for unit in ("m", "q", "w") if unit in model.units and history.supports(unit)]
    if not units:
        raise ModelError("it does not forecast in months. Put a model that does first under `models`.")
    steps_a_year = STEPS_A_YEAR[units[0]]
    horizon = Horizon.parse(f"{settings.years * steps_a_year}{units[0]}")
    return sampled_paths(model, history, horizon, settings.paths, seed, every=steps_a_year)


def _from_today(today: SolvencyPosition, projected: SolvencyPosition) -> SolvencyPosition:
    """(paths, 1 + years): every path with today's position as its year 0."""
    return SolvencyPosition(
        *(np.insert(paths, 0, start, axis=1) for start, paths in zip(today, projected, strict=True))
    )


def _quantiles(position: SolvencyPosition, regimes: Sequence[str]) -> pd.DataFrame:
    rows = [
        (measure, year, regime, *np.quantile(values[:, year], QUANTILES, method="inverted_cdf"))
        for measure, values in measures(position).items()
        for year, regime in enumerate(regimes)
    ]
    return pd.DataFrame(rows, columns=["measure", "year", "regime", *(f"q{level}" for level in QUANTILES)])


def _chances_of_breach(projected: SolvencyPosition, settings: SolvencySettings) -> pd.DataFrame:
    """The share of the paths below each threshold at a year end, and at any year end up to that one."""
    tables = []
    for threshold, needed in thresholds(projected, settings).items():
        is_below = projected.own_funds < needed
        paths, years = is_below.shape
        ever_below = np.logical_or.accumulate(is_below, axis=1).mean(axis=0)
        chances = {
            "threshold": threshold,
            "year": np.arange(1, years + 1),
            "at_year_end_share": is_below.mean(axis=0),
            "by_year_end_share": ever_below,
            "standard_error": np.sqrt(ever_below * (1 - ever_below) / paths),
        }
        tables.append(pd.DataFrame(chances))
    return pd.concat(tables, ignore_index=True)
