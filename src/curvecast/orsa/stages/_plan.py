"""Overall solvency needs: today, and over the business plan on its central path and on the headline model's."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.market import Scenario
from curvecast.models import QUANTILES, Model
from curvecast.orsa._forecast import sampled_paths
from curvecast.orsa._named_stresses import named_scenarios
from curvecast.orsa._planned import strike_years
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._plan_findings import assumed_findings, outcome_findings
from curvecast.orsa.stages._plan_tables import plan_facts, plan_tables
from curvecast.orsa.stages._solvency import measures, solvency_today, thresholds
from curvecast.orsa.stages._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.regulation import rulebook_on
from curvecast.schemas import CENTRAL_PLAN, STEPS_A_YEAR, Horizon, RunConfig, SolvencySettings
from curvecast.valuation import SolvencyPosition
from curvecast.valuation.plan import Paths, Plan, PlanPortfolios, Strike, along_paths, central_plan


def assess_solvency(
    valuation: Valuation,
    history: History,
    model: Model,
    config: RunConfig,
    planned: PlanPortfolios,
    parallel: ParallelMap = in_process,
) -> Results:
    """Today's solvency, the central and stressed plans, and the plan along the model's paths.

    Each year end is under the law of its date, unless a regime is forced. A plan that fails becomes a finding.
    """
    if not valuation.has_rates:
        return Results()
    settings = valuation.settings
    dates = [_years_on(valuation.as_of, year) for year in range(settings.years + 1)]
    regimes = [config.regulation.regime or rulebook_on(day).name for day in dates]
    strikes, strike_findings = _strikes(valuation, history, config)
    shapes = [Scenario.to_levels(history, history.values[-1:]), *(strike.scenario for strike in strikes.values())]
    plan = Plan(valuation.sheet, settings, [valuation.markets[name] for name in regimes], planned, shapes)

    about = Results(plan_facts(settings), (*assumed_findings(plan), *strike_findings))
    # These come first: they fill the plan with all that the blocks of paths have in common.
    on_central_path = [_on_central_path(plan, name, strike, regimes) for name, strike in _with_central(strikes)]
    try:
        known, year_ends = _simulate_year_ends(model, history, settings, config.seed)
        simulated = _on_simulated_paths(plan, known, year_ends, strikes, regimes, parallel)
    except (ModelError, InputError) as failure:
        simulated = Results(findings=(Finding("warning", "no projection", model.name, str(failure)),))
    return Results.join([solvency_today(valuation), about, simulated, *on_central_path])


def _strikes(valuation: Valuation, history: History, config: RunConfig) -> tuple[dict[str, Strike], list[Finding]]:
    years = strike_years(config)
    scenarios = named_scenarios(valuation, history, config.stress) if years else {}
    strikes = {name: Strike(scenarios[name], year) for name, year in years.items() if name in scenarios}
    message = "its episode lies outside the history, so there is no plan under it. Add rates for those dates."
    missing = [name for name in years if name not in scenarios]
    return strikes, [Finding("warning", "no projection", f"solvency.plan, {name}", message) for name in missing]


def _with_central(strikes: Mapping[str, Strike]) -> list[tuple[str, Strike | None]]:
    return [(CENTRAL_PLAN, None), *strikes.items()]


def _on_central_path(plan: Plan, name: str, strike: Strike | None, regimes: Sequence[str]) -> Results:
    with np.errstate(invalid="ignore"):
        years = central_plan(plan, strike)
    if not np.isfinite([end.position for end in years]).all():
        message = f"in one of its years the regulatory curve cannot be extrapolated, so it is left out. {REMEDY}"
        return Results(findings=(Finding("warning", "extrapolation", f"solvency.plan, {name}", message),))
    tables = plan_tables(name, strike.year if strike else 0, years, regimes)
    return Results(tables, tuple(outcome_findings(name, years)))


def _on_simulated_paths(
    plan: Plan,
    history: History,
    year_ends: Floats,
    strikes: Mapping[str, Strike],
    regimes: Sequence[str],
    parallel: ParallelMap,
) -> Results:
    """The tables `projection` and `breaches`, and `plan_breaches` from the first of the same paths."""
    settings = plan.settings
    stressed_paths = year_ends[: settings.plan.stress_paths]
    stressed = {name: Paths(stressed_paths, strike) for name, strike in strikes.items() if len(stressed_paths)}
    unstressed, *under_stress = along_paths(plan, history, [Paths(year_ends), *stressed.values()], parallel)

    projected, is_valued = _valued(unstressed)
    unvalued = int((~is_valued).sum())
    if most_are_unvalued(is_valued):
        raise ModelError(f"on {unvalued:,} of its paths the regulatory curve cannot be extrapolated. {REMEDY}")
    tables = {
        "projection": _quantiles(_from_today(plan.opening.position, projected), regimes).assign(not_valued=unvalued),
        "breaches": _chances_of_breach(projected, settings),
    }
    results = [Results(tables, unvalued_findings("the plan", unvalued, len(year_ends), "paths"))]
    results += [_stressed_breaches(*each, settings) for each in zip(stressed, under_stress, strict=True)]
    return Results.join(results)


def _stressed_breaches(name: str, on_every_path: SolvencyPosition, settings: SolvencySettings) -> Results:
    projected, is_valued = _valued(on_every_path)
    findings = unvalued_findings(f"solvency.plan, {name}", int((~is_valued).sum()), len(is_valued), "paths")
    if most_are_unvalued(is_valued):
        return Results(findings=findings)
    chances = _chances_of_breach(projected, settings).assign(paths=int(is_valued.sum()))
    return Results({"plan_breaches": labelled(chances, plan=name)}, findings)


def _valued(on_every_path: SolvencyPosition) -> tuple[SolvencyPosition, Flags]:
    """The paths that have a value in every year, and which those are."""
    is_valued = np.asarray(np.isfinite(np.array(on_every_path)).all(axis=(0, 2)))
    return SolvencyPosition(*(figure[is_valued] for figure in on_every_path)), is_valued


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
