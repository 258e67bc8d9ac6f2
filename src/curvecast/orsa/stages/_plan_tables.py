"""The central plan and the stressed plans, year by year, as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast.orsa._results import facts, labelled
from curvecast.schemas import SolvencySettings
from curvecast.valuation.plan import PlanYear, lowest_ratio


def plan_facts(settings: SolvencySettings) -> dict[str, pd.DataFrame]:
    """Rows for the table `run`, from which the report says what the plan holds."""
    plan = settings.plan
    has_item = {
        "new_business": plan.new_business,
        "dividends": plan.dividends,
        "mix": plan.mix,
        "defaults": plan.defaults.by_rating or plan.defaults.share_of_spread,
        "yields": plan.yields,
    }
    return facts(
        business=settings.business,
        reinvestment=str(settings.reinvestment),
        projection_paths=str(settings.paths),
        plan_central=plan.central,
        plan_items=", ".join(name for name, given in has_item.items() if given),
        plan_charges=", ".join(plan.charges),
        plan_lowest_ratio=f"{lowest_ratio(settings):.0%}",
    )


def plan_tables(
    name: str, strikes_in: int, years: Sequence[PlanYear], regimes: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """One plan's rows of `plan`, `plan_capital`, `plan_liquidity` and `plan_change`. `years` begins with today."""
    tables = {
        "plan": _solvency(years).assign(strikes_in=strikes_in, regime=regimes),
        "plan_capital": _capital(years),
        "plan_liquidity": _liquidity(years),
        "plan_change": _change(years),
    }
    return {key: labelled(table, plan=name) for key, table in tables.items()}


def _solvency(years: Sequence[PlanYear]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": year,
            "own_funds": float(end.position.own_funds),
            "risk_margin": float(end.position.risk_margin),
            "requirement": float(end.position.requirement),
            "minimum": end.charges.get("mcr", np.nan),
            "solvency_ratio": float(end.position.ratio),
            "dividend": end.dividend,
            "dividend_held_back": end.dividend_held_back,
        }
        for year, end in enumerate(years)
    )


def _capital(years: Sequence[PlanYear]) -> pd.DataFrame:
    rows = [(year, module, charge) for year, end in enumerate(years) for module, charge in end.charges.items()]
    return pd.DataFrame(rows, columns=["year", "module", "charge"])


def _liquidity(years: Sequence[PlanYear]) -> pd.DataFrame:
    return pd.DataFrame(
        {"year": year, **end.liquidity._asdict(), "due": end.liquidity.due, "cover": end.liquidity.cover}
        for year, end in enumerate(years)
        if end.liquidity
    )


def _change(years: Sequence[PlanYear]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": year,
            "opening": float(years[year - 1].position.own_funds),
            **end.causes._asdict(),
            "closing": float(end.position.own_funds),
        }
        for year, end in enumerate(years)
        if end.causes
    )
