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
from curvecast.orsa._valuation import Valuation
from curvecast.regulation import regime_on
from curvecast.schemas import STEPS_A_YEAR, Horizon, SolvencySettings
from curvecast.valuation import Position

_OTHER_CHARGES = ("equity", "property", "spread", "currency", "concentration", "other_risks", "operational")


def solvency_results(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    if not valuation.bases:
        return Results()
    settings, model = inputs.config.solvency, inputs.models[0]
    positions = {regime: valuation.solvency.today(regime) for regime in valuation.bases}
    today = pd.DataFrame(
        [
            {"regime": regime, **{name: float(value) for name, value in _measures(position).items()}}
            for regime, position in positions.items()
        ]
    )
    scope = "all risks" if any(getattr(settings, name) for name in _OTHER_CHARGES) else "interest rates alone"
    about = facts(
        requirement_covers=scope,
        business=settings.business,
        reinvestment=str(settings.reinvestment),
        projection_paths=str(settings.paths),
    )
    findings = _breaches(positions[valuation.regime], settings)
    regimes = [
        inputs.config.regulation.regime or regime_on(_years_on(inputs.as_of, year))
        for year in range(settings.years + 1)
    ]
    try:
        known, year_ends = _year_ends(inputs, history)
        with np.errstate(invalid="ignore"):
            projected = valuation.solvency.project(known, year_ends, regimes)
        if not np.isfinite(projected).all():
            raise ModelError(
                "on some paths the regulatory curve cannot be built. Choose a shorter plan, or another model."
            )
    except (ModelError, InputError) as failure:
        findings.append(Finding("warning", "no projection", model.name, str(failure)))
        return Results({"solvency": today, **about}, tuple(findings))
    start = positions[valuation.regime]
    whole = Position(
        *(
            np.column_stack([np.full(len(values), first), values])
            for first, values in zip(start, projected, strict=True)
        )
    )
    return Results(
        {
            "solvency": today,
            "projection": _quantiles(whole, regimes),
            "breaches": _chances(projected, settings),
            **about,
        },
        tuple(findings),
    )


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
