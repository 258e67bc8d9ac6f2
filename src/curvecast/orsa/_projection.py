"""Overall solvency needs: today under both regimes, and over the business plan."""

from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import QUANTILES
from curvecast.orsa._forecast import sampled_paths
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._results import Results, facts
from curvecast.orsa._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.orsa._valuation import Valuation
from curvecast.regulation import capital_requirement, regime_on
from curvecast.schemas import STEPS_A_YEAR, Horizon, SolvencySettings
from curvecast.valuation import Position

# The modules that the firm types in under `solvency`, by their settings.
_TYPED_MODULES = {
    "equity": "equity",
    "property": "property",
    "spread": "spread",
    "currency": "currency",
    "concentration": "concentration",
    "other_risks": "underwriting and default",
    "operational": "operational",
}
_NOTABLE_JUMP = 0.01  # of the requirement


def solvency_results(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    """The tables `solvency`, and over the plan `projection` and `breaches`."""
    if not valuation.bases:
        return Results()
    settings = inputs.config.solvency
    positions = {regime: valuation.solvency.today(regime) for regime in valuation.bases}
    today = positions[valuation.regime]
    rows = [
        {"regime": regime, **{name: float(value) for name, value in _measures(position).items()}}
        for regime, position in positions.items()
    ]
    about = facts(
        **_scope(settings),
        business=settings.business,
        reinvestment=str(settings.reinvestment),
        projection_paths=str(settings.paths),
    )
    findings = (*_breaches(today, settings), *_capital_findings(valuation))
    try:
        plan = _plan_results(inputs, history, valuation, today)
    except (ModelError, InputError) as failure:
        plan = Results(findings=(Finding("warning", "no projection", inputs.models[0].name, str(failure)),))
    return Results.join([Results({"solvency": pd.DataFrame(rows), **about}, findings), plan])


def _scope(settings: SolvencySettings) -> dict[str, str]:
    """Which modules the requirement holds, and which it lacks."""
    given = [module for key, module in _TYPED_MODULES.items() if getattr(settings, key)]
    lacking = [module for module in _TYPED_MODULES.values() if module not in given]
    covers = ", ".join(["interest rates", *given])
    if not lacking:
        covers = "all risks"
    elif not given:
        covers = "interest rates alone"
    return {"requirement_covers": covers, "requirement_lacks": ", ".join(lacking)}


def _capital_findings(valuation: Valuation) -> list[Finding]:
    """What makes today's ratio or risk margin less than it seems."""
    settings = valuation.settings
    sheet = valuation.sheet
    findings = []
    shares = sum(sheet.exposure.equities.values())
    if shares and not settings.equity:
        message = f"shares of {shares:,.0f} bear no charge, so the solvency ratio is too high. Set their charge."
        findings.append(Finding("warning", "missing module", "solvency.equity", message))
    if settings.risk_margin_base and not settings.run_off and not sheet.exposure.benefits.times.any():
        message = "there are no future benefits to run the risk margin off with, so it is for one year. Set a pattern."
        findings.append(Finding("warning", "assumed", "solvency.run_off", message))
    up, down = (sheet.values().own_funds - sheet.shocked(direction).own_funds for direction in ("up", "down"))
    charge, requirement = capital_requirement(up, down, valuation.regime, settings)
    _, if_other_bound = capital_requirement(down, up, valuation.regime, settings)
    if min(up, down) > 0.9 * charge and abs(if_other_bound / requirement - 1) > _NOTABLE_JUMP:
        message = (
            "the up and down shocks lose nearly the same, and the law's correlations depend on which loses more: "
            f"a small move could take the requirement from {requirement:,.0f} to {if_other_bound:,.0f}."
        )
        findings.append(Finding("warning", "binding shock", "solvency", message))
    return findings


def _plan_results(inputs: Inputs, history: History, valuation: Valuation, today: Position) -> Results:
    settings = inputs.config.solvency
    year_end_dates = [_years_on(inputs.as_of, year) for year in range(settings.years + 1)]
    regimes = [inputs.config.regulation.regime or regime_on(day) for day in year_end_dates]
    known, year_ends = _year_ends(inputs, history)
    with np.errstate(invalid="ignore"):
        every_path = np.array(valuation.solvency.project(known, year_ends, regimes))
    is_valued = np.asarray(np.isfinite(every_path).all(axis=(0, 2)))
    unvalued = int((~is_valued).sum())
    if most_are_unvalued(is_valued):
        raise ModelError(f"on {unvalued:,} of its paths the regulatory curve cannot be extrapolated. {REMEDY}")
    projected = Position(*every_path[:, is_valued])
    from_today = Position(*(np.insert(path, 0, start, axis=1) for start, path in zip(today, projected, strict=True)))
    tables = {
        "projection": _quantiles(from_today, regimes).assign(not_valued=unvalued),
        "breaches": _chances(projected, settings),
    }
    return Results(tables, unvalued_findings("the plan", unvalued, len(year_ends), "paths"))


def _years_on(day: date, years: int) -> date:
    return date.fromisoformat(f"{pd.Timestamp(day) + pd.DateOffset(years=years):%Y-%m-%d}")


def _measures(position: Position) -> dict[str, Floats]:
    return position._asdict() | {"solvency_ratio": position.ratio}


def _year_ends(inputs: Inputs, history: History) -> tuple[History, Floats]:
    model, settings = inputs.models[0], inputs.config.solvency
    units = [unit for unit in ("m", "q", "w") if unit in model.units and history.supports(unit)]
    if not units:
        raise ModelError("it does not forecast in months. Put a model that does first under `models`.")
    horizon = Horizon.parse(f"{settings.years * STEPS_A_YEAR[units[0]]}{units[0]}")
    return sampled_paths(model, history, horizon, settings.paths, inputs.config.seed, STEPS_A_YEAR[horizon.unit])


def _quantiles(position: Position, regimes: list[str]) -> pd.DataFrame:
    rows = [
        (measure, year, regime, *np.quantile(values[:, year], QUANTILES, method="inverted_cdf"))
        for measure, values in _measures(position).items()
        for year, regime in enumerate(regimes)
    ]
    return pd.DataFrame(rows, columns=["measure", "year", "regime", *(f"q{level}" for level in QUANTILES)])


def _thresholds(position: Position, settings: SolvencySettings) -> dict[str, Floats]:
    """The own funds that each level needs."""
    levels = {"the minimum requirement": np.array(settings.minimum)} if settings.minimum else {}
    levels["a ratio of 100%"] = position.requirement
    return levels | (
        {f"the limit of {settings.limit:.0%}": settings.limit * position.requirement} if settings.limit else {}
    )


def _chances(projected: Position, settings: SolvencySettings) -> pd.DataFrame:
    rows = []
    for name, needed in _thresholds(projected, settings).items():
        below = projected.own_funds < needed
        for year, (at, ever) in enumerate(
            zip(below.mean(axis=0), np.logical_or.accumulate(below, axis=1).mean(axis=0), strict=True), 1
        ):
            rows.append((name, year, at, ever, np.sqrt(ever * (1 - ever) / len(below))))
    return pd.DataFrame(rows, columns=["threshold", "year", "at_year_end_share", "by_year_end_share", "standard_error"])


def _breaches(position: Position, settings: SolvencySettings) -> list[Finding]:
    return [
        Finding(
            "warning",
            "breach",
            "solvency",
            f"own funds are below {name}: they are {float(position.own_funds):,.0f}, and it takes "
            f"{float(needed):,.0f}.",
        )
        for name, needed in _thresholds(position, settings).items()
        if position.own_funds < needed
    ]
